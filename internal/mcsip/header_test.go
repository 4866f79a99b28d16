package mcsip

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func header(text string) (h sip.Header) {
	for line := range strings.SplitSeq(text, "\n") {
		name, value, _ := strings.Cut(line, ": ")
		h = append(h, sip.Field{Name: name, Value: value})
	}
	return h
}

func TestServiceOf(t *testing.T) {
	t.Parallel()
	const icsi = "urn:urn-7:3gpp-service.ims.icsi."
	for _, c := range []struct {
		text string
		want xmlschema.Service
	}{
		{"Subject: icsi.mcdata", xmlschema.MCPTT},
		{"P-Preferred-Service: " + icsi + "MCDATA.sds", xmlschema.MCData},
		{"P-Preferred-Service: " + icsi + "mcdata\nP-Asserted-Service: " + icsi + "mcvideo", xmlschema.MCVideo},
		{"Accept-Contact: *;audio\nAccept-Contact: *;+g.3gpp.mcvideo;require;explicit", xmlschema.MCVideo},
		{`Contact: <sip:ana@h>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcdata"`, xmlschema.MCData},
	} {
		if got := ServiceOf(header(c.text)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestHeaderFor(t *testing.T) {
	t.Parallel()
	for want, got := range map[string]sip.Header{
		"P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcdata\n" +
			"Accept-Contact: *;+g.3gpp.mcdata;require;explicit": HeaderFor(xmlschema.MCData, xmlschema.LMCToLMS, &xmlschema.Report{}),
		"P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt\n" +
			`Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit`: HeaderFor(
			xmlschema.MCPTT, xmlschema.LMSToLMC, &xmlschema.Request{}),
	} {
		if !slices.Equal(got, header(want)) {
			t.Errorf("got %q, want:\n%s", got, want)
		}
	}
}
