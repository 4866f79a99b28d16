package mcsip

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// A seed's coordinates are these, so that one which is quoted shows.
const (
	seedLongitude = "7654321"
	seedLatitude  = "43.2109"
)

// quotedCoordinate matches one that stands alone: a mutation may also put it into an element's name.
var quotedCoordinate = regexp.MustCompile(`[ "](` + seedLongitude + `|` + regexp.QuoteMeta(seedLatitude) + `)`)

func FuzzRead(f *testing.F) {
	report := func(longitude, latitude string) string {
		return `<location-info><Report ReportType="Emergency"><CurrentLocation><CurrentCoordinate><longitude>` + longitude +
			`</longitude><latitude>` + latitude + `</latitude></CurrentCoordinate></CurrentLocation></Report></location-info>`
	}
	for _, body := range []sip.Body{
		{Type: locationType, Data: []byte(report(seedLongitude, "1"))},
		{Type: locationType + ";charset=latin1", Data: []byte(strings.Replace(request, "q1", "caf\xe9", 1))},
		multipart("application/octet-stream", "\x00", locationType, report("2", seedLatitude)),
		multipart("application/resource-lists+xml", `<resource-lists><list><entry uri="sip:ana@h"/></list></resource-lists>`, locationType, request),
		multipart("application/vnd.3gpp.mcptt-info+xml", `<mcpttinfo><mcptt-Params><mcptt-client-id type="Encrypted"/></mcptt-Params></mcpttinfo>`),
		multipart("application/vnd.mcxloc+xml", `<subscription interval="0"><targets><user id="sip:ana@h"/></targets></subscription>`),
	} {
		f.Add(body.Type, body.Data)
	}
	answers := []sip.Status{sip.StatusBadRequest, sip.StatusForbidden, sip.StatusTooLarge, sip.StatusUnsupportedMedia}
	f.Fuzz(func(t *testing.T, contentType string, data []byte) {
		content, err := Read(sip.Body{Type: contentType, Data: data}, xmlschema.MCVideo)
		if err != nil {
			if refusal, ok := errors.AsType[*sip.Refusal](err); !ok || !slices.Contains(answers, refusal.Status) || refusal.Cause == "" {
				t.Fatalf("not an answer to send: %v", err)
			}
			return
		}
		if len(content.Deviations) > maxDeviations {
			t.Fatalf("%d deviations", len(content.Deviations))
		}
		for _, d := range content.Deviations {
			if d.Place == "" || d.Reason == "" || strings.ContainsAny(d.String(), "\r\n") || quotedCoordinate.MatchString(d.String()) {
				t.Fatalf("not fit for a log: %q", d)
			}
		}
		if content.Flow != nil {
			expectCleanRelay(t, content.Flow)
		}
	})
}

// expectCleanRelay demands that a strict peer takes whatever can be written of a flow, in whatever dialect it came.
func expectCleanRelay(t *testing.T, flow xmlschema.Document) {
	data, err := xmlschema.Marshal(flow)
	if err != nil {
		return
	}
	again, err := Read(sip.Body{Type: string(flow.MediaType()), Data: data}, xmlschema.MCPTT)
	if err != nil || again.Strict() != nil {
		t.Fatalf("%v, %v in:\n%s", err, again.Strict(), data)
	}
}
