package lms

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/web"
)

func TestLatestLocationsOverHTTP(t *testing.T) {
	t.Parallel()
	r, o := grouped(t, withHTTP)
	same(t, featuresIn(t, r.get(200, "v1/locations")))
	r.reports("ana", "ben", "sip:+15550100@mc.example.org")
	r.agent("ana").send(report(label("cab"), at(4)))
	r.agent("ana").send(report(aged(5, time.Hour)))
	r.agent("ben").send(emergency(location(cell)))

	same(t, featuresIn(t, r.get(200, "v1/locations")), "+15550100 3", "ana 1", "ana/cab 4", "ben 2 emergency")
	same(t, featuresIn(t, r.get(200, "v1/locations?user=sip:+15550100@mc.example.org&user="+uri("nobody"))), "+15550100 3")
	same(t, featuresIn(t, r.get(200, "v1/locations?group="+uri("grp-rescue"))), "ben 2 emergency")
	same(t, featuresIn(t, r.get(200, "v1/locations?alias="+uri("fa-driver"))), "ana 1", "ana/cab 4")
	r.followsNothing(o)

	has(t, r.get(404, "v1/locations?group="+uri("grp-unknown")), "is no user, group or alias of this system")
	has(t, r.get(404, "v1/locations?user=sip:eve@other.example.net"), "sip:eve@other.example.net is no user")
	has(t, r.get(400, "v1/locations?usr=ana"), `\"usr\": unknown parameter`)
	has(t, r.get(400, "v1/locations?user=ana"), "is not an identity")
	has(t, r.get(404, "v1/location"), "no such route")
	o.answer("grp-fire", 503)
	has(t, r.get(503, "v1/locations?group="+uri("grp-fire")), "has not confirmed the members")
}

func TestEventStream(t *testing.T) {
	t.Parallel()
	r, o := grouped(t, withHTTP)
	r.reports("ana", "ben", "cleo")
	all, fire := r.events(""), r.events("?group="+uri("grp-fire"))
	all.tell("ana 1", "ben 2", "cleo 3", "ready")
	fire.tell("status grp-fire ok", "ana 1", "ben 2", "ready")

	r.agent("cleo").send(report(at(4)))
	r.agent("ana").send(report(aged(5, time.Hour)))
	r.agent("ben").send(emergency(location(cell)))
	all.tell("cleo 4", "ana 5 late", "ben 2 emergency")
	fire.tell("ana 5 late", "ben 2 emergency")

	o.set("grp-fire", "ana", "cleo")
	fire.tell("gone ben", "cleo 4")
	r.agent("ben").send(report(at(6)))
	all.tell("ben 6")
	if _, err := r.server.Erase("sip:ana@mc.example.org"); err != nil {
		t.Fatal(err)
	}
	all.tell("gone ana")
	fire.tell("gone ana")
	r.reload(withHTTP + rights)
	fire.tell("status grp-fire refused")
	r.stop()
	all.tell("end")
}

func TestSlowReaderOfEventsGetsTheLatest(t *testing.T) {
	t.Parallel()
	r := serve(t, "lab: true\n"+withHTTP)
	stream, err := operator{r.server}.Follow(t.Context(), web.Filter{})
	if err != nil {
		t.Fatal(err)
	}
	defer stream.Close()
	ana := r.agent("ana")
	ana.send(emergency(at(1)))
	for range core.MaxBacklog/500 + 1 {
		ana.burst(500)
		ana.accepted(500)
	}
	news := stream.Take()
	if kept := news.Fixes; news.Skipped+len(kept) != core.MaxBacklog+501 || len(kept) > 502 ||
		!kept[0].Fix.Report.Emergency || kept[len(kept)-1].Fix.Report.Location.Point.Latitude != 500 {
		t.Errorf("%d were skipped, and %d kept", news.Skipped, len(kept))
	}
}

