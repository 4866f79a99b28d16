package lms

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// owner is a literal MC service server. It serves the groups and aliases that it was told of, and refuses the rest.
type owner struct {
	t    testing.TB
	peer *siptest.Peer

	mu       sync.Mutex
	members  map[string][]string
	statuses map[string]int // the answer to a new SUBSCRIBE in place of the usual one; 0 holds it back
	dialogs  map[string]*upstream
	awaited  map[string]chan int // the status of each NOTIFY, by Call-ID and CSeq
	seen     []*siptest.Message
	held     []*siptest.Message
	mute     bool
}

// upstream is one of the LMS's subscriptions.
type upstream struct {
	name  string
	first *siptest.Message
	cseq  int
}

// heedless lets a NOTIFY to an LMS that has stopped get lost, as it would.
type heedless struct{ testing.TB }

func (h heedless) Fatalf(format string, args ...any) { h.Logf(format, args...) }

func newOwner(t testing.TB, address string, members map[string][]string) *owner {
	t.Helper()
	o := &owner{
		t: t, peer: siptest.NewAt(heedless{t}, "tcp", address), members: members,
		statuses: map[string]int{}, dialogs: map[string]*upstream{}, awaited: map[string]chan int{},
	}
	stop := make(chan struct{})
	var worker sync.WaitGroup
	t.Cleanup(func() { close(stop); worker.Wait() })
	worker.Go(func() {
		for {
			select {
			case m := <-o.peer.Requests():
				o.locked(func() { o.seen = append(o.seen, m); o.serve(m) })
			case m := <-o.peer.Responses():
				o.locked(func() { o.answered(m) })
			case <-stop:
				return
			}
		}
	})
	return o
}

func (o *owner) locked(f func()) {
	o.mu.Lock()
	defer o.mu.Unlock()
	f()
}

var (
	namedInInfo = regexp.MustCompile(`request-uri[^>]*><mc\w+URI>([^<]+)<`)
	hostAndPort = regexp.MustCompile(`127\.0\.0\.1:\d+`)
)

func (o *owner) serve(m *siptest.Message) {
	id, ending := m.Header("Call-ID"), m.Header("Expires") == "0"
	if named := namedInInfo.FindStringSubmatch(m.Body); named != nil && !strings.Contains(m.Header("To"), "tag=") {
		name := shortName(named[1])
		status, set := o.statuses[name]
		switch _, known := o.members[name]; {
		case set && status == 0:
			o.held = append(o.held, m)
			return
		case set:
			m.Reply(status)
			return
		case !known:
			m.Reply(403)
			return
		}
		o.dialogs[id] = &upstream{name: name, first: m}
	}
	u := o.dialogs[id]
	if u == nil {
		m.Reply(481)
		return
	}
	m.Reply(200, "Expires: "+m.Header("Expires"), "Contact: [contact]")
	if ending {
		delete(o.dialogs, id)
		o.notify(u, "terminated;reason=timeout", "")
	} else if !o.mute {
		o.notify(u, "active", presence(u.name, o.members[u.name]...))
	}
}

func (o *owner) notify(u *upstream, state, document string) <-chan int {
	u.cseq++
	id, contact, status := u.first.Header("Call-ID"), u.first.Header("Contact"), make(chan int, 1)
	o.awaited[fmt.Sprint(id, " ", u.cseq)] = status
	o.peer.Send(hostAndPort.FindString(contact), fmt.Sprintf(`NOTIFY %s SIP/2.0
Via: [via]
Max-Forwards: 70
From: %s;tag=peer
To: %s
Call-ID: %s
CSeq: %d NOTIFY
Contact: [contact]
Event: presence
Subscription-State: %s
Content-Type: application/pidf+xml`, strings.Trim(contact, "<>"), u.first.Header("To"), u.first.Header("From"), id, u.cseq, state), document)
	return status
}

func (o *owner) answered(m *siptest.Message) {
	if m.Status() == 481 {
		delete(o.dialogs, m.Header("Call-ID"))
	}
	o.awaited[fmt.Sprint(m.Header("Call-ID"), " ", m.CSeq())] <- m.Status()
}

// say notifies whoever has subscribed to a group or alias, and demands the status. After a 200 the LMS has applied it.
func (o *owner) say(status int, name, state, document string) {
	o.t.Helper()
	var answers []<-chan int
	o.locked(func() {
		for id, u := range o.dialogs {
			if u.name == name {
				if answers = append(answers, o.notify(u, state, document)); state != "active" {
					delete(o.dialogs, id)
				}
			}
		}
	})
	for _, answer := range answers {
		select {
		case got := <-answer:
			if got != status {
				o.t.Fatalf("the NOTIFY about %s got %d, want %d", name, got, status)
			}
		case <-time.After(siptest.Patience):
			o.t.Fatalf("the NOTIFY about %s got no answer", name)
		}
	}
}

// set makes these the members of a group, or the holders of an alias.
func (o *owner) set(name string, members ...string) {
	o.t.Helper()
	o.locked(func() { o.members[name] = members })
	o.say(200, name, "active", presence(name, members...))
}

// answer gives new SUBSCRIBEs for a name the status, or for 0 none.
func (o *owner) answer(name string, status int) { o.locked(func() { o.statuses[name] = status }) }

// resume undoes answer, and serves what was held back.
func (o *owner) resume() {
	o.locked(func() {
		clear(o.statuses)
		for _, m := range o.held {
			o.serve(m)
		}
		o.held = nil
	})
}

// serves waits until its subscriptions are exactly these, in the order of their names.
func (o *owner) serves(want ...string) {
	o.t.Helper()
	siptest.Eventually(o.t, fmt.Sprint("the upstream subscriptions are ", want), func() bool {
		var names []string
		o.locked(func() {
			for u := range maps.Values(o.dialogs) {
				names = append(names, u.name)
			}
		})
		return slices.Equal(slices.Sorted(slices.Values(names)), want)
	})
}

// got waits for so many SUBSCRIBEs, and returns all so far.
func (o *owner) got(count int) (seen []*siptest.Message) {
	o.t.Helper()
	siptest.Eventually(o.t, fmt.Sprint(count, " SUBSCRIBEs have come"), func() bool {
		o.locked(func() { seen = slices.Clone(o.seen) })
		return len(seen) >= count
	})
	return seen
}
