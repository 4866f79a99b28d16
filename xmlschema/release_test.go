package xmlschema

import (
	"strings"
	"testing"
	"time"
)

func inRelease17(t *testing.T, doc Document) string {
	t.Helper()
	body, err := Release17.Marshal(doc)
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimPrefix(string(body), declaration)
}

func TestRelease17NamesTheUserInTheForeignElement(t *testing.T) {
	report := with(inParis(), func(r *Report) {
		r.User, r.Reporter.Users = ana, []User{{ID: ben}, {ID: ana, Alias: driver}}
		r.Location.ServingNCGI, r.Location.Velocity = someNCGI, new(VelocityOf(90, 10))
	})
	assertEqual(t, inRelease17(t, report), `<location-info`+locationNS+` xmlns:x="urn:x-mcxloc:1"><Report ReportType="NonEmergency">`+
		`<CurrentLocation>`+parisXML+morningXML+`</CurrentLocation>`+
		`<x:reporter><x:user id="`+ana+`" alias="`+driver+`"/><x:user id="`+ben+`"/></x:reporter></Report></location-info>`)
	assertEqual(t, report.Reporter.Users[0].ID, ben)

	report.Reporter = Reporter{}
	assertEqual(t, mustRead(t, inRelease17(t, report)).Document.(*Report).Reporter, byAna)
}

func TestRelease17AsksForNoLaterElement(t *testing.T) {
	area := with(yard(), func(a *Area) { a.InnerBorderWidth = new(uint8(5)) })
	body := inRelease17(t, &Configuration{
		NonEmergency: &Requested{ElementCoordinate | ElementVelocity | ElementServingNCGI, time.Second},
		Triggers:     []Trigger{{ID: "y", Kind: TriggerEnterArea, Area: area}},
	})
	assertReads(t, body, &Configuration{
		NonEmergency: &Requested{ElementCoordinate, time.Second}, Triggers: []Trigger{{ID: "y", Kind: TriggerEnterArea, Area: yard()}},
	})
}

func TestRelease17RefusesWhatWouldChangeItsMeaning(t *testing.T) {
	for cause, doc := range map[string]Document{
		"no room for refresh":                          &Request{ID: "q", Refresh: true},
		"no room for an area filter":                   &Request{ID: "q", Filter: &AreaFilter{Area: "y"}},
		"no room for the requester":                    &Request{ID: "q", Requester: User{ID: desk}},
		"no room for a target's UE label":              &Request{ID: "q", Targets: onlyAna},
		"AnyRatTypeChange: Rel-17 has no such trigger": &Configuration{EmergencyTriggers: []Trigger{{ID: "r", Kind: TriggerAnyRAT}}},
	} {
		_, err := Release17.Marshal(doc)
		assertFault(t, err, ErrInvalid, cause)
	}
}

func TestReleaseIsReadByNumber(t *testing.T) {
	var r Release
	assertEqual(t, r.String(), "18")
	assertEqual(t, r.UnmarshalText([]byte("17")), nil)
	assertEqual(t, r, Release17)
	assertEqual(t, r.UnmarshalText([]byte("16")).Error(), `unknown release "16": use 17, or 18 for that and any later one`)
	assertEqual(t, Release(16).Validate() != nil, true)
}