func TestHistoryOverHTTP(t *testing.T) {
	t.Parallel()
	r := serve(t, historyRights+withHTTP)
	const hostile = `=cmd|'<b>&"x"'!A1`
	ana := r.recorder(`=cmd|'&lt;b>&amp;&quot;x&quot;'!A1`)
	ana.live(pastFixes(1, 4)...)
	ana.send(ana.part("unasked", 1, lastPart, pastFixes(3, 2)...))
	named := func(lines ...string) []string {
		for i := range lines {
			lines[i] = "ana/" + hostile + " " + lines[i]
		}
		return lines
	}
	path := "v1/history?user=" + ana.id
	same(t, featuresIn(t, r.get(200, path)), named("1", "2 recovered", "3 recovered", "4")...)
	same(t, featuresIn(t, r.get(200, path+"&count=1&end="+stamp(second(3)))), named("3 recovered")...)
	same(t, featuresIn(t, r.get(200, path+"&start=2024-03-01T09:00:04+01:00")), named("4")...)
	same(t, featuresIn(t, r.get(200, "v1/history?user="+uri("ben"))))

	rows, err := csv.NewReader(strings.NewReader(r.get(200, path+"&format=csv"))).ReadAll()
	if err != nil || len(rows) != 5 || !slices.Contains(rows[1], "'"+hostile) {
		t.Errorf("the CSV has %q: %v", rows, err)
	}
	var gpx struct {
		Sources []string `xml:"trk>trkseg>trkpt>src"`
	}
	if err := xml.Unmarshal([]byte(r.get(200, path+"&format=gpx&count=2")), &gpx); err != nil {
		t.Fatal(err)
	}
	same(t, gpx.Sources, hostile, hostile)
	lacks(t, r.get(200, "v1/locations"), "<b>")

	for query, cause := range map[string]string{
		"&count=-1": "count: ", "&start=yesterday": "start: ", "&format=kml": "format: ", "&user=" + ana.id: "given twice",
		"&start=" + stamp(second(2)) + "&end=" + stamp(second(1)): "after end",
	} {
		has(t, r.get(400, path+query), cause)
	}
	has(t, r.get(400, "v1/history"), "user: it is missing")
}

func TestTablesOverHTTP(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, withHTTP+"partners:\n"+partnerEntry(partnerLMS, "request", "tcp://127.0.0.1:1", "tcp://127.0.0.1:2"))
	same(t, []string{r.get(200, "v1/subscriptions"), r.get(200, "v1/groups")}, `{"total":0,"subscriptions":[]}`+"\n", `{"groups":[]}`+"\n")
	desk := r.watch("desk", "grp-fire", "cleo")
	r.watch("chief", "ben")
	has(t, r.get(200, "v1/subscriptions?user="+uri("cleo")), `"total":1,`, desk.callID, `"users":3,`,
		`{"id":"`+uri("grp-fire")+`","kind":"group","result":"ok"}`, `"kind":"user"`)
	first := r.get(200, "v1/subscriptions?limit=1")
	has(t, first, `"total":2,`, uri("chief"))
	lacks(t, first, uri("desk"))
	has(t, r.get(200, "v1/groups"), `"members":["`+uri("ana")+`","`+uri("ben")+`"]`)
	siptest.Eventually(t, "the partner is down", func() bool {
		return strings.Contains(r.get(200, "v1/partners"), `{"address":"tcp://127.0.0.1:2","up":false}],"may":["request"]`)
	})
}

func TestReadsOverHTTPAreAudited(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+withHTTP)
	r.reports("ana")
	r.agent("eve").ask(403, "MESSAGE", request("ana"))
	r.get(200, "v1/locations")
	r.get(200, "v1/history?user="+uri("ana"))
	r.events("?user=" + uri("ben")).tell("ready")
	r.get(200, "v1/groups")
	r.get(200, "v1/groups")
	read := func(query string) (lines []string) {
		for before := ""; ; {
			var page struct {
				Entries []view.AuditEntry
				Next    int
			}
			if err := json.Unmarshal([]byte(r.get(200, "v1/audit?limit=2"+query+before)), &page); err != nil {
				t.Fatal(err)
			}
			for _, e := range page.Entries {
				lines = append(lines, fmt.Sprint(shortName(string(e.Requester)), " ", e.Client, " ", e.Action, " ", len(e.Allowed), len(e.Refused)))
			}
			if before = fmt.Sprint("&before=", page.Next); page.Next == 0 {
				return lines
			}
		}
	}
	const operator = "lms 127.0.0.1 read-"
	same(t, read(""), operator+"audit 0 0", operator+"groups 0 0", operator+"events 1 0", operator+"history 1 0", operator+"locations 0 0", "eve  request 0 1")
	same(t, read("&user="+uri("ana")), operator+"history 1 0", "eve  request 0 1")

	r.get(200, "readyz")
	r.disk.beforeSync(func() error { return errors.New("the disk has failed") })
	for _, path := range []string{"v1/locations", "v1/events", "v1/history?user=" + uri("ana")} {
		has(t, r.get(503, path), "cannot commit")
	}
	has(t, r.get(503, "readyz"), "needs a restart")
	has(t, r.get(200, "v1/status"), `"trouble":"the store has failed`)
	has(t, r.get(200, "metrics"), "\nmcxloc_ready 0\n")
	r.get(200, "healthz")
}

