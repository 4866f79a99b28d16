//go:build unix

package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// fleet is many users behind a few TCP connections, and the truth about them.
type fleet struct {
	t             *testing.T
	group         string
	lms, msserver proctest.Port
	peers         []*siptest.Peer

	members map[string]bool
	latest  map[string]int // the number of each user's last report
	reports int
}

func newFleet(t *testing.T, group string, lms, msserver proctest.Port) *fleet {
	f := &fleet{t: t, group: group, lms: lms, msserver: msserver, members: map[string]bool{}, latest: map[string]int{}}
	for range 4 {
		f.peers = append(f.peers, siptest.New(t, "tcp"))
	}
	return f
}

// units returns some users, from a number on.
func units(first, count int) []string {
	users := make([]string, count)
	for i := range users {
		users[i] = fmt.Sprintf("sip:unit-%d@mc.example.org", first+i)
	}
	return users
}

// each sends a request for each user, with a window on each connection, and waits for all the 200s.
func (f *fleet) each(users []string, send func(peer *siptest.Peer, user string)) {
	f.t.Helper()
	window := min(64*len(f.peers), len(users))
	for i := range len(users) + window {
		if i >= window {
			f.peers[(i-window)%len(f.peers)].Response(200)
		}
		if i < len(users) {
			send(f.peers[i%len(f.peers)], users[i])
		}
	}
}

func (f *fleet) report(users []string) {
	f.t.Helper()
	f.each(users, func(peer *siptest.Peer, user string) {
		f.reports++
		f.latest[user] = f.reports
		sendReport(peer, f.lms.Addr(), user, f.reports)
	})
}

// change has some users affiliate and others leave, mixed in the order of sending.
func (f *fleet) change(joining, leaving []string) {
	f.t.Helper()
	var users []string
	for i := range max(len(joining), len(leaving)) {
		if i < len(joining) {
			users, f.members[joining[i]] = append(users, joining[i]), true
		}
		if i < len(leaving) {
			users = append(users, leaving[i])
			delete(f.members, leaving[i])
		}
	}
	f.each(users, f.publish)
}

func (f *fleet) publish(peer *siptest.Peer, user string) {
	expires := "0"
	if f.members[user] {
		expires = "4294967295"
	}
	lines := "Event: presence\nExpires: " + expires + "\nContent-Type: application/pidf+xml"
	peer.Send(f.msserver.Addr(), strings.ReplaceAll(head("PUBLISH", user, "[unique]", lines), "sip:lms@", "sip:mcs@"),
		`<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="`+user+`">
<tuple id="urn:uuid:00000000-0000-4000-8000-000000000001"><status><m:affiliation group="`+f.group+`"/></status></tuple>
</presence>`)
}

// disconnect keeps the next request from going into a connection to a process that has ended.
func (f *fleet) disconnect() {
	for _, peer := range f.peers {
		peer.Disconnect()
	}
}
