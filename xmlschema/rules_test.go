package xmlschema

import (
	"slices"
	"testing"
	"time"
)

// breaks lists changes to a valid document, each of which breaks one rule.
type breaks[D Document] []struct {
	cause  string
	change func(D)
}

func (b breaks[D]) run(t *testing.T, valid func() D) {
	t.Helper()
	mustMarshal(t, valid())
	for _, c := range b {
		t.Run(c.cause, func(t *testing.T) {
			doc := valid()
			c.change(doc)
			_, err := Marshal(doc)
			assertFault(t, err, ErrInvalid, c.cause)
			assertEqual(t, Check(doc, LMCToLMS), err)
		})
	}
}

var farFuture = time.Date(9999, 12, 31, 23, 0, 0, 0, time.FixedZone("", -2*3600))

func TestReportRules(t *testing.T) {
	breaks[*Report]{
		{"must be MCPTT", func(r *Report) { r.Service = 3 }},
		{"TriggerId: an id is missing", func(r *Report) { r.Triggers[1] = "" }},
		{"reporter: a user's id is missing", func(r *Report) { r.Reporter.Users[0].ID = "" }},
		{"reporter: an id is missing", func(r *Report) { r.Reporter.Groups[0] = "" }},
		{"alias needs its MC service ID", func(r *Report) { r.Requester.ID = "" }},
		{"affiliation: an id is missing", func(r *Report) { r.Affiliation[0] = "" }},
		{"24 bits", func(r *Report) { r.Location.Point.Longitude = 1 << 24 }},
		{"above 127", func(r *Report) { *r.Location.HorizontalAccuracy = 128 }},
		{"above 127", func(r *Report) { *r.Location.VerticalAccuracy = 128 }},
		{"the ECGI is malformed", func(r *Report) { r.Earlier[0].ServingECGI = "000" }},
		{"the NCGI is malformed", func(r *Report) { r.Location.ServingNCGI = someECGI }},
		{"an ECGI is malformed", func(r *Report) { r.Location.NeighbouringECGIs[0] = "" }},
		{"an NCGI is malformed", func(r *Report) { r.Location.NeighbouringNCGIs[0] = "" }},
		{"6 hex digits", func(r *Report) { r.Location.MBSArea = "00G100" }},
		{"unknown InterRatType", func(r *Report) { r.Location.InterRAT = "6G" }},
		{"years 1 to 9999", func(r *Report) { r.Location.Time = farFuture }},
	}.run(t, fullReport)

	tooMany := slices.Repeat([]URI{fire}, maxTargets+1)
	for _, report := range []*Report{{Affiliation: tooMany}, {Reporter: Reporter{Groups: tooMany}}} {
		_, err := Marshal(report)
		assertFault(t, err, ErrLimit, "10001 groups")
	}
}

func TestRequestRules(t *testing.T) {
	breaks[*Request]{
		{"must be MCPTT", func(r *Request) { r.Service = 3 }},
		{"AreaIdentifier is missing", func(r *Request) { r.Filter = &AreaFilter{} }},
		{"alias needs its MC service ID", func(r *Request) { r.Requester.Alias = driver }},
		{"a user's id is missing", func(r *Request) { r.Targets.Users = []TargetUser{{Label: "cab"}} }},
		{"an id is missing", func(r *Request) { r.Targets.Groups = []URI{""} }},
		{"an id is missing", func(r *Request) { r.Targets.Aliases = []URI{""} }},
	}.run(t, func() *Request { return &Request{ID: "q1"} })
}

func TestConfigurationRules(t *testing.T) {
	breaks[*Configuration]{
		{"must be MCPTT", func(c *Configuration) { c.Service = 3 }},
		{"minimumIntervalLength must be", func(c *Configuration) { c.Emergency.MinimumInterval = -1 }},
		{"store must be one of", func(c *Configuration) { c.NotReporting.Store = "" }},
	}.run(t, fullConfiguration)
	breaks[*ReportingTrigger]{
		{"asks for nothing", func(r *ReportingTrigger) { r.Configuration = nil }},
		{"asks for nothing", func(r *ReportingTrigger) { r.Configuration = &Configuration{} }},
		{"store must be one of", func(r *ReportingTrigger) { r.Configuration.NotReporting.Store = "" }},
	}.run(t, func() *ReportingTrigger { return &ReportingTrigger{anon, false, onlyAna, fullConfiguration()} })
	breaks[*TriggerOverride]{
		{"store must be one of", func(o *TriggerOverride) { o.Configuration.NotReporting.Store = "" }},
	}.run(t, func() *TriggerOverride { return &TriggerOverride{anon, onlyAna, fullConfiguration()} })
}

