package main

import (
	"context"
	"encoding/json"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestMoment(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"2026-03-14T00:00:00Z", "2026-03-14T01:00:00.0+01:00", "2026-03-14 00:00:00", "2026-03-14t00:00z", "2026-03-14"} {
		var m moment
		if err := m.UnmarshalText([]byte(text)); err != nil || !m.Equal(time.Date(2026, 3, 14, 0, 0, 0, 0, time.UTC)) {
			t.Errorf("%s: got %v, %v", text, m, err)
		}
	}
	var m moment
	before := time.Now()
	err := m.UnmarshalText([]byte("10m"))
	if now := m.Add(10 * time.Minute); err != nil || now.Before(before) || now.After(time.Now()) {
		t.Errorf("10m: got %v, %v", m, err)
	}
	if m.UnmarshalText([]byte("-10m")) == nil {
		t.Error("a time to come is taken")
	}
}

func TestInterruptCancelsAndLeavesAWholeDocument(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	c := start(t, "lmc history ana --format geojson --start 2026-03-14T08:00 --count 9 --event far --device cab --server "+peer.Address())
	contact := regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(peer.Accept("REGISTER").Header("Contact"))
	request := peer.Accept("MESSAGE").Body
	for _, part := range []string{`count="9" start="2026-03-14T08:00:00Z"`, `label="cab"`, `<event id="far"/>`} {
		if !strings.Contains(request, part) {
			t.Errorf("%s is missing from %s", part, request)
		}
	}
	id := regexp.MustCompile(` id="\w+"`).FindString(request)
	tell := func(root, attributes, content string) {
		peer.Ask(contact, 200, `MESSAGE sip:desk@mc.example.org SIP/2.0
Via: [via]
From: <sip:lms@mc.example.org>;tag=[unique]
To: <sip:desk@mc.example.org>
Call-ID: [unique]
CSeq: 1 MESSAGE
Content-Type: application/vnd.mcxloc+xml`, "<"+root+` xmlns="urn:x-mcxloc:1"`+id+attributes+">"+full(content)+"</"+root+">")
	}
	tell("history-report", ` seq="1"`, `<reporter><user id="ana@"/></reporter><location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
		<Report ReportType="NonEmergency"><TriggerId>far</TriggerId><CurrentLocation/></Report></location-info>`)
	c.interrupt()
	if cancel := peer.Accept("MESSAGE").Body; !strings.Contains(cancel, "<history-cancel ") || !strings.Contains(cancel, id) {
		t.Errorf("got %s", cancel)
	}
	tell("history-cancel-response", "", `<status target="ana@" result="ok"/>`)
	peer.Accept("REGISTER")
	c.exits(1).prints(`"triggers":["far"]`).says("incomplete, with 1 fixes: it was cancelled")
	if !json.Valid([]byte(c.stdout.String())) || strings.Contains(c.stderr.String(), "\x1b") {
		t.Errorf("got:\n%s%s", &c.stdout, &c.stderr)
	}
}

// oneFix has a history of one fix.
type oneFix struct{ asker }

func (oneFix) History(_ context.Context, query lmc.HistoryQuery) (bool, error) {
	query.OnReports([]*xmlschema.Report{{Location: xmlschema.Location{Time: time.Date(2026, 3, 14, 8, 30, 0, 0, time.UTC)}}})
	return true, nil
}

func TestProgressMakesWayForTheOutput(t *testing.T) {
	t.Parallel()
	var screen strings.Builder
	in := &invocation{ctx: t.Context(), terminal: &screen}
	err := printHistory(in, oneFix{}, lmc.HistoryQuery{}, view.NewHistory(&screen, view.JSON, ""))
	got := regexp.MustCompile(`\{.*\}`).ReplaceAllString(strings.ReplaceAll(screen.String(), "\x1b[K", "|"), "fix")
	if err != nil || got != "|waiting for the server\r|\rfix\n|1 fixes, back to 2026-03-14 08:30:00 UTC; Ctrl-C cancels\r|\r" {
		t.Errorf("got %q, %v", got, err)
	}
}
