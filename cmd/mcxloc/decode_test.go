package main

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"
)

const sampleFolder = "../../testdata/samples/"

// madeUpAnswer has no fault but its pasting.
const madeUpAnswer = `    SIP/2.0 403 Forbidden
    Via: SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK1
    From: <sip:ana@mc.example.org>;tag=1
    To: <sip:lms@mc.example.org>;tag=2
    Call-ID: pasted
    CSeq: 1 MESSAGE
    Content-Length: 7
`

func TestDecodeGivesDegreesInJSON(t *testing.T) {
	var object struct{ Latitude, Longitude float64 }
	c := start(t, "decode --json", sampleFolder+"report-lone-body.sip").exits(0)
	if err := json.Unmarshal([]byte(c.stdout.String()), &object); err != nil {
		t.Fatal(err)
	}
	if math.Abs(object.Latitude-43.263) > 3e-5 || math.Abs(object.Longitude+2.935) > 3e-5 {
		t.Errorf("got %+v", object)
	}
}

func TestDecodeExitCodes(t *testing.T) {
	deviating := sampleFolder + "report-flat-dialect.xml"
	start(t, "decode", deviating).exits(0).prints("DEVIATION")
	start(t, "decode --strict", deviating).exits(1).says("deviations in 1 of 1 message")
	start(t, "decode --strict", writeFile(t, "mail", madeUpAnswer)).exits(0).prints("403 Forbidden", "lines end in LF", "says 7 bytes")
	start(t, "decode", writeFile(t, "broken", "<location-info><Report>")).exits(1).says("not well-formed")
	start(t, "decode", writeFile(t, "prose", "hello")).exits(1).says("prose: it is no capture")
	start(t, "decode no-such-file", deviating).exits(1).says("no-such-file: no such file").prints("latitude")
	start(t, "decode --strict --user nobody", deviating).exits(1).says("the filters leave nothing")
	start(t, "decode").exits(2)
	start(t, "decode --json --brief", deviating).exits(2)
}

func TestDecodeReadsStandardInput(t *testing.T) {
	file, err := os.Open(sampleFolder + "report-no-fix.xml")
	if err != nil {
		t.Fatal(err)
	}
	stdin := os.Stdin
	defer func() { os.Stdin, _ = stdin, file.Close() }()
	os.Stdin = file
	start(t, "decode --brief -").exits(0).printed("#1    line 1  report  no position, answers r1")
}

func TestDecodeKeepsAPeersTextFromTheTerminal(t *testing.T) {
	path := writeFile(t, "answer", strings.Replace(madeUpAnswer, "Forbidden", "No\x1b[2J\u009b\u202e", 1)+madeUpAnswer)
	for _, form := range []string{"decode", "decode --brief", "decode --json"} {
		if text := start(t, form, path).exits(0).prints("[2J").stdout.String(); strings.ContainsAny(text, "\x1b\u009b\u202e") {
			t.Errorf("%s: %q", form, text)
		}
	}
}

func TestDecodeFiltersAndSumsUpBySender(t *testing.T) {
	faulty := strings.NewReplacer("pasted", "other", ";tag=2", "", "403 Forbidden", "200 OK").Replace(madeUpAnswer)
	path := writeFile(t, "log", strings.Replace(madeUpAnswer, "403 Forbidden", "202 Accepted", 1)+faulty+faulty)
	start(t, "decode --brief --strict --call-id pasted", path).exits(0).printed("#1    line 1  202 Accepted")
	start(t, "decode --brief --faults", path).exits(0).printed(
		"#2    line 8  200 OK  [1 deviation]",
		"#3    line 15  200 OK  [1 deviation]",
		"",
		"3 messages: 2 with deviations, 0 unreadable, 0 refusals",
		"From sip:lms@mc.example.org",
		"  DEVIATION  To: has no tag (RFC 3261 8.2.6.2)  (#2 and 1 more)")
}
