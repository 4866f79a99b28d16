package lms

import (
	"testing"
)

const cancelResponse = "cancel-subscription-response"

func TestCancelInPartAndWhole(t *testing.T) {
	t.Parallel()
	for _, subscriber := range []string{"desk", "mcs"} {
		t.Run(subscriber, func(t *testing.T) {
			t.Parallel()
			r := serve(t, usual)
			watcher, canceller := r.agent(subscriber).subscribe(subscribeTo(0, "ana", "ben")), r.agent(subscriber)
			watcher.told("ana ok", "ben ok")

			canceller.send(cancelOwn("ana", "cleo"))
			has(t, canceller.told(cancelResponse, "ana ok", "cleo refused").Body, `id="c1"`)
			r.agent("ana").send(emergency(at(1)))
			r.agent("ben").send(report(at(2)))
			watcher.told("ana refused", "ben 2")
			watcher.refresh(200, body{})
			watcher.told("ben ok", "ben 2")

			canceller.send(cancelOwn("ben"))
			canceller.told(cancelResponse, "ben ok")
			watcher.told("ben refused", "terminated;reason=noresource")
			r.hasNoSubscription()
		})
	}
}

func TestAuthorisedUserCancelsEverySubscriptionOfTheOwnerAlone(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	second := r.agent("desk").subscribe(subscribeTo(0, "ana/cab"))
	second.told("ana ok")
	mcs := r.agent("mcs").subscribe(subscribeTo(0, "ana"))
	mcs.told("ana ok")

	chief := r.agent("chief")
	chief.send(cancelFor("desk", "ana"))
	chief.told(cancelResponse, "ana ok")
	desk.told("ana refused", "terminated;reason=rejected")
	second.told("ana refused", "terminated;reason=rejected")
	ana.send(report(at(1)))
	mcs.told("ana 1")
}

func TestCancelIsRefused(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	mcs := r.agent("mcs").subscribe(subscribeTo(0, "ana"))
	mcs.told("ana ok")
	for _, c := range [][2]string{{"ben", "desk"}, {"mcs", "desk"}, {"chief", "mcs"}, {"chief", "sip:eve@other.example.net"}} {
		has(t, r.agent(c[0]).ask(403, "MESSAGE", cancelFor(c[1], "ana")).Header("Warning"), `"193 `)
	}
	ben := r.agent("ben")
	ben.send(cancelOwn("ana"))
	ben.told(cancelResponse, "ana refused")

	ana.send(report(at(1)))
	desk.told("ana 1")
	mcs.told("ana 1")
}

func TestCancelDropsQueuedFixes(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana, ben := r.agent("ana"), r.agent("ben")
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana", "ben"))
	first := desk.Request("NOTIFY")
	ana.send(report(at(1)))
	ben.send(report(at(2)))
	ana.send(emergency(at(3)))
	r.agent("chief").send(cancelFor("desk", "ana"))
	first.Reply(200)
	desk.told("ben 2", "ana refused")
}
