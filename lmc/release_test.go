package lmc_test

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/schematest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// playRelease17 returns a report and a request of a client of Rel-17.
func playRelease17(t *testing.T) (report, request string) {
	config := lmc.Config{Release: xmlschema.Release17, IDs: []sip.Identity{cleo}, Alias: "sip:fa-driver@mc.example.org"}
	r := movingRadio(t, config)
	moving := place(1)
	moving.Speed, moving.Bearing = new(10.0), new(90.0)
	r.play(moving)
	report = r.expect(1).Body
	r.finish()

	l := locateAt(t.Context(), newServer(t, "tcp", config), lmc.Query{Targets: users(ben)})
	l.request.Reply(200)
	l.tell(200, locationType, relayed(l.id, ben, 0, ""))
	l.returns("[" + ben + "] []")
	_, err := l.client.Locate(t.Context(), lmc.Query{Targets: users(ben), Refresh: true})
	failsWith(t, err, "Rel-17 has no room for refresh")
	return report, l.request.Body
}

func TestClientOfRelease17(t *testing.T) {
	t.Parallel()
	report, request := playRelease17(t)
	contains(t, report, `<x:user id="`+cleo+`"/>`)
	lacks(t, report, "reporting-uri", "BearingAndSpeed")
	contains(t, request, "<mcptt-calling-user-id", cleo, "<functional-alias-URI", `<entry uri="`+ben)
	lacks(t, request, "</Request>")

	_, err := lmc.New(t.Context(), lmc.Config{User: ana, Server: sip.Address{Transport: sip.TCP, Host: "127.0.0.1", Port: 1}, Release: 16})
	failsWith(t, err, `unknown release "16"`)
}

func TestClientOfRelease17FitsItsSchema(t *testing.T) {
	t.Parallel()
	schematest.Require(t)
	report, request := playRelease17(t)
	schematest.AssertValid(t, schematest.Rel17, schematest.BodiesIn(report+request))
}

func TestSeveralReportsAnswerInOneDocument(t *testing.T) {
	t.Parallel()
	l := locate(t.Context(), t, lmc.Query{Targets: users(ana, ben)})
	l.request.Reply(200)
	both := relayed(l.id, ana, 0, "") + relayed(l.id, ben, 1, "")
	l.tell(200, locationType, strings.Replace(both, "</location-info>"+strings.TrimSuffix(locationInfo(""), "</location-info>"), "", 1))
	l.returns("[" + ana + " " + ben + "] []")
}

func TestUnknownTriggerDoesNotStopARadio(t *testing.T) {
	t.Parallel()
	const unknown = `<EnterRegion TriggerId="r"/></TriggeringCriteria>`
	r := movingRadio(t, lmc.Config{})
	r.tell(400, locationType, locationInfo(`<Configuration><TriggeringCriteria>`+unknown+`</Configuration>`))
	partly := locationInfo(`<Configuration>` + strings.Replace(everyKilometre, "</TriggeringCriteria>", unknown, 1) + `</Configuration>`)
	contains(t, r.Ask(r.contact, 200, head("MESSAGE", locationType), partly).Header("Warning"), "EnterRegion: unknown element, ignored")
	r.play(place(1))
	r.expect(1)
	r.finish()
}
