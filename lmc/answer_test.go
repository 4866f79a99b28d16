package lmc_test

import (
	"fmt"
	"testing"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestAnswerRepeatsTheRequestsID(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.tell(200, locationType, locationInfo(`<Request RequestId="q1"/>`))
	lacks(t, r.expect(0, `ReportID="q1"`).Body, "TriggerId", "urn:x-mcxloc")

	r.tell(200, locationType, locationInfo(`<Request/>`))
	lacks(t, r.expect(0, "<TriggerId>on-demand</TriggerId>").Body, "ReportID")
	r.finish()
}

func TestAnswerNamesTheRequester(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.tell(200, locationType, locationInfo(`<Request RequestId="q1">
		<x:requester xmlns:x="urn:x-mcxloc:1" id="`+desk+`" alias="sip:fa-control@mc.example.org"/></Request>`))
	r.expect(0, `ReportID="q1"`, `requester id="`+desk+`" alias="sip:fa-control@mc.example.org"`)

	r.tell(200, "multipart/mixed;boundary=b1", `--b1
Content-Type: application/vnd.3gpp.mcptt-info+xml

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-calling-user-id><mcpttURI>`+ben+`</mcpttURI></mcptt-calling-user-id></mcptt-Params></mcpttinfo>
--b1
Content-Type: `+locationType+`

`+locationInfo(`<Request RequestId="q2"/>`)+`
--b1--`)
	r.expect(0, `ReportID="q2"`, `requester id="`+ben+`"`)
	r.finish()
}

func TestAnswerAfterTheFixIsLostHasNoPosition(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.play(track.Point{Time: place(1).Time})
	r.tell(200, locationType, locationInfo(`<Request RequestId="q1"/>`))
	body := r.Accept("MESSAGE").Body
	contains(t, body, `ReportID="q1"`)
	lacks(t, body, "latitude")
	r.finish()
}

func TestAreaFilter(t *testing.T) {
	t.Parallel()
	corner := func(latitude, longitude float64) string {
		return fmt.Sprintf("<Corner><longitude><threebytes>%.0f</threebytes></longitude><latitude><threebytes>%.0f</threebytes></latitude></Corner>",
			longitude*(1<<24)/360, latitude*(1<<23)/90)
	}
	r := newRadio(t, lmc.Config{}, lmc.ReportOptions{})
	r.configure("Full", `<TriggeringCriteria><GeographicalAreaChange><ExitSpecificAreaType TriggerId="t4"><GeographicalArea><PolygonArea>`+
		corner(48.005, 1.9)+corner(48.005, 2.1)+corner(48.1, 2)+
		`</PolygonArea></GeographicalArea></ExitSpecificAreaType></GeographicalAreaChange></TriggeringCriteria>`)
	ask := func(id, area string, inside bool) {
		r.tell(200, locationType, locationInfo(fmt.Sprintf(`<Request RequestId="%s"><anyExt><LocationFilter>
			<AreaIdentifier>%s</AreaIdentifier><AreaIn>%t</AreaIn></LocationFilter></anyExt></Request>`, id, area, inside)))
	}
	r.play(place(0))
	r.tellSample("request-with-filter.sip")
	ask("unknown-area", "t5", false)
	ask("outside", "t4", false)
	r.expect(0, `ReportID="outside"`)

	r.play(place(1))
	ask("outside", "t4", false)
	r.tellSample("request-with-filter.sip")
	r.expect(1, `ReportID="r1"`)
	r.finish()
}

func TestNoAnswerFromAnEndedRun(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.play(offline(0))
	r.finish()
	r.tell(480, locationType, locationInfo(`<Request RequestId="q1"/>`))

	// The next run keeps the configuration, and neither the position nor the link's state.
	told := make(chan bool, 1)
	again := startRadio(r.server, lmc.ReportOptions{OnConfiguration: func(*xmlschema.Configuration) { told <- true }})
	again.configure("Update", onCellChange)
	next(t, told)
	again.tell(200, locationType, locationInfo(`<Request RequestId="q2"/>`))
	lacks(t, again.Accept("MESSAGE").Body, "latitude")
	again.play(place(5), place(6))
	again.expect(6, "<TriggerId>far</TriggerId>")
	again.finish()
}
