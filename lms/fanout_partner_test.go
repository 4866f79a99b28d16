package lms

import (
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestPartnerAnswersOnlyWhatItWasAsked(t *testing.T) {
	t.Parallel()
	home, partner, third := withLiteralPartners(t, "")
	home.reports("ana")
	desk := home.agent("desk")
	desk.send(request("ana", bo, tia), wantOutcome)
	id, m := partner.takesOn()
	lacks(t, m.Body, tia, uri("ana"))
	thirdID, _ := third.takesOn()
	desk.told("ana 1")

	for _, b := range []body{
		report(about(bo), at(9)), answerTo("other", about(bo), at(9)), answerTo(id, about(cy), at(9)),
		answerTo(id, about(tia), at(9)), answerTo(id, about("ana"), at(9)), answerTo(thirdID, about(tia), at(9)),
		answerTo(id, about(bo), inGroup(tia, crew), at(9)), outcomeOf(id, statusLine(tia, "refused")), outcomeOf(thirdID),
		profile("history-status", `count="1" id="`+id+`"`, `<reporter><user id="`+bo+`"/></reporter>`),
	} {
		partner.ask(403, "MESSAGE", b)
	}
	home.agent(bo).ask(404, "MESSAGE", answerTo(id, at(9)))

	partner.post(answerTo(id, about(bo), at(2)))
	desk.told(bo + " 2")
	partner.accepted(1)
	partner.send(outcomeOf(id))
	third.send(outcomeOf(thirdID, statusLine(tia, "timeout")))
	desk.concluded(tia + " timeout")
	partner.ask(403, "MESSAGE", answerTo(id, about(bo), at(9)))
	same(t, home.stored(), "1")
}

func TestRequesterTravelsOnlyWhenAUserAsked(t *testing.T) {
	t.Parallel()
	home, partner, _ := withLiteralPartners(t, "")
	own := `id="` + uri("desk") + `" alias="` + uri("fa-control") + `"/>`
	requester := `<requester xmlns="urn:x-mcxloc:1" ` + own
	for _, b := range []body{
		multipart(list(bo), locationInfo(`<Request RequestId="q1">`+requester+`</Request>`)),
		profile("history-status-request", `id="s1"`, requester+targets(bo)),
		profile("history-request", `id="h1"`, requester+targets(bo)),
		profile("temporary-configuration", `id="tc1"`, requester+targets(bo)),
		profile("reporting-trigger", `id="t1"`, requester+targets(bo)+configuration("Full", every("t", 5)).text),
	} {
		home.agent("desk").send(b)
		has(t, partner.Accept("MESSAGE").Body, own)
		home.agent("dispatch").send(b)
		m := partner.Accept("MESSAGE")
		has(t, m.Body, bo)
		lacks(t, m.Body, "requester", "@mc.example.org")
	}
	subscription := profile("subscription", `interval="0"`, requester+targets(bo))
	home.agent("desk").subscribe(subscription)
	has(t, partner.subscribed().first.Body, own)
	home.agent("dispatch").subscribe(subscription)
	lacks(t, partner.subscribed().first.Body, "requester", "@mc.example.org")
}

func TestFailedPartnerAffectsOnlyItsOwnTargets(t *testing.T) {
	t.Parallel()
	home, partner, third := withLiteralPartners(t, "request-timeout: 2s\n")
	home.reports("ana")
	third.Close()
	desk := home.agent("desk")
	desk.send(request("ana", crew, cy, tia), wantOutcome)
	id, _ := partner.takesOn()
	desk.told("ana 1")
	partner.post(answerTo(id, about(bo), inGroup(bo, crew), at(2)))
	desk.told(bo + " 2")
	desk.concluded(crew+" timeout", cy+" timeout", tia+" unreachable")
}

func TestBothServersAuthorise(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, "request", `users: [{identity: "`+bo+`", shares-with: ["sip:desk@*", "sip:medic@*"]}]`)
	abroad.reports(bo, cy)
	desk, chief, medic := home.agent("desk"), home.agent("chief"), home.agent("medic")
	home.agent("wall").ask(403, "MESSAGE", request(bo))
	medic.send(request(crew, cy), wantOutcome)
	medic.located([]string{bo + " 1"}, cy+" refused")
	chief.send(request(bo, cy), wantOutcome)
	chief.located([]string{cy + " 2"}, bo+" refused")
	chief.send(request(bo), wantOutcome)
	chief.concluded(bo + " refused")

	desk.orders(triggerOn(every("t", 5), bo), bo+" refused")
	home.until("the refused trigger is gone", func(s *Server) bool { return s.triggers.Len()+peek(s.partnerTriggers, "told").Len() == 0 })
	desk.send(temporarily("", every("t", 5), bo))
	desk.concluded(bo + " refused")
	desk.send(profile("history-request", `id="h1"`, targets(bo)))
	has(t, desk.told("history-report").Body, `last="true"`, `complete="false"`)
	desk.subscribe(subscribeTo(0, bo)).told(bo+" pending", bo+" refused", "terminated;reason=rejected")
}

