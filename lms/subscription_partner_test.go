package lms

import (
	"reflect"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/sip"
)

func TestPartnerNotifiesOnlyWhatItWasAsked(t *testing.T) {
	t.Parallel()
	home, partner, _ := withLiteralPartners(t, "")
	desk := home.agent("desk").subscribe(subscribeTo(0, bo))
	desk.told(bo + " pending")
	dialog := partner.subscribed()
	good := report(about(bo), at(9)).text
	for _, bad := range [][]string{
		{good, report(about(cy), at(9)).text}, {good, report(about(tia), at(9)).text}, {good, report(about("ana"), at(9)).text},
		{statusLine(tia, "refused"), good}, {`<joined user="` + cy + `" target="` + crew + `"/>`, good},
	} {
		dialog.notify(403, bad...)
	}
	dialog.notify(200, report(about(bo), at(1)).text)
	desk.told(bo+" ok", bo+" 1")
	same(t, home.stored())
}

func TestCancelReachesThePartner(t *testing.T) {
	t.Parallel()
	home, partner, _ := withLiteralPartners(t, "")
	home.agent("desk").subscribe(subscribeTo(0, bo, cy))
	dialog := partner.subscribed()
	dialog.notify(200, statusLine(bo, "ok"), statusLine(cy, "ok"))
	home.agent("chief").send(cancelFor("desk", bo))
	m := partner.subscribed().first
	has(t, m.String(), cy, dialog.first.Header("Call-ID"))
	lacks(t, m.Body, bo)
	home.agent("desk").send(cancelOwn(cy))
	same(t, []string{partner.subscribed().first.Header("Expires")}, "0")
}

func TestPartnerCancelsOnlyItsOwn(t *testing.T) {
	t.Parallel()
	home, partner, third := withLiteralPartners(t, "")
	home.reports("ana")
	cancel := func(attributes, requester string) body {
		return profile("cancel-subscription", `id="c1" `+attributes, askedBy(requester)+targets("ana"))
	}
	d := partner.subscribe(profile("subscription", `interval="0"`, askedBy(ops)+targets("ana")))
	d.told("ana ok", "ana 1")
	d.refresh(403, profile("subscription", `interval="0"`, askedBy(bo)+targets("ben")))
	third.ask(403, "MESSAGE", cancel("", ops))
	third.ask(403, "MESSAGE", cancel(`owner="`+ops+`"`, tia))
	partner.ask(403, "MESSAGE", cancel(`owner="`+uri("desk")+`"`, ops))
	third.send(cancelOwn("ana"))
	third.told(cancelResponse, "ana refused")
	home.agent("ana").send(report(at(2)))
	d.told("ana 2")

	partner.send(cancel("", ops))
	partner.hears(cancelResponse, "ana ok", "terminated;reason=noresource")
}

func TestPartnersGroupIsFollowedThere(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	abroad.agent(bo).send(report(label("cab"), at(1)))
	abroad.agent(cy).send(report(at(2)))
	medic, mcs := home.agent("medic").subscribe(subscribeTo(0, crew)), home.agent("dispatch").subscribe(subscribeTo(0, crew, pilot))
	heard := medic.hears(crew+" ok", bo+" joined "+crew, bo+"/cab 1")
	mcs.hears(cy+" joined "+pilot, bo+" 1", cy+" 2")

	abroad.agent(cy).send(report(at(3)))
	mcs.hears(cy + " 3")
	abroad.mcs.set(crew, cy)
	for _, line := range append(heard, medic.upTo(bo+" left "+crew)...) {
		lacks(t, line, cy)
	}
}

func TestForeignMembersOfALocalGroupAreFollowed(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	abroad.reports(bo, cy)
	desk := home.agent("desk").subscribe(subscribeTo(0, "grp-joint"))
	desk.hears(bo+" joined grp-joint", bo+" 1")
	home.mcs.set("grp-joint", "ana", cy)
	desk.told(cy+" joined grp-joint", bo+" left grp-joint", cy+" 2")
	abroad.until("the partner follows cy alone", func(s *Server) bool {
		return peek(s.subscriptions, "watchers").Len() == 1 && peek(s.subscriptions, "watchers").MapIndex(reflect.ValueOf(sip.Identity(cy))).IsValid()
	})

	abroad.kill()
	desk.told(cy + " pending")
	home.agent("chief").subscribe(subscribeTo(0, "grp-joint")).hears(cy + " pending")
	abroad.revive()
	desk.hears(cy+" ok", cy+" 2")
	home.mcs.set("grp-joint", "ana")
	abroad.until("the partner holds no subscription", func(s *Server) bool { return s.subscriptions.Stats().Subscriptions == 0 })
}

