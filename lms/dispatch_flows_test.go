package lms

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/lms/internal/core"
)

// flows joins the flows of some location bodies in one document.
func flows(bodies ...body) body {
	var all strings.Builder
	for _, b := range bodies {
		_, flow, _ := strings.Cut(b.text, ">")
		all.WriteString(strings.TrimSuffix(flow, "</location-info>"))
	}
	return locationInfo(all.String())
}

func TestSeveralReportsInOneDocument(t *testing.T) {
	t.Parallel()
	r := serve(t, "strict: true\n"+usual)
	ana, desk := r.agent("ana"), r.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok")
	ana.ask(403, "MESSAGE", flows(report(at(9)), report(about("ben"), at(9))))
	ana.send(flows(report(at(1)), emergency(at(2)), report(at(3))))
	same(t, r.stored(), "1", "2", "3")
	desk.told("ana 1", "ana 2 emergency", "ana 3")
}

func TestReportBesideOtherFlows(t *testing.T) {
	t.Parallel()
	r := serve(t, "strict: true\n"+usual)
	ana, desk := r.agent("ana"), r.agent("desk")
	asks := locationInfo(`<Request RequestId="q1"/>`)
	has(t, ana.ask(403, "MESSAGE", multipart(list("desk"), flows(asks, report(at(1))))).Header("Warning"), `"193 `)
	desk.send(multipart(list("ana"), flows(asks, report(at(2)), asks)))
	same(t, r.stored(), "1", "2")
	desk.told("ana 1", "ana 1")
}

func TestWhatIsIgnoredIsNamedToTheSenderAndTheLog(t *testing.T) {
	t.Parallel()
	const accuracy = `<anyExt><horizontalaccuracy><onebyteunsignedhalfrange>200</onebyteunsignedhalfrange></horizontalaccuracy></anyExt>`
	r := serve(t, usual)
	ana, desk := r.agent("ana"), r.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok")

	answer := ana.send(emergency(at(7)).edited("</CurrentCoordinate>", accuracy+"</CurrentCoordinate>"))
	same(t, answer.Headers("Warning"), `399 mc.example.org "`+setPath+`/CurrentCoordinate/anyExt/horizontalaccuracy/onebyteunsignedhalfrange: `+
		`the value must be a whole number from 0 to 127, ignored"`)
	lacks(t, desk.told("ana 7 emergency").Body, "accuracy")
	has(t, r.log.String(), "a part of a message cannot be read", "horizontalaccuracy")

	same(t, ana.send(report(at(8)).edited("threebytes", "three-bytes")).Headers("Warning"))
	desk.told("ana 8")

	unread := report("<A/><B/><C/>", at(9)).edited("threebytes", "code")
	has(t, ana.send(unread).Header("Warning"), "/longitude: holds no threebytes, ignored")
	has(t, ana.send(emergency(at(1<<24))).Header("Warning"), "from 0 to 16777215, ignored")
	desk.told("ana - emergency")
	r.until("each is counted", func(s *Server) bool { return s.rt.Counters()[core.CountIgnored] == 3 })
}

func TestMisspelledOrUnknownTriggerIsNoCancel(t *testing.T) {
	t.Parallel()
	r := serve(t, rights+"reporting: {}\n")
	ana, desk := r.radio("ana"), r.agent("desk")
	yard := multipart(list("ana"), configuration("Full", areas(fence("Enter", "yard", 1000))))
	desk.send(yard.edited("EnterSpecificAreaType", "EnterSpecificArea"))
	has(t, ana.configured().Body, `<EnterSpecificAreaType TriggerId="yard">`)
	has(t, desk.ask(400, "MESSAGE", yard.edited("EnterSpecificAreaType", "EnterRegion")).Header("Warning"), "EnterRegion: unknown element")
	ana.isLeftAlone()
}
