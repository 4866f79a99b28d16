package xmlschema

import (
	"slices"
	"strings"
	"testing"
)

func inEmergency(body string) string { return strings.Replace(body, "NonEmergency", "Emergency", 1) }

func TestBadOptionalValueCostsOnlyItself(t *testing.T) {
	beside := func(element string) string { return edited(latitudeXML, latitudeXML+`<anyExt>`+element+`</anyExt>`) }
	before := func(element string) string { return edited(parisXML, element+parisXML) }
	inExt := func(element string) string { return edited("</anyExt>", element+"</anyExt>") }
	code := func(name, text string) string {
		return `<` + name + `><onebyteunsignedhalfrange>` + text + `</onebyteunsignedhalfrange></` + name + `>`
	}
	for _, c := range []struct{ body, cause string }{
		{beside(code("horizontalaccuracy", "200")), "onebyteunsignedhalfrange: the value must be a whole number from 0 to 127"},
		{beside(code("verticalaccuracy", "-1")), "onebyteunsignedhalfrange: the value must be a whole number from 0 to 127"},
		{beside(`<altitude><twobytes>32768</twobytes></altitude>`), "twobytes: the value must be a whole number from -32768 to 32767"},
		{beside(`<altitude type="Encrypted"/>`), "altitude: type is Encrypted, but EncryptedData is missing"},
		{before(`<MbmsSaId><SaId>65536</SaId></MbmsSaId>`), "SaId: the value must be a whole number from 0 to 65535"},
		{before(`<MbsfnArea><MbsfnAreaId>256</MbsfnAreaId></MbsfnArea>`), "MbsfnAreaId: the value must be a whole number from 0 to 255"},
		{inExt(`<CL_BearingAndSpeed><BearingAndSpeed>305A</BearingAndSpeed></CL_BearingAndSpeed>`), "BearingAndSpeed: the value must be 14 hex digits"},
		{inExt(`<CL_5GMbsfsaArea><anyExt><NR5GMbsfsaAreaId>1</NR5GMbsfsaAreaId></anyExt></CL_5GMbsfsaArea>`), "NR5GMbsfsaAreaId: the value must be 6 hex digits"},
		{edited("</Report>", `<requester`+ownNS+` alias="a"/></Report>`), "requester: attribute id is missing"},
	} {
		t.Run(c.cause, func(t *testing.T) {
			assertReads(t, c.body, inParis(), c.cause+", ignored")
			assertEqual(t, named(mustRead(t, inEmergency(c.body)).Ignored), []string{c.cause + ", ignored"})
		})
	}
	for _, text := range []string{"01/03/2026", "9999-12-31T23:00:00-02:00"} {
		assertReads(t, edited("2026-03-01T09:30:00Z", text), &Report{Location: Location{Point: &paris}},
			"locTimestamp: the value must be a time such as 2026-03-01T09:30:00Z, ignored")
	}
}

func TestEmergencyOutlivesBadCoordinatesAndLimits(t *testing.T) {
	const cell = `<NeighbouringEcgi><Ecgi>` + someECGI + `</Ecgi></NeighbouringEcgi>`
	body := edited("4553932", "99999999", "<CurrentCoordinate>", cell+"<CurrentCoordinate>")
	assertRefused(t, body, ErrInvalid, "from 0 to 16777215")
	assertReads(t, inEmergency(body), &Report{Emergency: true, Location: Location{Time: morning, NeighbouringECGIs: []ECGI{someECGI}}},
		"threebytes: the value must be a whole number from 0 to 16777215, ignored")

	for _, body := range []string{
		edited(parisXML, strings.Repeat(cell, maxRepeats+1)+parisXML),
		edited("<CurrentLocation>", strings.Repeat("<TriggerId>t</TriggerId>", maxRepeats+1)+"<CurrentLocation>"),
		edited("</anyExt>", "<FunctionalAlias>"+strings.Repeat("a", maxText+1)+"</FunctionalAlias></anyExt>"),
	} {
		assertRefused(t, body, ErrLimit, "")
		reading := mustRead(t, inEmergency(body))
		assertEqual(t, reading.Document.(*Report).Location.Point, &paris)
		assertEqual(t, []int{len(reading.Ignored), len(reading.Deviations)}, []int{1, 0})
	}
}

func TestUnreadCoordinateIsNeverSilent(t *testing.T) {
	both := func(content string) string { return coordinateXML(flatXML(content, content)) }
	for want, body := range map[string]string{
		"code: unknown element, ignored":                              both(`<code>1</code>`),
		"longitude: holds no threebytes, ignored":                     both(`<degrees xmlns="urn:vendor">1</degrees>`),
		"threebytes: is empty, ignored":                               both(`<threebytes/>`),
		"CurrentCoordinate: holds no longitude and latitude, ignored": coordinateXML(`48.8584 2.2945`),
		"Position: unknown element, ignored":                          edited("CurrentCoordinate", "Position"),
		"Point: unknown element, ignored":                             setXML(`<anyExt><Point>` + longitudeXML + latitudeXML + `</Point></anyExt>`),
	} {
		reading := mustRead(t, body)
		if !slices.Contains(named(reading.Ignored), want) || reading.Document.(*Report).Location.HasPosition() {
			t.Errorf("%q is not among %q", want, reading.Ignored)
		}
	}
}
