package xmlschema

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"

	"github.com/mcxloc/mcxloc/internal/testkit/schematest"
)

const noAreas = `<GeographicalAreaChange/>`

func mustRead(t tester, body string) Reading {
	t.Helper()
	reading, err := Read("", []byte(body))
	if err != nil {
		t.Fatalf("Read: %v\n%.2000s", err, body)
	}
	return reading
}

// named gives each finding as "element: reason".
func named(findings []Deviation) (list []string) {
	for _, d := range findings {
		list = append(list, d.String()[strings.LastIndex(d.Place, "/")+1:])
	}
	return list
}

func paramsXML(service, params string) string {
	return strings.ReplaceAll(`<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>`+params+`</mcptt-Params></mcpttinfo>`, "mcptt", service)
}

func TestRequestTypeStandsWhereEachServiceHasIt(t *testing.T) {
	const status, binding = "functional-alias-status-determination", "fa-group-binding-req"
	const about = `<mcptt-request-uri type="Normal"><mcpttURI>` + ana + `</mcpttURI></mcptt-request-uri>`
	for _, c := range []struct {
		service       Service
		value, params string
	}{
		{MCPTT, status, about + `<anyExt><request-type>` + status + `</request-type></anyExt>`},
		{MCData, status, `<request-type>` + status + `</request-type>` + about},
		{MCVideo, binding, about + `<anyExt><request-type>` + binding + `</request-type></anyExt>`},
		{MCVideo, status, about + `<anyExt><request-type` + ownNS + `>` + status + `</request-type></anyExt>`},
	} {
		assertWireForm(t, paramsXML(c.service.String(), c.params), &Info{Service: c.service, RequestURI: ana, RequestType: c.value})
	}
	inExt := `<anyExt><request-type>` + status + `</request-type></anyExt>`
	assertReads(t, paramsXML("mcdata", inExt), &Info{Service: MCData, RequestType: status})
	assertReads(t, paramsXML("mcvideo", inExt), &Info{Service: MCVideo, RequestType: status},
		"request-type: the value is not a request type of mcvideo")
}

func TestAltitudeWithoutAPositionNeedsNoCoordinate(t *testing.T) {
	assertWireForm(t, setXML(`<anyExt><altitude type="Normal"><twobytes>35</twobytes></altitude></anyExt>`),
		&Report{Location: Location{Altitude: new(int16(35))}})
}

func TestSeveralFlowsInOneDocument(t *testing.T) {
	one := `<Report ReportType="NonEmergency"><CurrentLocation>` + parisXML + morningXML + `</CurrentLocation></Report>`
	flows := &Flows{Reports: []*Report{inParis(), inParis()}, Requests: []*Request{{ID: "q"}}}
	assertWireForm(t, infoXML(one+one+`<Request RequestId="q"/>`), flows)
	assertEqual(t, FlowsIn(flows), []Document{inParis(), inParis(), &Request{ID: "q"}})
	assertRefused(t, infoXML(strings.Repeat(one, maxReports+1)), ErrLimit, "reports")
	_, err := Release17.Marshal(flows)
	assertFault(t, err, ErrInvalid, "Rel-17 has room for one flow")

	ofAna := with(inParis(), func(r *Report) { r.User = ana })
	one = strings.Replace(one, "<CurrentLocation>", "<mcptt-reporting-uri>"+ana+"</mcptt-reporting-uri><CurrentLocation>", 1)
	assertReads(t, ownXML("notification", "", infoXML(one+one)), &Notification{Reports: []*Report{ofAna, ofAna}})
}

