package lms

import (
	"slices"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
)

func TestRequestIsAnsweredFromTheStore(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	then := time.Now().Add(-time.Hour)
	r.agent("ana").send(report(location(point(1), measured(then)), label("cab")))
	desk := r.agent("desk")
	lacks(t, desk.send(request("ana")).String(), "Accept:")
	has(t, desk.told("ana/cab 1").String(),
		"Content-Type: "+locationType, "Accept-Contact: *;+g.3gpp.mcptt;require;explicit", `ReportID="q1"`,
		`id="sip:desk@mc.example.org"`, stamp(then))

	// No outcome followed, since none was asked for.
	has(t, desk.send(request("ana"), wantOutcome).String(), wantOutcome)
	desk.told("ana/cab 1")
	has(t, desk.told("outcome").Body, `<outcome xmlns="urn:x-mcxloc:1" id="q1">`)
}

func TestRefreshAsksTheClient(t *testing.T) {
	t.Parallel()
	for requester, named := range map[string]bool{"desk": true, "mcs": false} {
		t.Run(requester, func(t *testing.T) {
			t.Parallel()
			r := serve(t, usual)
			ana, asker := r.agent("ana"), r.agent(requester)
			ana.register()
			ana.send(report(at(1)))
			asker.send(freshRequest("ana"), wantOutcome)
			asked := ana.answers(at(2)).Body
			has(t, asked, `refresh="true"`, "<mcpttURI>sip:ana@mc.example.org</mcpttURI>")
			answer := asker.told("ana 2").Body
			has(t, answer, `ReportID="q1"`)
			if named {
				has(t, asked, "<mcpttURI>sip:desk@mc.example.org</mcpttURI>")
			} else {
				lacks(t, asked+answer, "sip:mcs@")
			}
			asker.told("outcome")
			r.holds("ana", "ana 2")
		})
	}
}

func TestClientIsAskedWhenNothingUsableIsStored(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana, desk := r.agent("ana"), r.agent("desk")
	ana.register()
	desk.send(request("ana"))
	ana.answers(location())
	desk.told("ana -")

	desk.send(request("ana"))
	ana.answers(at(1))
	desk.told("ana 1")

	const filter = "<LocationFilter><AreaIdentifier>yard</AreaIdentifier><AreaIn>true</AreaIn></LocationFilter>"
	desk.send(multipart(list("ana"), locationInfo(`<Request RequestId="q1"><anyExt>`+filter+`</anyExt></Request>`)))
	has(t, ana.answers(at(2)).Body, filter)
	desk.told("ana 2")
}

func TestSeveralTargets(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	r.agent("ana").send(report(at(1)))
	ben, busy, desk := r.agent("ben"), r.agent("busy"), r.agent("desk")
	ben.register()
	busy.register()
	desk.send(request("ana", "ben", "busy", "absent", "sip:eve@other.example.net", "sip:ana@MC.example.org"), wantOutcome)
	ben.answers(at(2))
	busy.Request("MESSAGE").Reply(480)
	desk.located([]string{"ana 1", "ben 2"}, "sip:eve@other.example.net refused", "busy unreachable", "absent unreachable")
}

func TestMoreTargetsThanAnswersInFlight(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	hop, desk := r.agent("hop"), r.agent("desk")
	names := numbered("u", 1, 3*core.ReplyWindow)
	var want []string
	for _, name := range names {
		r.agentOn(hop.Peer, name).send(report(at(1)))
		want = append(want, name+" 1")
	}
	desk.send(request(names...), wantOutcome)
	desk.located(want)
}

func TestEveryDeviceAnswersOnce(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	cab, hand, desk := r.agent("ana"), r.agent("ana"), r.agent("desk")
	cab.register()
	hand.register()
	desk.send(freshRequest("ana"), wantOutcome)
	id, _ := cab.asked()
	cab.send(answerTo(id, at(1), label("cab")))
	cab.send(answerTo(id, at(1), label("cab")))
	hand.answers(at(2), label("hand"))
	desk.located([]string{"ana/cab 1", "ana/hand 2"})

	desk.send(locationInfo(`<Request RequestId="q1" refresh="true">`+targets("ana/hand")+`</Request>`), wantOutcome)
	cab.answers(at(3), label("cab"))
	hand.answers(at(4), label("hand"))
	desk.located([]string{"ana/hand 4"})
}

func TestSilenceIsATimeoutAndNotTheStoredLocation(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+"request-timeout: 100ms\n")
	ana, desk := r.agent("ana"), r.agent("desk")
	ana.register()
	ana.send(report(at(1)))
	desk.send(freshRequest("ana"), wantOutcome)
	desk.told("outcome", "ana timeout")
	r.until("the request is forgotten", func(s *Server) bool { return peek(s.ondemand, "polls.byID").Len() == 0 && !s.exchange.Busy() })
}

func TestWhatCountsAtTheTimeout(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana, silent, ben, desk := r.agent("ana"), r.agent("ana"), r.agent("ben"), r.agent("desk")
	ana.register()
	silent.register()
	ben.register()
	desk.send(freshRequest("ana", "ben"), wantOutcome)
	ana.answers(at(1))
	ben.asked()
	ben.send(report(at(2))) // without the request's ID
	r.skip(r.server.config.RequestTimeout)
	desk.located([]string{"ana 1", "ben 2"})
}

func TestAnotherUserCannotAnswer(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana, desk := r.agent("ana"), r.agent("desk")
	ana.register()
	desk.send(freshRequest("ana"), wantOutcome)
	id, _ := ana.asked()
	r.agent("ben").send(answerTo(id, at(1)))
	ana.send(answerTo(id, at(2)))
	desk.located([]string{"ana 2"})
}

func TestWhereARequestNamesItsTarget(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	r.agent("ana").send(report(at(1)))
	desk := r.agent("desk")
	about := func(id string) body {
		return info(`<mcptt-request-uri type="Normal"><mcpttURI>` + id + `</mcpttURI></mcptt-request-uri>`)
	}
	bare := locationInfo("<Request/>")
	for _, parts := range [][]body{{about(uri("ana"))}, {about(uri("ben")), list("ana")}} {
		desk.send(multipart(slices.Concat(parts, []body{bare})...), wantOutcome)
		has(t, desk.told("ana 1").Body, `ReportID="on-demand"`)
		desk.told("outcome")
	}
	has(t, desk.ask(403, "MESSAGE", multipart(about("sip:lms@MC.example.org;transport=tcp"), bare)).Header("Warning"), `"192 `)

	alias := info(`<anyExt><location-of-functional-alias-URI>sip:fa-1@mc.example.org</location-of-functional-alias-URI></anyExt>`)
	has(t, desk.ask(403, "MESSAGE", multipart(alias, bare)).Header("Warning"), `"193 `)
}

func TestAnswerOlderThanTheLatestIsMarkedLate(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	desk := home.agent("desk")
	for _, radio := range []*agent{home.radio("ana"), abroad.radio(bo)} {
		radio.send(report(at(2)))
		desk.send(freshRequest(radio.id), wantOutcome)
		radio.answers(aged(1, time.Hour))
		desk.located([]string{shortName(radio.id) + " 1 late"})
	}
}
