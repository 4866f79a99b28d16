package xmlschema

import (
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestEncodings(t *testing.T) {
	body := edited("<CurrentLocation>", "<TriggerId>marché</TriggerId><CurrentLocation>")
	want := with(inParis(), func(r *Report) { r.Triggers = []TriggerID{"marché"} })
	for name, c := range map[string]struct {
		declared string
		encoding encoding.Encoding
	}{
		"UTF-8 with a mark":              {"UTF-8", unicode.UTF8BOM},
		"UTF-16LE with a mark":           {"UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		"UTF-16BE with a mark":           {"UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		"UTF-16LE":                       {"UTF-16LE", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		"UTF-16BE":                       {"UTF-16BE", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		"UTF-16 that calls itself UTF-8": {"UTF-8", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		"ISO-8859-1":                     {"ISO-8859-1", charmap.ISO8859_1},
	} {
		t.Run(name, func(t *testing.T) {
			encoded, err := c.encoding.NewEncoder().String(`<?xml version="1.0" encoding='` + c.declared + `'?>` + body)
			assertEqual(t, err, nil)
			assertReads(t, encoded, want)
		})
	}
}

func TestFaultyDeclarations(t *testing.T) {
	assertReads(t, `<?xml version="1.0" encoding="utf-16"?>`+edited(), inParis(),
		"location-info: the XML declaration says UTF-16, and the bytes are UTF-8")
	assertReads(t, "\r\n"+declaration+edited(), inParis(), "location-info: white space precedes the XML declaration")
	assertReads(t, "\r\n"+edited(), inParis())
}

func TestEncodingIsNotGuessed(t *testing.T) {
	assertRefused(t, reportXML("<TriggerId>march\xe9</TriggerId>"), ErrInvalid, "invalid UTF-8")
	assertRefused(t, `<?xml version="1.0" encoding="EBCDIC"?>`+reportXML(""), ErrInvalid, "unknown encoding")
}