// lawfulOddities fit the schema, and look wrong.
func lawfulOddities() map[string]string {
	const tick = `<PeriodicReport TriggerId="p">5</PeriodicReport>`
	enter := func(id string) string {
		return `<EnterSpecific5GTrackingArea TriggerId="` + id + `">00A1</EnterSpecific5GTrackingArea>`
	}
	rat := func(id string) string {
		return `<RatTypeChange><AnyRatTypeChange TriggerId="` + id + `"/></RatTypeChange>`
	}
	before := func(element string) string { return edited(parisXML, element+parisXML) }
	return map[string]string{
		"no type":                     edited(` type="Normal"`, ""),
		"a repeated 5G tracking area": criteriaXML(noAreas + `<anyExt><NR5GTrackingAreaChange>` + enter("a") + enter("b") + `</NR5GTrackingAreaChange></anyExt>`),
		"a repeated group in anyExt":  criteriaXML(noAreas + `<anyExt>` + rat("a") + rat("b") + `</anyExt>`),
		"one TriggerId twice":         criteriaXML(tick + noAreas + `<anyExt>` + tick + `</anyExt>`),
		"a later release's trigger":   criteriaXML(noAreas + `<anyExt><Future><Any TriggerId="f"/></Future></anyExt>`),
		"a signed area code":          criteriaXML(`<MbmsSaChange><EnterSpecificMbmsSa TriggerId="s">+7</EnterSpecificMbmsSa></MbmsSaChange>` + noAreas),
		"an empty RequestId":          infoXML(`<Request RequestId=""/>`),
		"an empty cell":               before(`<CurrentServingEcgi/>`),
		"a cell that holds an area":   before(`<CurrentServingEcgi><SaId TriggerId="">7</SaId></CurrentServingEcgi>`),
		"empty coordinates":           coordinateXML(`<longitude/><latitude/>`),
		"a repeated timestamp":        edited("</anyExt>", `<locTimestamp>2026-03-01T09:31:00Z</locTimestamp></anyExt>`),
		"the end of a day":            edited("T09:30:00", "T24:00:00"),
		"ReportId":                    edited("<Report ", `<Report ReportId="q" `),
		"another 3GPP namespace":      edited("<anyExt>", `<m:FunctionalAlias xmlns:m="urn:3gpp:ns:other:1.0">a</m:FunctionalAlias><anyExt>`),
		"other procedures' parameters": paramsXML("mcptt", `<session-type>private</session-type><mc-org>a</mc-org>`+
			`<gw-mcptt-usage>true</gw-mcptt-usage><anyExt><group-geo-area-ind>true</group-geo-area-ind></anyExt>`),
		"an identity as a string": paramsXML("mcvideo", `<mcptt-request-uri><mcpttString>a</mcpttString></mcptt-request-uri>`),
	}
}

func TestWhatFitsTheSchemaIsNoDeviation(t *testing.T) {
	for name, body := range lawfulOddities() {
		t.Run(name, func(t *testing.T) { assertEqual(t, mustRead(t, body).Deviations, nil) })
	}
	assertEqual(t, mustRead(t, lawfulOddities()["an identity as a string"]).Document, Document(&Info{Service: MCVideo, RequestURI: "a"}))
	assertEqual(t, mustRead(t, lawfulOddities()["the end of a day"]).Document.(*Report).Location.Time, time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC))
}

func TestMissingAreaGroupIsANote(t *testing.T) {
	reading := mustRead(t, criteriaXML(""))
	assertEqual(t, reading.Deviations, nil)
	assertEqual(t, named(reading.Notes), []string{"TriggeringCriteria: GeographicalAreaChange is missing, and is needed even if empty"})
}

// writtenBodies are the 3GPP bodies of made-up documents of every kind. Their URIs are arbitrary text, so they are replaced.
func writtenBodies(t *testing.T, release Release) (bodies []string) {
	docs := []Document{fullReport(), fullConfiguration()}
	for _, service := range services {
		docs = append(docs, examples(service, 25)...)
	}
	for _, doc := range docs {
		text, err := release.Marshal(doc)
		if err != nil && !strings.Contains(err.Error(), "Rel-17 has") {
			t.Fatal(err)
		}
		for _, body := range schematest.BodiesIn(string(text)) {
			root := rootOf(t, body)
			for _, e := range root.FindElements("//*") {
				if e.Tag == "FunctionalAlias" || len(e.Child) == 1 && len(e.ChildElements()) == 0 && strings.HasSuffix(strings.ToLower(e.Tag), "uri") {
					e.SetText(ana)
				}
			}
			bodies = append(bodies, textOf(t, root))
		}
	}
	return bodies
}

