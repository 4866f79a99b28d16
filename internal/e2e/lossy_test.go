//go:build unix

package e2e

import (
	"maps"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestLossyLinksNeitherLoseNorDoubleAReport(t *testing.T) {
	t.Parallel()
	t.Run("direct", func(t *testing.T) {
		t.Parallel()
		lms := proctest.StartLMS(t, withoutPeriod(t, exampleConfig))
		crossLossyLinks(t, lms, lms.Port.Addr(), "127.0.0.1")
	})
	t.Run("kamailio", func(t *testing.T) {
		t.Parallel()
		s := startProxiedWith(t, "udp", withoutPeriod(t, exampleConfig), believesSIPp)
		crossLossyLinks(t, s.lms, s.proxy.Outer("udp"), proctest.TesterHost)
	})
}

// crossLossyLinks has a radio and a literal sender report, and a watcher and a literal subscriber listen, each over a
// link of its own. The literal ones come from a host whose word is believed.
func crossLossyLinks(t *testing.T, lms *proctest.LMS, server, believed string) {
	t.Helper()
	const places, burst, maxBursts = 16, 10, 40
	radioLink, watcherLink := newLossyLink(t, 1, "127.0.0.1", server), newLossyLink(t, 2, "127.0.0.1", server)
	senderLink, subscriberLink := newLossyLink(t, 3, believed, server), newLossyLink(t, 4, believed, server)

	watcher := watch(t, "udp://"+watcherLink.near, ana, ben)
	subscriber := siptest.New(t, "udp")
	subscriber.KeepRepeats()
	insist(t, subscriber, subscriberLink.near, map[string]string{"dialog": subscriber.Format(
		head("SUBSCRIBE", desk, "dialog", subscribeLines), subscriptionTo(ana, ben),
	)})
	var notified []int
	last := 0
	awaitNotified := func(number int) {
		for !slices.Contains(notified, number) {
			if m := subscriber.Accept("NOTIFY"); m.CSeq() > last {
				last, notified = m.CSeq(), append(notified, numbersIn(m)...)
			}
		}
	}
	radio := drive(t, "udp://"+radioLink.near, ana, route(t, 101, 100+places, nil))

	// Ben reports until the subscribers' links, which carry many reports in one datagram, have done their worst too.
	var acknowledged []int
	sender := siptest.New(t, "udp")
	for !senderLink.hasDoneEachHarm() || !subscriberLink.hasDoneEachHarm() || !watcherLink.hasDoneEachHarm() {
		if len(acknowledged) == burst*maxBursts {
			t.Fatal("the reports do not cross the links")
		}
		reports := map[string]string{}
		for range burst {
			number := len(acknowledged) + 1
			acknowledged = append(acknowledged, number)
			reports[strconv.Itoa(number)] = sender.Format(head("MESSAGE", ben, strconv.Itoa(number), locationType), numberedReport(number, ""))
		}
		insist(t, sender, senderLink.near, reports)
		awaitNotified(len(acknowledged))
		awaitNumber(watcher, ben, len(acknowledged))
	}
	awaitPlace(radio, ana, 100+places)
	for _, l := range radio.Locations(ana) {
		acknowledged = append(acknowledged, numberOf(l))
	}
	radio.Kill()

	// Whatever was doubled comes before this one.
	const final = 99_999
	acknowledged = append(acknowledged, final)
	insist(t, sender, senderLink.near, map[string]string{"final": sender.Format(head("MESSAGE", ben, "final", locationType), numberedReport(final, ""))})
	awaitNotified(final)
	awaitNumber(watcher, ben, final)
	watched := slices.Concat(watcher.Locations(ana), watcher.Locations(ben))
	lms.Kill()

	slices.Sort(acknowledged)
	for where, got := range map[string][]int{"store": numbersOf(lms.Fixes()), "watcher": numbersOf(watched), "subscriber": notified} {
		if slices.Sort(got); !slices.Equal(got, acknowledged) {
			t.Errorf("the %s has\n%v, want\n%v", where, got, acknowledged)
		}
	}
	if got := len(radio.Locations(ana)); got != places {
		t.Errorf("the radio has reported %d of %d places", got, places)
	}
	for name, link := range map[string]*lossyLink{"radio": radioLink, "sender": senderLink, "watcher": watcherLink, "subscriber": subscriberLink} {
		t.Logf("%d reports; the %s's link dropped, doubled and reordered %v up and %v down", len(acknowledged), name, link.counts()[:fates], link.counts()[fates:])
		if !link.hasDoneEachHarm() {
			t.Errorf("the %s's link has been too kind", name)
		}
	}
}

func numbersOf(lines []proctest.Line) (numbers []int) {
	for _, l := range lines {
		numbers = append(numbers, numberOf(l))
	}
	return numbers
}

// insist sends requests, given by Call-ID, and retransmits each until it has its 200.
func insist(t *testing.T, peer *siptest.Peer, to string, requests map[string]string) {
	t.Helper()
	again, deadline := time.Tick(100*time.Millisecond), time.After(siptest.Patience)
	send := func() {
		for _, id := range slices.Sorted(maps.Keys(requests)) {
			peer.Write(to, requests[id])
		}
	}
	for send(); len(requests) > 0; {
		select {
		case m := <-peer.Responses():
			if m.Status() != 200 {
				t.Fatalf("want 200, got\n%s", m)
			}
			delete(requests, m.Header("Call-ID"))
		case <-again:
			send()
		case <-deadline:
			t.Fatalf("%d requests have no answer", len(requests))
		}
	}
}
