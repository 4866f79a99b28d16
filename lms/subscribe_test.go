package lms

import (
	"slices"
	"testing"
	"time"
)

func (r *rig) hasNoSubscription() {
	r.t.Helper()
	r.until("no subscription is left", func(s *Server) bool {
		return s.subscriptions.Stats().Subscriptions+peek(s.subscriptions, "watchers").Len()+peek(s.subscriptions, "byOwner").Len()+*field[int](peek(s.subscriptions, "notifiers")) == 0
	})
}

func TestFirstNotifyHoldsStatusesAndLatestLocations(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana, desk := r.agent("ana"), r.agent("desk").dialog()
	ana.send(report(at(1), label("cab")))
	ana.send(report(at(2), label("hand")))
	ana.send(report(at(3), label("cab")))
	response := desk.refresh(200, profile("subscription", `interval="0"`, `<targets><user id="sip:ana@mc.example.org"/>`+
		`<user id="sip:ben@mc.example.org"/><user id="sip:eve@other.example.net"/><group id="sip:grp-1@mc.example.org"/></targets>`))
	has(t, response.String(), "Expires: 600", "Contact: <sip:lms@"+r.addr)

	first := desk.Accept("NOTIFY")
	same(t, gist(t, first), "ana ok", "ben ok", "sip:eve@other.example.net refused", "grp-1 refused", "ana/hand 2", "ana/cab 3")
	has(t, first.String(), "Event: mcx-location", "Subscription-State: active;expires=", "Content-Type: "+profileType,
		"Call-ID: "+desk.callID, "From: "+desk.to)

	r.agent("cleo").send(report(at(4)))
	r.agent("ben").send(report(at(5)))
	desk.told("ben 5")
}

func TestSubscriptionToOneDevice(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	ana.send(report(at(1), label("hand")))
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana/cab"))
	ana.send(emergency(at(2), label("hand")))
	ana.send(report(at(3), label("cab")))
	desk.told("ana ok", "ana/cab 3")
}

func TestIntervalDeliversOnlyTheLatest(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	desk := r.agent("desk").subscribe(subscribeTo(30, "ana"))
	first := desk.Request("NOTIFY")
	ana.send(report(at(1)))
	ana.send(report(at(2)))
	first.Reply(200)
	for range 2 {
		r.skip(30 * time.Second)
		desk.told("ana 2")
	}
}

func TestEmergencyNeverWaits(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	desk := r.agent("desk").subscribe(subscribeTo(3600, "ana"))
	desk.told("ana ok")
	ana.send(report(at(1)))
	ana.send(emergency(at(2)))
	desk.told("ana 2 emergency")
}

func TestRefreshWithoutABodyKeepsTheTerms(t *testing.T) {
	t.Parallel()
	_, ana, desk := watched(t)
	ana.send(report(at(1)))
	desk.told("ana 1")
	has(t, desk.refresh(200, body{}, "Expires: 900").String(), "Expires: 900")
	desk.told("ana ok", "ana 1")
	ana.send(report(at(2)))
	desk.told("ana 2")
}

func TestRefreshWithABodyReplacesTheTerms(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	ben := r.agent("ben")
	desk.refresh(200, subscribeTo(3600, "ben"))
	desk.told("ben ok")
	ana.send(emergency(at(1)))
	ben.send(report(at(2)))
	ben.send(emergency(at(3)))
	desk.told("ben 3 emergency")

	desk.refresh(403, subscribeTo(0, "sip:eve@other.example.net"))
	ben.send(emergency(at(4)))
	desk.told("ben 4 emergency")
}

func TestOnlyItsOwnerChangesASubscription(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	other := *desk
	other.agent = r.agent("chief")
	other.refresh(403, body{})
	other.refresh(403, body{}, "Expires: 0")
	ana.send(report(at(1)))
	desk.told("ana 1")
}

func TestSubscriberThatMovesGetsWhatItMissed(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	ana.send(report(at(1)))
	desk.Request("NOTIFY")
	ana.send(report(at(2)))
	desk.agent = r.agent("desk")
	desk.refresh(200, body{})
	desk.told("ana 1", "ana 2", "ana ok")
}

func TestSubscriptionExpires(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"), "Expires: 1")
	desk.told("ana ok", "terminated;reason=timeout")
	desk.refresh(481, body{})
	r.hasNoSubscription()
}

func TestReportAfterTheExpiryIsNotNotified(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"), "Expires: 1")
	first := desk.Request("NOTIFY")
	marker := r.agent("chief").subscribe(subscribeTo(0, "ana"), "Expires: 1")
	marker.told("ana ok", "terminated;reason=timeout")
	r.agent("ana").send(report(at(1)))
	first.Reply(200)
	lines := gist(t, first)
	rest, _ := desk.take(2 - len(lines))
	same(t, slices.Concat(lines, rest), "ana ok", "terminated;reason=timeout")
}

func TestFetch(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	r.agent("ana").send(report(at(1)))
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"), "Expires: 0")
	same(t, gist(t, desk.Accept("NOTIFY")), "ana ok", "ana 1", "terminated;reason=timeout")
	desk.refresh(481, body{})
	r.hasNoSubscription()
}

func TestUnsubscribe(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	has(t, desk.refresh(200, body{}, "Expires: 0").String(), "Expires: 0")
	ana.send(report(at(1)))
	desk.told("terminated;reason=timeout")
	desk.refresh(481, body{})
	r.hasNoSubscription()
}
