package msserver

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// withLMS starts a server whose LMS is a literal peer.
func withLMS(t *testing.T) (*rig, *party) {
	lms := &party{Peer: siptest.New(t, "tcp"), name: "lms"}
	lms.rig = newRig(t, func(r *rig) { equal(t, r.config.LMS.Address.UnmarshalText([]byte(lms.Address())), nil) })
	return lms.rig, lms
}

var fireGroup = xmlschema.Targets{Groups: []xmlschema.URI{"sip:fire@mc.example.org"}}

// asking gives the users and statuses that a request for the fire group ends with.
func asking(ctx context.Context, u lmsUser) <-chan string {
	result := make(chan string, 1)
	go func() {
		var users []xmlschema.URI
		statuses, err := u.Locate(ctx, Query{Targets: fireGroup, OnReport: func(r *xmlschema.Report) { users = append(users, r.User) }})
		result <- fmt.Sprint(users, statuses, err)
	}()
	return result
}

func (p *party) acceptRequest() (m *siptest.Message, requestID string) {
	m = p.Request("MESSAGE")
	m.Reply(200, "Accept: application/vnd.mcxloc+xml")
	return m, regexp.MustCompile(`RequestId="(\w+)"`).FindStringSubmatch(m.Body)[1]
}

func reportFor(requestID string) body {
	return body{"application/vnd.3gpp.mcptt-location-info+xml", `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
		<Report ReportID="` + requestID + `" ReportType="NonEmergency">
		<mcptt-reporting-uri>sip:ana@mc.example.org</mcptt-reporting-uri><CurrentLocation/></Report></location-info>`}
}

func outcomeFor(requestID string) body {
	return body{"application/vnd.mcxloc+xml", `<outcome xmlns="urn:x-mcxloc:1" id="` + requestID + `">
		<status target="sip:ben@mc.example.org" result="timeout"/></outcome>`}
}

const anaLocated = "[sip:ana@mc.example.org] [{sip:ben@mc.example.org timeout}] <nil>"

func TestServerAsksTheLMS(t *testing.T) {
	t.Parallel()
	r, lms := withLMS(t)
	result := asking(t.Context(), r.server.lmsUser)
	m, requestID := lms.acceptRequest()
	equal(t, m.Start, "MESSAGE sip:lms@mc.example.org SIP/2.0")
	equal(t, m.Header("P-Asserted-Identity"), "<sip:mcs@mc.example.org>")
	equal(t, m.Header("P-Asserted-Service"), "urn:urn-7:3gpp-service.ims.icsi.mcptt")
	contains(t, m.Body, `<entry uri="sip:fire@mc.example.org"/>`)
	equal(t, strings.Contains(m.Body, "requester"), false)

	r.party("ana").ask("MESSAGE", 403, reportFor(requestID))
	lms.ask("MESSAGE", 481, reportFor("another"))
	lms.ask("MESSAGE", 200, reportFor(requestID))
	lms.ask("MESSAGE", 200, outcomeFor(requestID))
	equal(t, <-result, anaLocated)
}

func TestLocatorTakesWhatTheServerRefuses(t *testing.T) {
	t.Parallel()
	r, lms := withLMS(t)
	locator, err := OpenLocator(t.Context(), r.config, zerolog.Nop())
	equal(t, err, nil)
	defer locator.Close()
	result := asking(t.Context(), locator.lmsUser)
	m, requestID := lms.acceptRequest()
	equal(t, m.Header("P-Asserted-Identity"), "<sip:mcs@mc.example.org>")

	origin := regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(m.Header("Via"))
	report := reportFor(requestID)
	siptest.NewAt(t, "tcp", "127.0.0.2:0").Ask(origin, 403, lms.head("MESSAGE", report), report.text)
	lms.Ask(origin, 405, lms.head("PUBLISH", none), "")
	for _, answer := range []body{report, outcomeFor(requestID)} {
		lms.ask("MESSAGE", 481, answer)
		lms.Ask(origin, 200, lms.head("MESSAGE", answer), answer.text)
	}
	equal(t, <-result, anaLocated)
}

func TestWithoutAnLMSNothingIsAskedOrTaken(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(r *rig) { r.config.LMS, r.config.Servers = LMS{}, []sip.Identity{id("lms")} })
	_, err := r.server.Locate(t.Context(), Query{Targets: fireGroup})
	equal(t, err, errNoLMS)
	_, err = r.server.Cancel(t.Context(), fireGroup)
	equal(t, err, errNoLMS)
	equal(t, r.server.Watch(t.Context(), Watch{Targets: fireGroup}), errNoLMS)
	_, err = OpenLocator(t.Context(), r.config, zerolog.Nop())
	equal(t, err, errNoLMS)
	r.party("lms").ask("MESSAGE", 403, reportFor("q1"))
}
