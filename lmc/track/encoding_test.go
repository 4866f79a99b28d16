package track

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

func TestEncodings(t *testing.T) {
	const text, want = "lat,lon,note\n48°30'N,-2.25,café\n", "48.5,-2.25"
	in := func(e encoding.Encoding, text string) string {
		encoded, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	readings := []reading{
		{"UTF-16LE", in(utf16LE, text), want},
		{"UTF-16BE", in(utf16BE, text), want},
		{"Windows-1252", in(charmap.Windows1252, text), want},
		{"CR", strings.ReplaceAll(text, "\n", "\r"), want},
		{"CR CR LF", strings.ReplaceAll(text, "\n", "\r\r\n") + "\x1a", want},
		{"typeset", "lat,lon\n\u00a0４８．５,\u22122.25\u200b\n", want},
		{"declared", in(charmap.CodePage850, `<?xml version="1.0" encoding="IBM850"?><gpx><wpt lat="48.5°" lon="-2.25"/></gpx>`), want},
		{"wrongly declared", `<?xml version="1.0" encoding="UTF-16"?><gpx><wpt lat="48.5" lon="-2.25"/></gpx>`, want},
		{"other code page", in(charmap.Macintosh, text), "error: line 2: the latitude"},
	}
	for _, bom := range byteOrderMarks {
		readings = append(readings, reading{"mark", bom.mark + in(bom.encoding, text), want})
	}
	checkReadings(t, ReadOptions{}, readings)
	checkReadings(t, ReadOptions{Encoding: "macintosh"}, []reading{{"option", in(charmap.Macintosh, text), want}})
	checkReadings(t, ReadOptions{Encoding: "morse"}, []reading{{"unknown", text, `error: --encoding "morse" is unknown`}})
}
