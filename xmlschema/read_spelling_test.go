package xmlschema

import (
	"slices"
	"strings"
	"testing"
)

func TestOtherSpellingsAreReadAndNamed(t *testing.T) {
	report, configuration := mustMarshal(t, fullReport()), mustMarshal(t, fullConfiguration())
	for _, c := range []struct{ body, name, spelled string }{
		{report, "threebytes", "three-bytes"},
		{report, "twobytes", "two-bytes"},
		{report, "onebyteunsignedhalfrange", "one-byte-unsigned-half-range"},
		{report, "horizontalaccuracy", "horizontal-accuracy"},
		{report, "CurrentLocation", "current-location"},
		{report, "CurrentServingEcgi", "ServingEcgi"},
		{report, "CL_NeighbouringNcgi", "NeighbouringNcgi"},
		{report, "CL_BearingAndSpeed", "BearingAndSpeed"},
		{report, "locTimestamp", "loc-timestamp"},
		{report, "location-info", "locationinfo"},
		{configuration, "EnterSpecificAreaType", "EnterSpecificArea"},
		{configuration, "ExitSpecificAreaType", "ExitSpecificArea"},
		{configuration, "threebytes", "three-bytes"},
		{configuration, "AddaptiveTrigger", "AdaptiveTrigger"},
		{configuration, "AnyPlmnChange", "AnyPLMNChange"},
		{configuration, "minimumIntervalLength", "minimum-interval-length"},
		{configuration, "R_BearingAndSpeed", "BearingAndSpeed"},
	} {
		t.Run(c.spelled, func(t *testing.T) {
			reading := mustRead(t, strings.NewReplacer("<"+c.name, "<"+c.spelled, "</"+c.name, "</"+c.spelled).Replace(c.body))
			assertEqual(t, reading.Document, mustRead(t, c.body).Document)
			assertEqual(t, reading.Ignored, nil)
			findings := named(slices.Concat(reading.Deviations, reading.Notes))
			if want := c.spelled + ": should be spelled " + c.name; !slices.Contains(findings, want) {
				t.Errorf("%q is not among %q", want, findings)
			}
		})
	}
}

func TestShapeDirectlyInItsTrigger(t *testing.T) {
	shape := strings.NewReplacer("<GeographicalArea>", "", "</GeographicalArea>", "").Replace(yardXML)
	assertReads(t, criteriaXML(`<GeographicalAreaChange><EnterSpecificArea TriggerId="y">`+shape+`</EnterSpecificArea></GeographicalAreaChange>`),
		&Configuration{Triggers: []Trigger{{ID: "y", Kind: TriggerEnterArea, Area: yard()}}},
		"EnterSpecificArea: should be spelled EnterSpecificAreaType", "EnterSpecificArea: the shape belongs in GeographicalArea")
}

func TestUnknownTriggerDoesNotStopReporting(t *testing.T) {
	const unknown = `<GeographicalAreaChange><EnterRegion TriggerId="y"/></GeographicalAreaChange>`
	const cause = "EnterRegion: unknown element, without which the configuration would stop all reporting"
	assertRefused(t, criteriaXML(unknown), ErrInvalid, cause)
	assertRefused(t, ownXML("temporary-configuration", `id="1"`, anaXML+criteriaXML(unknown)), ErrInvalid, cause)

	reading := mustRead(t, criteriaXML(`<PeriodicReport TriggerId="p">5</PeriodicReport>`+unknown))
	assertEqual(t, named(reading.Deviations), []string{"EnterRegion: unknown element, ignored"})
	assertEqual(t, reading.Ignored, reading.Deviations)
}

func TestUnknownParameterIsADeviation(t *testing.T) {
	assertReads(t, paramsXML("mcptt", `<mcptt-target/>`), &Info{}, "mcptt-target: unknown element, ignored")
	assertReads(t, paramsXML("mcptt", `<emergencyind><mcpttBoolean>true</mcpttBoolean></emergencyind>`), &Info{Emergency: true},
		"emergencyind: should be spelled emergency-ind")
}
