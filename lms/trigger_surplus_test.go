package lms

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// fence is a circle of about 100 codes around the position with a code. The way is "Enter" or "Exit".
func fence(way, id string, code int) string {
	centre := strings.ReplaceAll(point(code), "CurrentCoordinate", "Center")
	return fmt.Sprintf(`<%[1]sSpecificAreaType TriggerId="%[2]s"><GeographicalArea><EllipsoidArcArea>%[3]s<Radius>500</Radius>`+
		`<OffsetAngle>0</OffsetAngle><IncludedAngle>179</IncludedAngle></EllipsoidArcArea></GeographicalArea></%[1]sSpecificAreaType>`, way, id, centre)
}

func areas(content string) string {
	return "<GeographicalAreaChange>" + content + "</GeographicalAreaChange>"
}

// twoFences has the yard where the schema has room, and the depot where it has none.
var twoFences = areas(fence("Enter", "yard", 1000) + fence("Exit", "left-yard", 1000) +
	"<anyExt>" + fence("Enter", "depot", 2000) + fence("Exit", "left-depot", 2000) + "</anyExt>")

var triggerID = regexp.MustCompile(`<TriggerId>([^<]*)<`)

func eventsIn(m *siptest.Message) (events []string) {
	for _, match := range triggerID.FindAllStringSubmatch(m.Body, -1) {
		events = append(events, match[1])
	}
	return events
}

// fenced has the desk set twoFences on ana, whose client reads nothing in anyExt.
func fenced(t *testing.T) (r *rig, ana, desk *agent) {
	r = serve(t, rights+"reporting: {}\n")
	ana, desk = r.radio("ana"), r.agent("desk")
	desk.register()
	desk.orders(triggerOn(twoFences, "ana"), "ana ok")
	has(t, ana.configured().Body, every("area-period", 30), `<TravelledDistance TriggerId="area-distance">50<`,
		`<LocationConfigurationReceived TriggerId="area-start"/>`, "<GeographicalCoordinate/>")
	return r, ana, desk
}

func TestServerEvaluatesASecondGeofence(t *testing.T) {
	t.Parallel()
	_, ana, desk := fenced(t)
	ana.send(fired("area-start", 1500))
	ana.send(fired("area-distance", 1950))
	same(t, eventsIn(desk.told("ana 1950")), "depot")
	ana.send(fired("area-period", 2000))
	ana.send(report("<TriggerId>area-period</TriggerId>", aged(1500, time.Hour)))
	ana.send(report("<TriggerId>area-period</TriggerId>", location(cell)))
	ana.send(fired("yard", 1000))
	same(t, eventsIn(desk.told("ana 1000")), "yard", "left-depot")
	ana.send(fired("area-distance", 2001))
	same(t, eventsIn(desk.told("ana 2001")), "depot")
}

func TestSecondGeofenceFiresOnceForAClientThatReadsIt(t *testing.T) {
	t.Parallel()
	_, ana, desk := fenced(t)
	ana.send(fired("area-start", 2000))
	same(t, eventsIn(desk.told("ana 2000")), "depot")
	ana.send(fired("depot", 2001))
	ana.send(fired("left-depot", 2500))
	same(t, eventsIn(desk.told("ana 2500")), "left-depot")
	ana.send(fired("depot", 2002))
	same(t, eventsIn(desk.told("ana 2002")), "depot")
}

func TestSecondGeofenceAcrossARestartAndACancel(t *testing.T) {
	t.Parallel()
	r, ana, desk := fenced(t)
	ana.send(fired("area-start", 2000))
	desk.told("ana 2000")
	r.until("the report is delivered", func(s *Server) bool { return !s.triggers.Busy() })
	r.restart(rights + "reporting: {}\n")
	ana.send(fired("area-period", 2001))
	ana.send(fired("area-distance", 2500))
	same(t, eventsIn(desk.told("ana 2500")), "left-depot")
	ana.send(fired("area-distance", 2002))
	desk.told("ana 2002")

	desk.send(cancelOwn("ana"))
	desk.told(cancelResponse, "ana ok")
	ana.runs()
	desk.orders(triggerOn(twoFences, "ana"), "ana ok")
	ana.configured()
	ana.send(fired("area-start", 2003))
	same(t, eventsIn(desk.told("ana 2003")), "depot")
}

func TestTwoRequestersEachHaveTheirTriggers(t *testing.T) {
	t.Parallel()
	r := serve(t, rights+"reporting: {}\n")
	ana, desk, chief := r.radio("ana"), r.agent("desk"), r.agent("chief")
	desk.orders(triggerOn(onCellChange("c")+areas(fence("Enter", "a", 1000)), "ana"), "ana ok")
	lacks(t, ana.configured().Body, "area-period")
	chief.orders(triggerOn(onCellChange("cell")+areas(`<AnyAreaChange TriggerId="any"/>`+fence("Enter", "a", 2000)), "ana"), "ana ok")
	ana.configured()

	ana.send(fired("c", 500))
	same(t, eventsIn(desk.told("ana 500")), "c")
	same(t, eventsIn(chief.told("ana 500")), "cell")
	ana.send(fired("area-distance", 2000))
	same(t, eventsIn(chief.told("ana 2000")), "a", "any")
	ana.send(fired("a", 1000))
	same(t, eventsIn(desk.told("ana 1000")), "a")
}

func TestSubscriberSeesASecondPeriodAndDistanceFire(t *testing.T) {
	t.Parallel()
	r := serve(t, rights+`reporting: {triggers: [{id: slow, kind: periodic, every: 30s}, {id: fast, kind: periodic, every: 10s},
  {id: far, kind: distance, metres: 900}, {id: near, kind: distance, metres: 400}]}`)
	ana := r.agent("ana")
	has(t, ana.register().Body, "<TriggeringCriteria>"+every("fast", 10)+`<TravelledDistance TriggerId="near">`)
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok")
	for i, want := range []string{"fast", "fast", "fast slow", "fast", "near", "near far", "near"} {
		code := 1000 + 100*max(0, i-3)
		ana.send(report("<TriggerId>"+want[:4]+"</TriggerId>", aged(code, time.Duration(100-10*i)*time.Second)))
		same(t, eventsIn(desk.Accept("NOTIFY")), strings.Fields(want)...)
	}
}

func TestSecondGeofenceOfATemporaryConfiguration(t *testing.T) {
	t.Parallel()
	r := serve(t, rights+"reporting: {}\n")
	ana, desk, wall := r.radio("ana"), r.agent("desk"), r.agent("wall").subscribe(subscribeTo(0, "ana"))
	wall.told("ana ok")
	desk.send(temporarily("", twoFences, "ana"))
	ana.knowsOnlyTheStandard()
	has(t, ana.configured().Body, "area-distance")
	ana.send(fired("area-distance", 2000))
	same(t, eventsIn(wall.told("ana 2000")), "area-distance", "depot")
}

func TestAPositionFromBeforeATriggerIsNoSideOfItsArea(t *testing.T) {
	t.Parallel()
	r := serve(t, rights+"reporting: {}\n")
	ana, desk := r.radio("ana"), r.agent("desk")
	ana.send(report(aged(2000, 20*time.Hour)))
	desk.orders(triggerOn(twoFences, "ana"), "ana ok")
	ana.configured()
	ana.send(fired("area-start", 5000))
	ana.send(emergency(at(5001)))
	lacks(t, desk.told("ana 5001 emergency").Body, "left-depot")
}
