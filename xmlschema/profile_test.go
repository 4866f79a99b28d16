package xmlschema

import (
	"testing"
	"time"
)

// The names of the profile are fixed, so each root is spelled out once.
func TestProfileWireForms(t *testing.T) {
	const (
		id       = `id="q1"`
		reporter = `<reporter><user id="` + ana + `"/></reporter>`
		status   = `<status target="` + fire + `" result="ok"/>`
		event    = `<event id="tick"/>`
	)
	ok, tick := Status{fire, ResultOK}, []TriggerID{"tick"}
	empty := infoXML(`<Configuration ConfigScope="Full"><TriggeringCriteria><GeographicalAreaChange/></TriggeringCriteria></Configuration>`)
	report := &Report{ID: "q1", User: ana}
	inner := infoXML(`<Report ReportID="q1" ReportType="NonEmergency"><mcptt-reporting-uri>` + ana +
		`</mcptt-reporting-uri><CurrentLocation/></Report>`)
	for _, c := range []struct {
		root, attributes, content string
		doc                       Document
	}{
		{"subscription", `interval="0"`, `<targets><user id="` + ana + `"/><group id="` + fire + `"/></targets>`,
			&Subscription{Targets: Targets{Users: onlyAna.Users, Groups: []URI{fire}}}},
		{"notification", `subscriber="` + desk + `" skipped="2"`,
			status + `<joined user="` + ben + `" target="` + fire + `"/><left user="` + ana + `" target="` + fire + `"/>` + inner,
			&Notification{
				Subscriber: desk, Skipped: 2, Statuses: []Status{ok},
				Changes: []MembershipChange{{ben, fire, false}, {ana, fire, true}}, Reports: []*Report{report},
			}},
		{"reporting-trigger", id + ` immediate="true"`, `<requester id="` + desk + `"/>` + anaXML,
			&ReportingTrigger{byDesk, true, onlyAna, nil}},
		{"trigger-override", id, anaXML + empty, &TriggerOverride{anon, onlyAna, &Configuration{}}},
		{"cancel-subscription", id + ` owner="` + ben + `"`, anaXML, &CancelSubscription{anon, ben, onlyAna}},
		{"cancel-subscription-response", id, status, &CancelSubscriptionResponse{anon, []Status{ok}}},
		{"history-status-request", id, anaXML, &HistoryStatusRequest{anon, onlyAna}},
		{"history-status", id + ` count="7" oldest="2026-03-01T09:30:00Z" newest="2026-03-02T00:00:00Z"`, reporter + event,
			&HistoryStatus{anon, byAna, 7, morning, midnight, tick}},
		{"history-request", id + ` count="0" start="2026-03-01T09:30:00Z" end="2026-03-02T00:00:00Z" interval="2"`, anaXML + event,
			&HistoryRequest{anon, onlyAna, new(0), morning, midnight, tick, 2 * time.Second}},
		{"history-report", id + ` seq="1" last="true" complete="false"`, reporter + inner,
			&HistoryReport{anon, 1, true, true, byAna, []*Report{report}}},
		{"history-cancel", id, anaXML, &HistoryCancel{anon, onlyAna}},
		{"history-cancel-response", id, status, &HistoryCancelResponse{anon, ok}},
		{"temporary-configuration", id + ` expires-in="60" expires-at="2026-03-02T00:00:00Z"`, anaXML + empty,
			&TemporaryConfiguration{anon, onlyAna, &Configuration{}, time.Minute, midnight}},
		{"temporary-configuration-response", id, reporter + `<parameter name="triggers" status="applied"/>`,
			&TemporaryConfigurationResponse{anon, byAna, []Parameter{{"triggers", ParameterApplied}}}},
		{"outcome", id, `<status target="` + ana + `" result="timeout"/>`, &Outcome{anon, []Status{{ana, ResultTimeout}}}},
	} {
		t.Run(c.root, func(t *testing.T) {
			assertWireForm(t, ownXML(c.root, c.attributes, c.content), c.doc)
			assertEqual(t, c.doc.MediaType(), "application/vnd.mcxloc+xml")
		})
	}
}
