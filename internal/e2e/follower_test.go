//go:build unix

package e2e

import (
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// target is a group or an alias.
type target struct{ element, id string }

func (t target) xml() string {
	return fmt.Sprintf(`<targets xmlns="urn:x-mcxloc:1"><%s id="%s"/></targets>`, t.element, t.id)
}

// fix is a numbered report of a user.
type fix struct {
	User   string `xml:"mcptt-reporting-uri"`
	Number int    `xml:"CurrentLocation>CurrentCoordinate>longitude>threebytes"`
}

// notification is read here without the product's code, so that a fault in that cannot hide.
type notification struct {
	Skipped int `xml:"skipped,attr"`
	Items   []struct {
		XMLName xml.Name
		Target  string `xml:"target,attr"`
		Result  string `xml:"result,attr"`
		User    string `xml:"user,attr"`
		Report  fix
	} `xml:",any"`
}

// follower is the desk's subscription to one target, and what it has been told. It takes NOTIFYs only within await.
type follower struct {
	t        *testing.T
	peer     *siptest.Peer
	lms      string
	target   target
	accepted *siptest.Message

	result  string
	members map[string]bool
	fixes   []fix
	skipped int
}

func follow(t *testing.T, transport string, lms proctest.Port, target target) *follower {
	t.Helper()
	f := &follower{t: t, peer: siptest.New(t, transport), lms: lms.Addr(), target: target, members: map[string]bool{}}
	f.accepted = f.peer.Ask(f.lms, 200, subscribeHead(), `<subscription xmlns="urn:x-mcxloc:1" interval="0">`+target.xml()+`</subscription>`)
	return f
}

// await takes NOTIFYs until a condition holds.
func (f *follower) await(what string, holds func() bool) {
	f.t.Helper()
	defer func() {
		if f.t.Failed() {
			f.t.Logf("waiting until %s, with the status %q, %d members and %d reports", what, f.result, len(f.members), len(f.fixes))
		}
	}()
	for !holds() {
		f.take(f.peer.Accept("NOTIFY"))
	}
}

func (f *follower) awaitResult(result string) {
	f.t.Helper()
	f.await("the status is "+result, func() bool { return f.result == result })
}

func (f *follower) take(m *siptest.Message) {
	f.t.Helper()
	if m.Body == "" {
		return
	}
	var n notification
	if err := xml.Unmarshal([]byte(m.Body), &n); err != nil {
		f.t.Fatalf("%v:\n%s", err, m)
	}
	f.skipped += n.Skipped
	for _, item := range n.Items {
		if item.XMLName.Local != "location-info" && item.Target != f.target.id {
			f.t.Fatalf("want news of %s alone, got\n%s", f.target.id, m)
		}
		switch item.XMLName.Local {
		case "status":
			f.result = item.Result
		case "joined":
			f.members[item.User] = true
		case "left":
			delete(f.members, item.User)
		case "location-info":
			if !f.members[item.Report.User] {
				f.t.Fatalf("got %v, who is not in %s as far as the subscriber has been told", item.Report, f.target.id)
			}
			f.fixes = append(f.fixes, item.Report)
		}
	}
}

// unsubscribe takes all that is still to come.
func (f *follower) unsubscribe() {
	f.t.Helper()
	f.peer.Ask(f.lms, 200, fmt.Sprintf(`SUBSCRIBE sip:lms@%s SIP/2.0
Via: [via]
Max-Forwards: 70
From: %s
To: %s
Call-ID: %s
CSeq: 2 SUBSCRIBE
P-Asserted-Identity: <%s>
Contact: [contact]
Event: mcx-location
Expires: 0`, f.lms, f.accepted.Header("From"), f.accepted.Header("To"), f.accepted.Header("Call-ID"), desk), "")
	for ended := false; !ended; {
		m := f.peer.Accept("NOTIFY")
		f.take(m)
		ended = strings.HasPrefix(m.Header("Subscription-State"), "terminated")
	}
}