func textOf(t *testing.T, root *etree.Element) string {
	text, err := etree.NewDocumentWithRoot(root.Copy()).WriteToString()
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestWhatIsWrittenFitsTheNormativeSchema(t *testing.T) {
	schematest.Require(t)
	for release, schema := range map[Release]schematest.Schema{Release17: schematest.Rel17, Release18: schematest.Rel18} {
		bodies := writtenBodies(t, release)
		t.Logf("Rel-%s: %d bodies", release, len(bodies))
		schematest.AssertValid(t, schema, bodies)
	}
}

// mutations returns the document with each small change to each element.
func mutations(t *testing.T, body string) (bodies []string) {
	original := rootOf(t, body)
	ext := func(parent *etree.Element) *etree.Element {
		if found := parent.SelectElement("anyExt"); found != nil {
			return found
		}
		return parent.CreateElement("anyExt")
	}
	for i := range original.FindElements(".//*") {
		for _, change := range []func(e, parent *etree.Element){
			func(e, parent *etree.Element) { parent.RemoveChild(e) },
			func(e, parent *etree.Element) { parent.InsertChildAt(e.Index(), e.Copy()) },
			func(e, parent *etree.Element) { parent.InsertChildAt(0, e) },
			func(e, parent *etree.Element) { ext(parent).AddChild(e.Copy()) },
			func(e, parent *etree.Element) { parent.RemoveChild(e); ext(parent).AddChild(e) },
			func(e, _ *etree.Element) { e.Attr = nil },
			func(e, _ *etree.Element) { e.Child = nil },
			func(e, _ *etree.Element) { e.Tag = strings.ToUpper(e.Tag) },
			func(e, _ *etree.Element) { e.CreateAttr("other", "1") },
			func(e, _ *etree.Element) { ext(e).CreateElement("Future") },
			func(e, _ *etree.Element) { e.CreateElement("Own").CreateAttr("xmlns", "urn:vendor") },
		} {
			root := original.Copy()
			e := root.FindElements(".//*")[i]
			change(e, e.Parent())
			bodies = append(bodies, textOf(t, root))
		}
	}
	return bodies
}

func TestStrictAgreesWithTheNormativeSchema(t *testing.T) {
	schematest.Require(t)
	var bodies []string
	for _, body := range lawfulOddities() {
		bodies = append(bodies, body)
	}
	schematest.AssertValid(t, schematest.Rel18, bodies)

	standard := with(fullReport(), func(r *Report) {
		*r = Report{ID: r.ID, Triggers: r.Triggers, User: r.User, Location: r.Location}
		r.Location.MBMSSAIs, r.Location.TimeOfReceipt = r.Location.MBMSSAIs[:1], false
	})
	bodies = nil
	for _, doc := range []Document{
		standard, with(fullConfiguration(), func(c *Configuration) { c.NotReporting = nil }),
		&Request{ID: "q", Refresh: true, Filter: &AreaFilter{"yard", true}},
		&Info{MCPTT, "token", ana, desk, fire, true, true, true, "urn:uuid:1", driver, driver, "fa-group-binding-req"},
	} {
		bodies = append(bodies, mutations(t, mustMarshal(t, doc))...)
	}
	valid, refused := 0, []string(nil)
	for i, complaint := range schematest.Complaints(t, schematest.Rel18, bodies) {
		if complaint != "" {
			continue
		}
		valid++
		reading, err := Read("", []byte(bodies[i]))
		if err != nil { // for what it means, and so by a lenient reader too
			refused = append(refused, err.Error()[strings.LastIndex(err.Error(), ": ")+2:])
		} else if len(reading.Deviations) > 0 {
			t.Errorf("%s\n%s", reading.Deviations, bodies[i])
		}
	}
	t.Logf("%d of %d bodies are valid, of which %d are refused: %q", valid, len(bodies), len(refused), slices.Compact(slices.Sorted(slices.Values(refused))))
	if valid-len(refused) < 500 {
		t.Errorf("only %d bodies were compared", valid-len(refused))
	}
}
