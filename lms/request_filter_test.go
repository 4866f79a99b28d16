package lms

import (
	"fmt"
	"testing"
)

// enterYard is the trigger "yard", whose area holds the positions with the codes between low and high.
func enterYard(low, high int) string {
	corners := ""
	for _, corner := range [][2]int{{low, low}, {low, high}, {high, high}, {high, low}} {
		corners += fmt.Sprintf(`<Corner><longitude type="Normal"><threebytes>%d</threebytes></longitude>`+
			`<latitude type="Normal"><threebytes>%d</threebytes></latitude></Corner>`, 2*corner[0], corner[1])
	}
	return `<GeographicalAreaChange><EnterSpecificAreaType TriggerId="yard"><GeographicalArea><PolygonArea>` +
		corners + `</PolygonArea></GeographicalArea></EnterSpecificAreaType></GeographicalAreaChange>`
}

func areaFilter(id string, inside bool) string {
	return fmt.Sprintf("<LocationFilter><AreaIdentifier>%s</AreaIdentifier><AreaIn>%t</AreaIn></LocationFilter>", id, inside)
}

func filtered(refresh bool, filter string, names ...string) body {
	return multipart(list(names...), locationInfo(fmt.Sprintf(`<Request RequestId="q1" refresh="%t"><anyExt>%s</anyExt></Request>`, refresh, filter)))
}

func TestAreaFilterOnStoredLocations(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	r.watch("wall", "grp-fire")
	r.agent("ana").send(report(at(1500)))
	r.agent("ben").send(report(at(3500)))
	desk, chief := r.agent("desk"), r.agent("chief")
	desk.orders(triggerOn(enterYard(1000, 2000), "grp-fire"), "grp-fire ok")
	chief.orders(triggerOn(enterYard(3000, 4000), "grp-fire"), "grp-fire ok")

	desk.send(filtered(false, areaFilter("yard", true), "grp-fire"), wantOutcome)
	desk.located([]string{"ana 1500"})
	desk.send(filtered(false, areaFilter("yard", false), "ana", "ben"), wantOutcome)
	desk.located([]string{"ben 3500"}, "ana ok")
	chief.send(filtered(false, areaFilter("yard", true), "grp-fire"), wantOutcome)
	chief.located([]string{"ben 3500"})
}

func TestAreaFilterOnFreshLocations(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana, desk := r.radio("ana"), r.agent("desk")
	desk.orders(triggerOn(enterYard(1000, 2000), "ana"), "ana ok")
	ana.configured()
	ana.send(report(at(1500)))

	desk.send(filtered(true, areaFilter("yard", true), "ana"), wantOutcome)
	lacks(t, ana.answers(at(2500)).Body, "LocationFilter")
	desk.located(nil, "ana ok")
	desk.send(filtered(true, areaFilter("yard", false), "ana"), wantOutcome)
	ana.answers(location(cell))
	desk.located(nil, "ana ok")

	// An area that the server does not know is for the client to judge, so no stored location will do.
	desk.send(filtered(false, areaFilter("home", true), "ana"), wantOutcome)
	has(t, ana.answers(at(7)).Body, areaFilter("home", true))
	desk.located([]string{"ana 7"})
}

func TestAreaFilterOutlastsAnOverride(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	r.agent("ana").send(report(at(3500)))
	desk := r.agent("desk")
	desk.orders(triggerOn(enterYard(1000, 2000), "ana"), "ana ok")
	r.agent("chief").orders(overrideOn(enterYard(3000, 4000), "ana"), "ana ok")
	desk.send(filtered(false, areaFilter("yard", true), "ana"), wantOutcome)
	desk.located(nil, "ana ok")
}
