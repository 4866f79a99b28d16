package xmlschema

import "time"

// Subscription is a location information subscription request (TS 23.280 10.9.2.5).
type Subscription struct {
	profile
	Requester User
	Targets   Targets
	Interval  time.Duration // between notifications; 0 passes on each report at once
}

func readSubscription(n node) Document {
	return &Subscription{
		Requester: readUser(n.child("requester")),
		Targets:   readTargets(n),
		Interval:  n.attr("interval").required().seconds(),
	}
}

func (s *Subscription) write(w *writer) {
	w.root("subscription", namespaceOwn, func() {
		w.attr("interval", seconds(s.Interval))
		s.Requester.write(w, "requester")
		s.Targets.write(w)
	})
}

func (s *Subscription) validate() error {
	const place = "subscription"
	return first(inSeconds(place, "interval", s.Interval), s.Requester.validate(place), s.Targets.validateSome(place))
}

// CancelSubscription is a location information cancel subscription request (TS 23.280 10.9.2.8).
type CancelSubscription struct {
	Exchange
	Owner   URI     // the user whose subscription is meant, if that is not the requester
	Targets Targets // those no longer wanted
}

func readCancelSubscription(n node) Document {
	return &CancelSubscription{readExchange(n), n.attr("owner").uri(), readTargets(n)}
}

func (c *CancelSubscription) write(w *writer) {
	c.writeRoot(w, "cancel-subscription", func() { w.attr("owner", string(c.Owner)) }, func() { c.Targets.write(w) })
}

func (c *CancelSubscription) validate() error {
	return first(c.validateRoot("cancel-subscription"), c.Targets.validateSome("cancel-subscription"))
}

// CancelSubscriptionResponse is a location information cancel subscription response (TS 23.280 10.9.2.9).
type CancelSubscriptionResponse struct {
	Exchange
	Statuses []Status
}

func readCancelSubscriptionResponse(n node) Document {
	return &CancelSubscriptionResponse{readExchange(n), collect(n, "status", readStatus)}
}

func (c *CancelSubscriptionResponse) write(w *writer) {
	c.writeStatuses(w, "cancel-subscription-response", c.Statuses)
}

func (c *CancelSubscriptionResponse) validate() error {
	return first(c.validateRoot("cancel-subscription-response"), each(c.Statuses, Status.validate))
}