func TestTemporaryConfigurationRules(t *testing.T) {
	type request = TemporaryConfiguration
	breaks[*request]{
		{"expires-in must be", func(r *request) { r.ExpiresIn = -1 }},
		{"years 1 to 9999", func(r *request) { r.ExpiresAt = farFuture }},
		{"store must be one of", func(r *request) { r.Configuration = &Configuration{NotReporting: &NotReporting{}} }},
	}.run(t, func() *request { return &request{Exchange: anon, Targets: onlyAna} })
	type response = TemporaryConfigurationResponse
	breaks[*response]{
		{"reporter's MC service ID is missing", func(r *response) { r.Reporter = Reporter{} }},
		{"status of the parameters is missing", func(r *response) { r.Parameters = nil }},
		{"name is missing", func(r *response) { r.Parameters[0].Name = "" }},
		{"status must be one of", func(r *response) { r.Parameters[0].Status = "" }},
	}.run(t, func() *response { return &response{anon, byAna, []Parameter{{"triggers", ParameterApplied}}} })
}

func TestSubscriptionRules(t *testing.T) {
	breaks[*Subscription]{
		{"interval must be", func(s *Subscription) { s.Interval = -1 }},
		{"alias needs its MC service ID", func(s *Subscription) { s.Requester.Alias = driver }},
	}.run(t, func() *Subscription { return &Subscription{Targets: onlyAna} })
	breaks[*Notification]{
		{"skipped must be", func(n *Notification) { n.Skipped = -1 }},
		{"status: target is missing", func(n *Notification) { n.Statuses = []Status{{Result: ResultOK}} }},
		{"left: user is missing", func(n *Notification) { n.Changes = []MembershipChange{{Target: fire}} }},
		{"left: target is missing", func(n *Notification) { n.Changes = []MembershipChange{{User: ana}} }},
		{"reporting user's ID is missing", func(n *Notification) { n.Reports[0].User = "" }},
		{"the ECGI is malformed", func(n *Notification) { n.Reports[0].Location.ServingECGI = "0" }},
	}.run(t, func() *Notification { return &Notification{Reports: []*Report{standardReport(), {Reporter: byAna}}} })
}

func TestHistoryRules(t *testing.T) {
	breaks[*HistoryRequest]{
		{"must name one user", func(h *HistoryRequest) { h.Targets.Groups = []URI{fire} }},
		{"must name one user", func(h *HistoryRequest) { h.Targets = Targets{Aliases: []URI{driver}} }},
		{"count must be", func(h *HistoryRequest) { h.Count = new(-1) }},
		{"start is after end", func(h *HistoryRequest) { h.Start = midnight }},
		{"years 1 to 9999", func(h *HistoryRequest) { h.End = farFuture }},
		{"an id is missing", func(h *HistoryRequest) { h.Events = []TriggerID{""} }},
		{"interval must be", func(h *HistoryRequest) { h.Interval = -1 }},
	}.run(t, func() *HistoryRequest {
		return &HistoryRequest{Exchange: anon, Targets: onlyAna, Start: morning, End: morning}
	})
	breaks[*HistoryReport]{
		{"seq must be from 1", func(h *HistoryReport) { h.Sequence = 0 }},
		{"reporter's MC service ID is missing", func(h *HistoryReport) { h.Reporter = Reporter{} }},
		{"triggering event is missing", func(h *HistoryReport) { h.Reports[0] = inParis() }},
		{"time of measurement is missing", func(h *HistoryReport) { h.Reports[0].Location.Time = time.Time{} }},
		{"the ECGI is malformed", func(h *HistoryReport) { h.Reports[0].Location.ServingECGI = "0" }},
	}.run(t, func() *HistoryReport { return &HistoryReport{anon, 1, true, false, byAna, []*Report{standardReport()}} })
	breaks[*HistoryStatus]{
		{"reporter's MC service ID is missing", func(h *HistoryStatus) { h.Reporter = Reporter{} }},
		{"count must be", func(h *HistoryStatus) { h.Count = -1 }},
		{"oldest is after newest", func(h *HistoryStatus) { h.Oldest = midnight }},
		{"years 1 to 9999", func(h *HistoryStatus) { h.Newest = farFuture }},
		{"an id is missing", func(h *HistoryStatus) { h.Events = []TriggerID{""} }},
	}.run(t, func() *HistoryStatus { return &HistoryStatus{anon, byAna, 1, morning, morning, nil} })
	breaks[*HistoryCancel]{
		{"must name one user", func(h *HistoryCancel) { h.Targets.Groups = []URI{fire} }},
	}.run(t, func() *HistoryCancel { return &HistoryCancel{anon, onlyAna} })
}