func TestMetrics(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+withHTTP)
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok")
	ana := r.agent("ana")
	ana.send(emergency(at(1)))
	desk.told("ana 1 emergency")
	r.delivered()
	ana.send(report(aged(2, time.Hour)))
	desk.Request("NOTIFY")
	ana.ask(403, "MESSAGE", request("ben"))
	metrics := r.get(200, "metrics")
	for _, line := range []string{
		"ready 1", "users 1", "subscriptions 1", "queued_notifications 1", "reports_total 2", "emergency_reports_total 1", "notifications_total 2",
		`sip_answers_total{status="200"} 3`, `sip_answers_total{status="403"} 1`, `guards_total{guard="late-reports"} 1`,
	} {
		has(t, metrics, "\nmcxloc_"+line+"\n")
	}
	has(t, metrics, `mcxloc_commit_seconds_bucket{le="+Inf"}`, "go_goroutines")
	lacks(t, metrics, "mc.example.org", "mcxloc_commit_seconds_count 0")
}

func TestTraceOverHTTP(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", withHTTP)
	turn := func(status int, body string) {
		if got := r.open("PUT", "v1/trace", body).StatusCode; got != status { //nolint:bodyclose // open sees to it
			t.Fatalf("got %d, want %d", got, status)
		}
	}
	arrows := func(query string) (lines []string, last int) {
		var page struct {
			Messages []struct {
				ID         int
				Sent       bool
				Peer, CSeq string
				Status     int
			}
		}
		if err := json.Unmarshal([]byte(r.get(200, "v1/trace"+query)), &page); err != nil {
			t.Fatal(err)
		}
		for _, m := range page.Messages {
			lines, last = append(lines, fmt.Sprint(m.Sent, " ", shortName(m.Peer), " ", m.CSeq, " ", m.Status)), m.ID
		}
		return lines, last
	}
	r.reports("ana")
	turn(400, `{"on": true}`)
	turn(200, `{"tracing": true}`)
	r.agent("ben").send(report(at(2)), "Call-ID: of-ben")
	desk := r.agent("desk")
	desk.send(request("ana"))
	desk.told("ana 1")
	want := []string{"false desk 1 MESSAGE 0", "true desk 1 MESSAGE 200", "true desk 1 MESSAGE 0", "false desk 1 MESSAGE 200"}
	siptest.Eventually(t, "the request for ana is traced", func() bool {
		got, _ := arrows("?user=" + uri("ana"))
		return slices.Equal(got, want)
	})
	ben, _ := arrows("?call_id=of-ben")
	same(t, ben, "false ben 1 MESSAGE 0", "true ben 1 MESSAGE 200")
	has(t, r.get(200, "v1/trace/1"), `"raw":"MESSAGE sip:lms@`, `"latitude":0.00002`)
	has(t, strings.Join(r.audited("read-message"), ""), uri("ben"))

	_, last := arrows("")
	c.as(radioA).publishes(200, multipart(c.tokenOf("dora"), settings("dora")))
	message := r.get(200, fmt.Sprint("v1/trace/", last+1))
	has(t, message, "PUBLISH")
	lacks(t, message, "eyJ")

	turn(200, `{"tracing": false}`)
	r.reports("ana")
	same(t, []string{r.get(200, "v1/trace")}, `{"tracing":false,"messages":[]}`+"\n")
	r.get(404, "v1/trace/1")
}
