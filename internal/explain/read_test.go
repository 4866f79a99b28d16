package explain

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

// All messages in these tests are made up.
const (
	head = "Via: SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK1\r\nMax-Forwards: 70\r\nFrom: \"Ana <a>\" <sip:ana@MC.example.org;x=1>;tag=1\r\n" +
		"Call-ID: c1\r\n"
	serviceHeaders = "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt\r\n" +
		`Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit` + "\r\n"
	locationType = "application/vnd.3gpp.mcptt-location-info+xml"
	openLocation = `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">`
	report       = openLocation + "\r\n" + `<Report ReportType="NonEmergency"><TriggerId>tick</TriggerId><CurrentLocation><CurrentCoordinate>` +
		`<longitude type="Normal"><threebytes>14763460</threebytes></longitude><latitude type="Normal"><threebytes>10527880</threebytes></latitude>` +
		`</CurrentCoordinate><anyExt><locTimestamp>2026-03-01T09:30:00Z</locTimestamp></anyExt></CurrentLocation></Report></location-info>`
	locate = openLocation + `<Request RequestId="q"><targets xmlns="urn:x-mcxloc:1"><user id="sip:ben@mc.example.org"/></targets></Request></location-info>`
)

func request(method, headers, mediaType, body string) string {
	return fmt.Sprintf("%s sip:lms@mc.example.org SIP/2.0\r\n%sTo: <sip:lms@mc.example.org>\r\nCSeq: 1 %[1]s\r\n%[3]sContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s",
		method, head, headers, mediaType, len(body), body)
}

func response(status, method, headers string) string {
	return "SIP/2.0 " + status + "\r\n" + head + "To: <sip:lms@mc.example.org>;tag=2\r\nCSeq: 1 " + method + "\r\n" + headers + "Content-Length: 0\r\n\r\n"
}

var (
	goodReport  = request("MESSAGE", serviceHeaders, locationType, report)
	goodRequest = request("MESSAGE", serviceHeaders, locationType, locate)
)

func TestCleanReport(t *testing.T) {
	r := Read([]byte(goodReport))
	if len(r.Locations) != 1 || r.Locations[0].User != "sip:ana@mc.example.org" || moment(r.Locations[0].Time) != "2026-03-01T09:30:00Z" ||
		rounded(r.Locations[0].Latitude, 1e4) != -22.9519 || rounded(r.Locations[0].Longitude, 1e4) != -43.2105 {
		t.Errorf("locations: %+v", r.Locations)
	}
	if len(r.Deviations)+len(r.Notes) > 0 || r.Error != "" || r.Encoding != Standard || r.CallID != "c1" {
		t.Error(flatten(r))
	}
	if !slices.Equal(r.Identities, []string{"sip:lms@mc.example.org", "sip:ana@mc.example.org"}) {
		t.Errorf("identities: %q", r.Identities)
	}
	for user, want := range map[string]bool{"ana": true, "ana@mc.example.org": true, "sip:ana@MC.example.org": true, "an": false, "": false} {
		if r.Involves(user) != want {
			t.Errorf("Involves(%q) is not %t", user, want)
		}
	}
}

func TestEachFaultIsOneDeviation(t *testing.T) {
	change := func(message, from, to string) string { return strings.Replace(message, from, to, 1) }
	for want, message := range map[string]string{
		"Max-Forwards: is missing":                 change(goodReport, "Max-Forwards: 70\r\n", ""),
		"Via: needs a branch":                      change(goodReport, "z9hG4bK", ""),
		"From: has no tag":                         change(goodReport, ";tag=1", ""),
		"CSeq: must name":                          change(goodReport, "1 MESSAGE", "1 INFO"),
		"Call-ID: occurs twice":                    change(goodReport, "Call-ID: c1", "Call-ID: c1\r\ni: c2"),
		"line 3: is not a name":                    change(goodReport, "Max-F", "oops\r\nMax-F"),
		"header: a line ends in LF":                change(goodReport, "70\r\n", "70\n"),
		"Content-Length: says":                     goodReport + "<!---->",
		"P-Preferred-Service: must be":             change(goodReport, "icsi.mcptt", "icsi.mcdata"),
		"/location-info: the media type should be": change(goodReport, locationType, "text/xml"),
		"Report: the triggering event is missing":  request("MESSAGE", "", locationType, change(report, "<TriggerId>tick</TriggerId>", "")),
		"Accept-Contact: lacks require":            change(goodRequest, ";require", ""),
		"start line: this body travels in MESSAGE": request("INFO", serviceHeaders, locationType, locate),
		"body: neither an info body":               request("MESSAGE", serviceHeaders, locationType, openLocation+`<Request RequestId="q"/></location-info>`),
		"Min-Expires: is missing":                  response("423 Interval Too Brief", "SUBSCRIBE", ""),
		"Expires: is missing":                      response("200 OK", "SUBSCRIBE", ""),
		"Warning: must be a code":                  response("400 Bad", "MESSAGE", "Warning: 399 no quotes\r\n"),
		"Warning: the code before this text":       response("403 No", "MESSAGE", "Warning: 399 h \"194 user not authorized to request location information\"\r\n"),
		"start line: this warning goes with 404":   response("403 No", "MESSAGE", "Warning: 399 h \"141 user unknown to the participating function\"\r\n"),
	} {
		r := Read([]byte(message))
		if expect(t, r, "deviation: "+want); len(r.Deviations) != 1 {
			t.Errorf("%s: %v", want, r.Deviations)
		}
	}
}

func TestPastingIsNoDeviation(t *testing.T) {
	text := strings.NewReplacer("\r\n", "\n", "Content-Length: ", "Content-Length: 1").Replace(goodReport)
	r := ReadPasted([]byte(text))
	expect(t, r, "note: lines end in LF", "note: Content-Length: says 1")
	if len(r.Deviations) > 0 || !reflect.DeepEqual(r.Fields, Read([]byte(goodReport)).Fields) {
		t.Error(flatten(r))
	}
}

func TestWhatCannotBeReadKeepsTheRest(t *testing.T) {
	expect(t, Read([]byte(strings.Replace(goodReport, "10527880", "99999999", 1))),
		"title: MESSAGE report\n", "error: /location-info/Report/CurrentLocation/CurrentCoordinate/latitude", "threebytes: 99999999", "Call-ID: c1")
	expect(t, Read([]byte(strings.Replace(report, "</TriggerId>", "</Trigger>", 1))),
		"error: XML: not well-formed: line 2 of the body: element <TriggerId> closed by </Trigger>")
	expect(t, Read([]byte("hello")), `error: line 1: "hello" starts neither`)
}

func TestAnswerIsJudgedBesideItsRequest(t *testing.T) {
	var c Conversation
	asked := Read([]byte(goodRequest))
	if _, known := c.Add(&asked, 1, time.Time{}); known || len(c.Unanswered()) != 1 {
		t.Fatal("the first request is not new and open")
	}
	refused := Read([]byte(response("403 Forbidden", "MESSAGE", "Warning: 399 h \"245 user not authorized to request location information\"\r\n")))
	if len(refused.Deviations) > 0 {
		t.Errorf("MCData's code is wrong by itself: %v", refused.Deviations)
	}
	if request, _ := c.Add(&refused, 2, time.Time{}); request.Number != 1 || len(c.Unanswered()) > 0 || !refused.Involves("ben") {
		t.Errorf("the answer is tied to %+v, and names %q", request, refused.Identities)
	}
	expect(t, refused, "must be 193 in mcptt, the service of the request")
}
