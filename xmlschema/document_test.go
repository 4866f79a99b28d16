package xmlschema

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func configurationOf(doc Document) *Configuration {
	switch d := doc.(type) {
	case *Configuration:
		return d
	case *ReportingTrigger:
		return d.Configuration
	case *TriggerOverride:
		return d.Configuration
	case *TemporaryConfiguration:
		return d.Configuration
	}
	return nil
}

// sortTriggers undoes the one change that writing makes to a valid document: triggers go in the schema's order.
func sortTriggers(doc Document) Document {
	c := configurationOf(doc)
	if c == nil {
		return doc
	}
	byID := func(a, b Trigger) int { return cmp.Compare(a.ID, b.ID) }
	slices.SortFunc(c.Triggers, byID)
	slices.SortFunc(c.EmergencyTriggers, byID)
	if c.NotReporting != nil {
		slices.SortFunc(c.NotReporting.Triggers, byID)
	}
	return doc
}

func TestRoundTrip(t *testing.T) {
	for name, draw := range drawers {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			doc := draw(gen{t, rapid.SampledFrom(services).Draw(t, "service")})
			body := mustMarshal(t, doc)
			if strings.ContainsAny(body, "\r\n") {
				t.Fatalf("a line break, which some peers take for the end of a part:\n%s", body)
			}
			assertEqual(t, doc.MediaType().Known(), true)
			read, deviations := mustParse(t, body)
			assertEqual(t, sortTriggers(read), sortTriggers(doc))
			assertEqual(t, deviations, nil)
		}))
	}
}

func TestEveryRootIsGenerated(t *testing.T) {
	written := map[string]bool{}
	for _, service := range services {
		for _, doc := range examples(service, 1) {
			written[rootOf(t, mustMarshal(t, doc)).Tag] = true
		}
	}
	for root := range rootReaders {
		if !written[root] {
			t.Errorf("no generator writes %s", root)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	const report = `<Report ReportType="Emergency"/>`
	for _, c := range []struct{ body, cause string }{
		{`<html/>`, "unknown root element"},
		{`<anyExt/>`, "unknown root element"},
		{infoXML(""), "holds no Configuration, Request or Report"},
		{infoXML(`<Report/>`), "attribute ReportType is missing"},
		{infoXML(`<Report ReportType="Urgent"/>`), "must be one of Emergency, NonEmergency"},
		{infoXML(`<Request RequestId="1" refresh="yes"/>`), "must be true or false"},
		{infoXML(`<Configuration ConfigScope="Part"/>`), "must be one of Full, Update"},
		{infoXML(`<Configuration><not-reporting/></Configuration>`), "attribute store is missing"},
		{coordinateXML(longitudeXML), "latitude is missing"},
		{coordinateXML(latitudeXML), "longitude is missing"},
		{criteriaXML(`<EnterSpecificAreaType><GeographicalArea><EllipsoidArcArea/></GeographicalArea></EnterSpecificAreaType>`),
			"Center is missing"},
		{criteriaXML(`<EnterSpecificAreaType><GeographicalArea><PolygonArea><Corner/></PolygonArea></GeographicalArea>` +
			`</EnterSpecificAreaType>`), "needs a longitude and a latitude"},
		{ownXML("subscription", ``, anaXML), "attribute interval is missing"},
		{ownXML("subscription", `interval="-1"`, anaXML), "from 0 to 2147483647"},
		{ownXML("notification", ``, infoXML("")), "Report is missing"},
		{ownXML("history-status", `id="1"`, ""), "attribute count is missing"},
		{ownXML("history-report", `id="1"`, ""), "attribute seq is missing"},
		{ownXML("history-cancel-response", `id="1"`, ""), "target is missing"},
		{ownXML("trigger-override", `id="1"`, anaXML+infoXML(report)), "where a Configuration is needed"},
		{ownXML("temporary-configuration", `id="1"`, anaXML+`<Configuration/>`), "belongs in location-info"},
		{`<resource-lists><list><entry/></list></resource-lists>`, "attribute uri is missing"},
		{`<filter-set><filter><what><include>//other</include></what></filter></filter-set>`, "selects no known type"},
		{`<filter-set><filter><what><include>` + tuplePath + `a"]</include><include>` + tuplePath +
			`b"]</include></what></filter></filter-set>`, "selects a second tuple"},
	} {
		t.Run(c.cause, func(t *testing.T) { assertRefused(t, c.body, ErrInvalid, c.cause) })
	}
}