func TestPartnerAsksOnlyForItsOwnUsersAndItsTargets(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	home := newSystem(t, uri("lms"), lastingAddress(t), map[string][]string{"grp-joint": {"ana", "ben", tia}}, `partners:
  - {domain: partner.example.net, identity: "`+partnerLMS+`", address: "`+peer.Address()+`", may: [request], targets: ["sip:a*", "sip:grp-*", "sip:tia*"]}
`+partnerEntry(thirdLMS, everything, siptest.New(t, "tcp").Address())+
		`users: [{identity: "sip:ana@mc.example.org", ids: ["sip:ana@mc.example.org", "sip:ana@data.example.org"]}]`)
	partner := home.agentOn(peer, partnerLMS)
	home.reports("ben")
	home.agent("ana").send(report(`<reporter xmlns="urn:x-mcxloc:1"><user id="sip:ana@data.example.org"/></reporter>`, at(2)))
	requestFor := func(requester string, names ...string) body {
		return multipart(list(names...), locationInfo(`<Request RequestId="q1">`+askedBy(requester)+`</Request>`))
	}
	for _, b := range []body{requestFor("desk", "ana"), requestFor(tia, "ana"), requestFor(ops, "ben"), requestFor(ops, tia), requestFor(ops, bo)} {
		partner.ask(403, "MESSAGE", b)
	}
	partner.send(requestFor(ops, "grp-joint", tia), wantOutcome)
	m := partner.told("ana 2")
	has(t, m.Body, ops)
	lacks(t, m.Body, "data.example.org") // for which the partner would refuse the report
	partner.concluded(tia + " refused")
}

func TestPartnerAddressThatLeadsBackDoesNotLoop(t *testing.T) {
	t.Parallel()
	address := lastingAddress(t)
	home := newSystem(t, uri("lms"), address, nil, "lab: true\npartners:\n"+partnerEntry(partnerLMS, everything, "tcp://"+address))
	mcs := home.agent("dispatch")
	mcs.send(request(bo), wantOutcome)
	mcs.concluded(bo + " refused")
	has(t, home.log.String(), "leads back")
}

func TestServersThatPointAtEachOtherDoNotLoop(t *testing.T) {
	t.Parallel()
	here, there := lastingAddress(t), lastingAddress(t)
	towards := func(identity, address string) string {
		return "partners:\n" + partnerEntry(identity, everything, "tcp://"+address) + partnerEntry(thirdLMS, everything, "tcp://"+address)
	}
	newSystem(t, partnerLMS, there, nil, towards(uri("lms"), here))
	desk := newSystem(t, uri("lms"), here, nil, towards(partnerLMS, there)).agent("desk")
	desk.send(request(tia), wantOutcome)
	desk.concluded(tia + " refused")
	desk.orders(triggerOn(every("t", 5), tia), tia+" refused")
	desk.subscribe(subscribeTo(0, tia)).hears(tia + " refused")
}
