package xmlschema

import "slices"

// Hop is the direction in which a flow travels. TS 23.280 has a table for each, and they differ in what is mandatory.
type Hop uint8

// The hops. MCS is an MC service server.
const (
	LMCToLMS Hop = iota
	LMSToLMC
	MCSToLMS
	LMSToMCS
	LMSToLMS
)

// Check applies the M/O rules of the flow's table for one hop, on top of those that Parse and Marshal apply.
// Elements that the SIP layer supplies are not demanded: a client's own ID, and targets in a body beside a Request.
// Real clients leave out the time and the triggering event of a report, so a receiver supplies those before it checks.
func Check(doc Document, hop Hop) error {
	if err := doc.validate(); err != nil {
		return err
	}
	switch d := doc.(type) {
	case *Report:
		return d.check(hop)
	case *Flows:
		return each(d.Reports, func(r *Report) error { return r.check(hop) })
	case *Notification:
		return d.check(hop)
	case *Subscription:
		return unless(hop != LMSToLMC && hop != LMSToMCS, "subscription", "goes only to a location management server")
	case *CancelSubscription:
		return unless(hop != MCSToLMS || d.Owner == "", "cancel-subscription", "an MC service server cancels only its own")
	case *CancelSubscriptionResponse:
		return first(d.checkAnswer("cancel-subscription-response", hop),
			unless(len(d.Statuses) > 0, "cancel-subscription-response", "the cancellation status is missing"))
	case *HistoryStatus:
		return first(d.checkAnswer("history-status", hop), d.Reporter.check("history-status", hop))
	case *HistoryReport:
		return first(d.checkAnswer("history-report", hop), d.Reporter.check("history-report", hop),
			each(d.Reports, func(r *Report) error { return r.Reporter.check("history-report", hop) }))
	case *HistoryCancelResponse:
		return d.checkAnswer("history-cancel-response", hop)
	case *TemporaryConfiguration:
		return unless(hop != LMSToLMC || d.Requester.ID != "", "temporary-configuration", "the requester's ID is missing")
	case *TemporaryConfigurationResponse:
		const place = "temporary-configuration-response"
		return first(need(place, "the requester's ID", d.Requester.ID), d.Reporter.check(place, hop))
	}
	return nil
}

// check follows tables 10.9.2.2-1 to -4. A report may be empty, being the honest answer of a receiver with no fix.
func (r *Report) check(hop Hop) error {
	const place = "Report"
	if hop == MCSToLMS {
		return invalid(place, "an MC service server sends no reports")
	}
	err := first(r.namesItsEvent(place), r.isDated(place), r.Reporter.check(place, hop))
	if err != nil || hop == LMCToLMS {
		return err
	}
	return first(
		r.namesItsUser(place),
		Exchange{Requester: r.Requester}.checkAnswer(place, hop),
		unless(hop != LMSToMCS || r.Requester.ID == "", place, "a requester is not named to an MC service server"),
	)
}

// check follows tables 10.9.2.7-1 to -3.
func (n *Notification) check(hop Hop) error {
	const place = "notification"
	return first(
		unless(hop != LMCToLMS && hop != MCSToLMS, place, "comes only from a location management server"),
		unless(hop != LMSToLMC || n.Subscriber != "", place, "the subscriber's ID is missing"),
		each(n.Reports, func(r *Report) error {
			return first(r.namesItsEvent(place), r.isDated(place), r.Reporter.check(place, hop),
				unless(hop != LMSToMCS || !r.hasAlias(), place, "a functional alias is not notified to an MC service server"))
		}),
	)
}

func (e Exchange) checkAnswer(place string, hop Hop) error {
	return unless(hop != LMSToLMC || e.Requester.ID != "", place, "the requester's ID is missing")
}

func (r Reporter) check(place string, hop Hop) error {
	return unless(hop != LMSToMCS || r.Label == "", place, "the UE label never goes to an MC service server")
}

func (r *Report) namesItsUser(place string) error {
	return unless(r.User != "" || len(r.Reporter.Users) > 0, place, "the reporting user's ID is missing")
}

func (r *Report) namesItsEvent(place string) error {
	return unless(r.ID != "" || len(r.Triggers) > 0, place, "the triggering event is missing")
}

func (r *Report) isDated(place string) error {
	undated := func(l Location) bool { return !l.Empty() && l.Time.IsZero() }
	return unless(!undated(r.Location) && !slices.ContainsFunc(r.Earlier, undated), place, "the time of measurement is missing")
}

func (r *Report) hasAlias() bool {
	return r.Location.Alias != "" ||
		slices.ContainsFunc(r.Earlier, func(l Location) bool { return l.Alias != "" }) ||
		slices.ContainsFunc(r.Reporter.Users, func(u User) bool { return u.Alias != "" })
}