func TestSubscriptionOutlivesEitherServer(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	abroad.reports(bo)
	desk := home.agent("desk").subscribe(subscribeTo(0, "ana", bo, cy))
	desk.hears(bo + " 1")
	desk.refresh(200, subscribeTo(0, "ana", bo))
	desk.hears(bo + " 1")

	abroad.kill()
	desk.hears(bo + " pending")
	home.agent("ana").send(report(at(2)))
	desk.told("ana 2")
	desk.refresh(200, subscribeTo(0, "ana", bo, cy))
	desk.hears(cy + " pending")
	abroad.revive()
	desk.hears(bo+" ok", cy+" ok")
	abroad.agent(bo).send(report(at(3)))
	desk.hears(bo + " 3")

	home.kill()
	abroad.agent(bo).send(report(at(4)))
	home.revive()
	desk.hears(bo+" ok", bo+" 4")
}

func TestFetchAcrossSystems(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	home.reports("ana")
	abroad.agent(bo).send(report(at(2)))
	const end = "terminated;reason=timeout"
	home.agent("desk").subscribe(subscribeTo(0, "ana", bo), "Expires: 0").told("ana ok", bo+" ok", bo+" 2", "ana 1", end)
	abroad.kill()
	home.agent("desk").subscribe(subscribeTo(0, "ana", bo), "Expires: 0").told("ana ok", bo+" unreachable", "ana 1", end)
	home.agent("desk").subscribe(subscribeTo(0, "grp-joint"), "Expires: 0").hears(bo+" unreachable", "ana 1", end)
}

func TestFailoverBetweenAddresses(t *testing.T) {
	t.Parallel()
	first, mute := lastingAddress(t), siptest.New(t, "tcp")
	here := lastingAddress(t)
	back := "partners:\n" + partnerEntry(uri("lms"), everything, "tcp://"+here)
	main, spare := newSystem(t, partnerLMS, first, nil, back), newSystem(t, partnerLMS, lastingAddress(t), nil, back)
	home := newSystem(t, uri("lms"), here, nil,
		"probe-interval: 200ms\npartners:\n"+partnerEntry(partnerLMS, everything, "tcp://"+first, "tcp://"+spare.addr, mute.Address()))
	main.agent(bo).send(report(at(1)))
	spare.agent(bo).send(report(at(1)))
	mute.Request("OPTIONS")
	mute.Close()
	isDown := func(down bool) {
		t.Helper()
		home.until("the probe has found out", func(s *Server) bool { return s.rules.Load().PartnerOf(bo).Sites()[0].Down() == down })
	}
	desk := home.agent("desk").subscribe(subscribeTo(0, bo))
	desk.hears(bo + " 1")

	main.kill()
	spare.agent(bo).send(report(at(2)))
	chief := home.agent("chief")
	chief.send(request(bo))
	chief.told(bo + " 2")
	desk.hears(bo + " 2")
	isDown(true)
	main.revive()
	isDown(false)
}

func TestWhoLeftWhileThePartnerLostItsStoreIsGone(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	desk := home.agent("desk").subscribe(subscribeTo(0, crew))
	desk.hears(bo+" joined "+crew, cy+" joined "+crew)
	abroad.kill()
	desk.hears(crew + " pending")
	abroad.mcs.locked(func() { abroad.mcs.members[crew] = []string{cy} })
	abroad.disk = &disk{MemFS: vfs.NewCrashableMem()}
	abroad.revive()
	desk.hears(crew+" ok", cy+" joined "+crew, bo+" left "+crew)
	abroad.agent(cy).send(report(at(1)))
	desk.told(cy + " 1")
}
