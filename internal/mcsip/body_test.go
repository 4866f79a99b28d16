package mcsip

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	locationType = "application/vnd.3gpp.mcptt-location-info+xml"
	request      = `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Request RequestId="q1"/></location-info>`
)

func multipart(typesAndTexts ...string) sip.Body {
	text := ""
	for part := range slices.Chunk(typesAndTexts, 2) {
		text += "--b\r\nContent-Type: " + part[0] + "\r\n\r\n" + part[1] + "\r\n"
	}
	return sip.Body{Type: "multipart/mixed;boundary=b", Data: []byte(text + "--b--\r\n")}
}

func TestReadSelectsPartsByType(t *testing.T) {
	t.Parallel()
	content, err := Read(multipart(
		"application/octet-stream", "\x00\x01",
		strings.ToUpper(locationType), request,
		"application/resource-lists+xml", `<resource-lists><list><entry uri="sip:ana@h"/></list></resource-lists>`,
		"application/vnd.3gpp.mcptt-info+xml", `<mcpttinfo><mcptt-Params><mcptt-client-id>c1</mcptt-client-id></mcptt-Params></mcpttinfo>`,
	), xmlschema.MCPTT)
	flow, ok := content.Flow.(*xmlschema.Request)
	if err != nil || !ok || flow.ID != "q1" || content.Profile || content.Info.ClientID != "c1" ||
		!slices.Equal(content.List, []xmlschema.URI{"sip:ana@h"}) {
		t.Errorf("got %+v, %v", content, err)
	}
}

func TestReadAppliesTheCharset(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ charset, declaration, id string }{
		{"ISO-8859-1", "", "caf\xe9"},
		{"ISO-8859-1", "", "café"}, // mislabelled
		{"koi8-r", `<?xml version="1.0" encoding="ISO-8859-1"?>`, "caf\xe9"},
	} {
		text := c.declaration + strings.Replace(request, "q1", c.id, 1)
		content, err := Read(sip.Body{Type: locationType + ";charset=" + c.charset, Data: []byte(text)}, xmlschema.MCPTT)
		if flow, ok := content.Flow.(*xmlschema.Request); !ok || flow.ID != "café" {
			t.Errorf("%q: got %+v, %v", c, content.Flow, err)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		body sip.Body
		want string
	}{
		{multipart("text/plain", "hello"), "415 "},
		{multipart(locationType, "<location-info"), "400 "},
		{multipart(locationType, request, locationType, request), "400 "},
		{multipart(locationType, strings.Repeat("<a>", 65)+strings.Repeat("</a>", 65)), "413 "},
		{multipart("application/vnd.mcxloc+xml", `<subscription interval="0"/>`), "403 Forbidden: 244 "},
		{multipart("application/vnd.3gpp.mcdata-info+xml", `<mcdatainfo><mcdata-Params><mcdata-access-token type="Encrypted"/>`+
			`</mcdata-Params></mcdatainfo>`), "403 Forbidden: 140 unable to decrypt XML content"},
	} {
		_, err := Read(c.body, xmlschema.MCData)
		if refusal, ok := errors.AsType[*sip.Refusal](err); !ok || !strings.HasPrefix(refusal.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.body.Data, err, c.want)
		}
	}
}

func TestWriteChecksTheHop(t *testing.T) {
	t.Parallel()
	report := &xmlschema.Report{ID: "q1", User: "sip:ana@h", Reporter: xmlschema.Reporter{Label: "cab"}}
	if _, err := Write(xmlschema.LMSToMCS, report); err == nil {
		t.Error("a UE label is written for an MC service server")
	}
	if body, err := Write(xmlschema.LMCToLMS, report); err != nil || body.Type != locationType {
		t.Errorf("got %s, %v; want the report alone", body.Type, err)
	}
}
