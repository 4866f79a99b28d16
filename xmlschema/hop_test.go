package xmlschema

import (
	"slices"
	"testing"
	"time"
)

func TestCheck(t *testing.T) {
	const (
		noRequester = "the requester's ID is missing"
		noLabel     = "the UE label never goes"
		noAlias     = "a functional alias is not notified"
	)
	all := []Hop{LMCToLMS, LMSToLMC, MCSToLMS, LMSToMCS, LMSToLMS}
	fromLMS, toClient, toServer := []Hop{LMSToLMC, LMSToMCS, LMSToLMS}, []Hop{LMSToLMC}, []Hop{LMSToMCS}
	reporting := []Hop{LMCToLMS, LMSToMCS, LMSToLMS} // the hops on which a report needs no requester

	labelled, ok := Reporter{Users: byAna.Users, Label: "cab"}, Status{ana, ResultOK}
	parameters := []Parameter{{"triggers", ParameterApplied}}
	report := func(change func(*Report)) *Report {
		return with(&Report{ID: "q1", User: ana, Location: inParis().Location}, change)
	}
	notify := func(change func(*Report)) *Notification {
		return &Notification{Subscriber: desk, Reports: []*Report{report(change)}}
	}
	asIs := func(*Report) {}
	noEvent := func(r *Report) { r.ID = "" }
	noTime := func(r *Report) { r.Location.Time = time.Time{} }
	label := func(r *Report) { r.Reporter = labelled }

	for _, c := range []struct {
		name           string
		doc            Document
		tried, refused []Hop
		cause          string
	}{
		{"report", report(asIs), slices.Concat(reporting, toClient), toClient, noRequester},
		{"report from a server", report(asIs), []Hop{MCSToLMS}, all, "sends no reports"},
		{"report with a requester", report(func(r *Report) { r.Requester.ID = desk }),
			slices.Concat(reporting, toClient), toServer, "a requester is not named"},
		{"report without a user", report(func(r *Report) { r.User = "" }), reporting, fromLMS, "user's ID is missing"},
		{"report with a reporter for a user", report(func(r *Report) { r.User, r.Reporter = "", byAna }), reporting, nil, ""},
		{"report without an event", report(noEvent), reporting, all, "triggering event is missing"},
		{"report with a trigger for an event", report(func(r *Report) { r.ID, r.Triggers = "", []TriggerID{"t"} }), reporting, nil, ""},
		{"report without a time", report(noTime), reporting, all, "time of measurement is missing"},
		{"report with an undated earlier set", report(func(r *Report) { r.Earlier = []Location{{Point: &paris}} }),
			reporting, all, "time of measurement is missing"},
		{"report without a fix", report(func(r *Report) { r.Location = Location{} }), reporting, nil, ""},
		{"report with a label", report(label), reporting, toServer, noLabel},

		{"notification", notify(asIs), all, []Hop{LMCToLMS, MCSToLMS}, "comes only from"},
		{"notification without a subscriber", &Notification{}, fromLMS, toClient, "subscriber's ID is missing"},
		{"notification without an event", notify(noEvent), fromLMS, all, "triggering event is missing"},
		{"notification without a time", notify(noTime), fromLMS, all, "time of measurement is missing"},
		{"notification with a label", notify(label), fromLMS, toServer, noLabel},
		{"notification with an alias", notify(func(r *Report) { r.Location.Alias = driver }), fromLMS, toServer, noAlias},
		{"notification with an earlier alias", notify(func(r *Report) { r.Earlier = []Location{{Alias: driver}} }),
			fromLMS, toServer, noAlias},
		{"notification with a reporter's alias", notify(func(r *Report) { r.Reporter.Users = []User{{ana, driver}} }),
			fromLMS, toServer, noAlias},

		{"subscription", &Subscription{Targets: onlyAna}, all, []Hop{LMSToLMC, LMSToMCS}, "goes only to"},
		{"cancel", &CancelSubscription{anon, "", onlyAna}, all, nil, ""},
		{"cancel for another", &CancelSubscription{anon, ben, onlyAna}, all, []Hop{MCSToLMS}, "only its own"},
		{"cancel response", &CancelSubscriptionResponse{byDesk, []Status{ok}}, fromLMS, nil, ""},
		{"cancel response to nobody", &CancelSubscriptionResponse{anon, []Status{ok}}, fromLMS, toClient, noRequester},
		{"cancel response without a status", &CancelSubscriptionResponse{byDesk, nil}, fromLMS, all, "status is missing"},

		{"history status to nobody", &HistoryStatus{Exchange: anon, Reporter: byAna}, all, toClient, noRequester},
		{"history status with a label", &HistoryStatus{Exchange: byDesk, Reporter: labelled}, all, toServer, noLabel},
		{"history to nobody", &HistoryReport{Exchange: anon, Sequence: 1, Reporter: byAna}, all, toClient, noRequester},
		{"history with a label", &HistoryReport{Exchange: byDesk, Sequence: 1, Reporter: labelled}, all, toServer, noLabel},
		{"history with an inner label", &HistoryReport{byDesk, 1, true, false, byAna, []*Report{report(label)}}, all, toServer, noLabel},
		{"history cancel response", &HistoryCancelResponse{byDesk, ok}, all, nil, ""},
		{"history cancel response to nobody", &HistoryCancelResponse{anon, ok}, all, toClient, noRequester},

		{"temporary configuration", &TemporaryConfiguration{Exchange: byDesk, Targets: onlyAna}, all, nil, ""},
		{"temporary configuration by nobody", &TemporaryConfiguration{Exchange: anon, Targets: onlyAna}, all, []Hop{LMSToLMC}, noRequester},
		{"its response to nobody", &TemporaryConfigurationResponse{anon, byAna, parameters}, all, all, noRequester},
		{"its response with a label", &TemporaryConfigurationResponse{byDesk, labelled, parameters}, all, toServer, noLabel},

		{"request whose targets are in another body", &Request{ID: "q1"}, all, nil, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, hop := range c.tried {
				if err := Check(c.doc, hop); slices.Contains(c.refused, hop) {
					assertFault(t, err, ErrInvalid, c.cause)
				} else if err != nil {
					t.Errorf("hop %d: %v", hop, err)
				}
			}
		})
	}
}