func TestExchangeRules(t *testing.T) {
	const everything = anaXML + `<reporter><user id="a"/></reporter><status target="a" result="ok"/><parameter name="p" status="applied"/>`
	for _, root := range []string{
		"reporting-trigger", "trigger-override", "cancel-subscription", "cancel-subscription-response",
		"history-status-request", "history-status", "history-request", "history-report", "history-cancel",
		"history-cancel-response", "temporary-configuration", "temporary-configuration-response", "outcome",
	} {
		const attributes = `immediate="true" count="1" seq="1"`
		mustParse(t, ownXML(root, `id="1" `+attributes, everything))
		assertRefused(t, ownXML(root, attributes, everything), ErrInvalid, root+": attribute id is missing")
	}
	bad := Status{ana, "fine"}
	for _, doc := range []Document{
		&Outcome{anon, []Status{bad}}, &CancelSubscriptionResponse{anon, []Status{bad}}, &HistoryCancelResponse{anon, bad},
	} {
		_, err := Marshal(doc)
		assertFault(t, err, ErrInvalid, "result must be one of")
	}
}

func TestSupportingDocumentRules(t *testing.T) {
	breaks[*Presence]{
		{"must be MCPTT", func(p *Presence) { p.Service = 3 }},
		{"entity is missing", func(p *Presence) { p.Entity = "" }},
		{"id is missing", func(p *Presence) { p.Tuples[0].ID = "" }},
		{"affiliation: status must be", func(p *Presence) { p.Tuples[0].Affiliations = []Affiliation{{State: Activated}} }},
		{"functionalAlias: status must be", func(p *Presence) { p.Tuples[0].Aliases = []AliasActivation{{State: Affiliated}} }},
		{"years 1 to 9999", func(p *Presence) { p.Tuples[0].Aliases = []AliasActivation{{Expires: farFuture}} }},
		{"groupStatus: the value must be", func(p *Presence) { p.GroupStatuses = []GroupStatus{{}} }},
	}.run(t, func() *Presence { return &Presence{Entity: fire, Tuples: []Tuple{{ID: ana}}} })
	breaks[*Filter]{
		{"must be MCPTT", func(f *Filter) { f.Service = 3 }},
		{"no known type", func(f *Filter) { f.Tuple = "" }},
		{"unknown type", func(f *Filter) { f.Data = 2 * GroupDataRegroup }},
		{"not a URI", func(f *Filter) { f.Tuple = `a"]` }},
		{"not a URI", func(f *Filter) { f.Tuple = "a\u00a0b" }},
	}.run(t, func() *Filter { return &Filter{Tuple: ana} })
	breaks[*Info]{{"must be MCPTT", func(i *Info) { i.Service = 3 }}}.run(t, func() *Info { return &Info{} })
	breaks[*ResourceLists]{
		{"an id is missing", func(r *ResourceLists) { r.URIs[0] = "" }},
	}.run(t, func() *ResourceLists { return &ResourceLists{[]URI{ana}} })
}
