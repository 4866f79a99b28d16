package explain

import (
	"strings"
	"testing"
	"time"

	x "github.com/mcxloc/mcxloc/xmlschema"
)

func TestEveryDocumentShowsItsValues(t *testing.T) {
	const ana, fire, alias x.URI = "sip:ana@mc.example.org", "sip:fire@mc.example.org", "sip:fa@mc.example.org"
	const cell = "2140070000000110100010101100111100"
	at, p := time.Date(2026, 3, 1, 9, 30, 0, 0, time.UTC), x.Point{Latitude: 4553932, Longitude: 106931}
	exchange, one := x.Exchange{ID: "e1", Requester: x.User{ID: "sip:desk@mc.example.org", Alias: alias}}, x.Targets{Users: []x.TargetUser{{ID: ana}}}
	reporter, status := x.Reporter{Users: []x.User{{ID: ana}}, Label: "cab"}, []x.Status{{Target: ana, Result: x.ResultTimeout}}
	fix := func(at time.Time) *x.Report {
		return &x.Report{User: ana, Triggers: []x.TriggerID{"t"}, Location: x.Location{
			Time: at, Point: &p, Velocity: new(x.VelocityOf(90, 50/3.6)), HorizontalAccuracy: new(x.HorizontalAccuracy(10)), ServingECGI: cell,
		}}
	}
	configuration := &x.Configuration{NotReporting: &x.NotReporting{Store: x.StoreIOPS}, Triggers: []x.Trigger{
		{ID: "a", Kind: x.TriggerPeriodic, Period: 10 * time.Minute},
		{ID: "b", Kind: x.TriggerEnterCell, Zone: cell},
		{ID: "c", Kind: x.TriggerEnterArea, Area: &x.Area{Arc: &x.Arc{Center: p, Radius: 100, IncludedAngle: 179}}},
		{ID: "d", Kind: x.TriggerAdaptive, Adaptive: &x.Adaptive{AdaptiveRule: x.AdaptiveRule{MinDistance: 20}}},
	}}
	for want, doc := range map[string]x.Document{
		"10.9.2.1,|every 600 s (10m)|Cell 214-07-1715004|included angle: 360°|distance: 20 m|reporting: iops": configuration,
		"10.9.2.2,|50 km/h, bearing 90°|15.9 m (code 10)|48.858395° (code 4553932)":                           fix(at),

		"10.9.2.3,|target group: sip:fire":                  &x.Request{ID: "q", Targets: x.Targets{Groups: []x.URI{fire}}},
		"10.9.2.4|at once: yes|desk@mc.example.org as sip:": &x.ReportingTrigger{Exchange: exchange, Immediate: true, Targets: one},
		"10.9.2.5|interval: 30 s":                           &x.Subscription{Targets: one, Interval: 30 * time.Second},
		"10.9.2.6|title: 2 reports|skipped: 3 reports|left: sip:fire": &x.Notification{
			Skipped: 3, Statuses: status, Changes: []x.MembershipChange{{User: ana, Target: fire, Left: true}}, Reports: []*x.Report{fix(at), fix(at)},
		},
		"10.9.2.8|owner: sip:ana":        &x.CancelSubscription{Exchange: exchange, Owner: ana, Targets: one},
		"10.9.2.9|org: timeout":          &x.CancelSubscriptionResponse{Exchange: exchange, Statuses: status},
		"title: outcome|org: timeout":    &x.Outcome{Exchange: exchange, Statuses: status},
		"10.9.2.11|target user: sip:ana": &x.HistoryStatusRequest{Exchange: exchange, Targets: one},
		"10.9.2.12|7 reports|label: cab": &x.HistoryStatus{Exchange: exchange, Reporter: reporter, Count: 7, Oldest: at, Newest: at},
		"10.9.2.13|newest 5|start: 2026": &x.HistoryRequest{Exchange: exchange, Targets: one, Count: new(5), Start: at},
		"10.9.2.14|2, the last|deviation: /history-report: the reports must stand newest first": &x.HistoryReport{
			Exchange: exchange, Sequence: 2, Last: true, Reporter: reporter, Reports: []*x.Report{fix(at), fix(at.Add(time.Second))},
		},
		"10.9.2.15|ID: e1":            &x.HistoryCancel{Exchange: exchange, Targets: one},
		"10.9.2.16|org: timeout":      &x.HistoryCancelResponse{Exchange: exchange, Status: status[0]},
		"10.9.2.17|in: 3600 s (1h)":   &x.TemporaryConfiguration{Exchange: exchange, Targets: one, Configuration: configuration, ExpiresIn: time.Hour},
		"10.9.3.12|lifts":             &x.TriggerOverride{Exchange: exchange, Targets: one},
		"RFC 4826|target: sip:fire":   &x.ResourceLists{URIs: []x.URI{fire}},
		"RFC 4661|emergency state":    &x.Filter{Data: x.GroupDataEmergency},
		"7.3.3|user profile: 2":       &x.Settings{Client: "urn:uuid:1", ProfileIndex: new(2)},
		"F.1|alias to locate: sip:fa": &x.Info{LocateAlias: alias},
		"10.1.5.6|emergency, set by":  &x.Presence{Entity: fire, GroupStatuses: []x.GroupStatus{{State: x.GroupEmergency, ModifiedBy: ana}}},
		"10.9.2.18|period: adjusted": &x.TemporaryConfigurationResponse{
			Exchange: exchange, Reporter: reporter, Parameters: []x.Parameter{{Name: "period", Status: x.ParameterAdjusted}},
		},
	} {
		body, err := x.Marshal(doc)
		if err != nil {
			t.Fatalf("%s: %v", want, err)
		}
		expect(t, Read(body), append(strings.Split(want, "|"), "error: \n")...)
	}
}
