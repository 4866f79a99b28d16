package sip

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

// farewell is how long an endpoint waits for the end of a subscription or registration to be confirmed.
const farewell = 2 * time.Second

// subscriberDialog is the life of one dialog of a [Subscription].
type subscriberDialog struct {
	endpoint *Endpoint
	terms    *Subscription
	dialog   Dialog
	cseq     sequence
	key      string
	notifies chan *Incoming
	answers  chan subscribeAnswer

	established bool // by the 200 or the first NOTIFY, whichever came first
	accepted    bool
	notified    bool
	inFlight    context.CancelFunc
	bodyOwed    bool
	backoff     Backoff
	refusals    int // of refreshes in a row, which time alone may not mend

	refreshAt  time.Time
	announced  time.Time        // the expiry in the last NOTIFY since the last SUBSCRIBE
	notifyOwed bool             // none has come since the last SUBSCRIBE
	timerN     <-chan time.Time // runs from the first accepted SUBSCRIBE that no NOTIFY has followed
	answeredAt time.Time
	lost       <-chan struct{}
	reconnect  Backoff
}

type subscribeAnswer struct {
	response *Response
	err      error
	hadBody  bool
}

func newSubscriberDialog(e *Endpoint, s *Subscription) *subscriberDialog {
	tag, callID := newToken(), newToken()+newToken()
	return &subscriberDialog{
		endpoint: e, terms: s, key: subscriberKey(callID, tag), bodyOwed: true,
		notifies: make(chan *Incoming, maxQueuedNotifies), answers: make(chan subscribeAnswer, 1),
		dialog: Dialog{
			CallID: callID, Local: "<" + string(e.config.Identity) + ">;tag=" + tag, Remote: "<" + s.URI + ">",
			Target: s.URI, Destination: s.To, Event: string(s.Event),
		},
	}
}

// run returns nil if the dialog ended as the subscriber wished.
func (d *subscriberDialog) run(ctx context.Context) error {
	d.endpoint.mu.Lock()
	d.endpoint.subscribers[d.key] = d.notifies
	d.endpoint.mu.Unlock()
	defer d.release()

	d.send(d.terms.Expires)
	for {
		var refresh <-chan time.Time
		if d.inFlight == nil && d.terms.Expires > 0 {
			refresh = time.After(time.Until(d.refreshAt))
		}
		var err error
		select {
		case in := <-d.notifies:
			err = d.takeNotify(in)
			if _, ended := errors.AsType[*Terminated](err); ended && d.terms.Expires == 0 && worthResubscribing(err) {
				return nil
			}
		case answer := <-d.answers:
			err = d.takeAnswer(answer)
		case <-d.timerN:
			if d.timerN = time.After(d.terms.NotifyWithin); len(d.notifies) == 0 { // else a callback was slow
				err = ErrNoNotify
			}
		case <-refresh:
			d.send(d.terms.Expires)
		case <-d.terms.Changed:
			d.bodyOwed, d.refreshAt = true, time.Now()
		case <-d.lost: // behind NAT the notifier cannot reach us until we connect again
			d.lost = nil
			d.refreshWithin(d.reconnect.afterLoss(d.answeredAt))
		case <-ctx.Done():
			d.unsubscribe()
			return closure(ctx)
		}
		if err != nil {
			return err
		}
	}
}

func (d *subscriberDialog) release() {
	d.abandonRequest()
	d.endpoint.mu.Lock()
	delete(d.endpoint.subscribers, d.key)
	d.endpoint.mu.Unlock()
	for len(d.notifies) > 0 {
		(<-d.notifies).Refuse(Refuse(StatusNoSuchDialog, "the subscription has ended"))
	}
}

func (d *subscriberDialog) abandonRequest() {
	if d.inFlight != nil {
		d.inFlight()
		<-d.answers
		d.inFlight = nil
	}
}

func (d *subscriberDialog) send(expires time.Duration) {
	request := d.dialog.request(Subscribe, &d.cseq, d.terms.Features)
	request.Header = slices.Concat(request.Header, Header{{"Expires", formatSeconds(expires)}}, d.terms.Header)
	hadBody := d.bodyOwed && d.terms.Body != nil
	if hadBody {
		request.Body = d.terms.Body()
	}
	ctx, cancel := context.WithCancel(d.endpoint.ctx)
	d.inFlight, d.bodyOwed, d.notifyOwed, d.announced = cancel, false, true, time.Time{}
	to := d.dialog.Destination
	go func() {
		response, err := d.endpoint.Send(ctx, to, request)
		d.answers <- subscribeAnswer{response, err, hadBody}
	}()
}

func (d *subscriberDialog) takeAnswer(answer subscribeAnswer) error {
	d.inFlight()
	d.inFlight = nil
	if answer.err != nil {
		return d.takeFailure(answer)
	}
	header := answer.response.Header
	if !d.established {
		d.established, d.dialog.Remote = true, header.Get("To")
	}
	if dialogID(d.dialog.CallID, d.dialog.Local, header.Get("To")) == d.dialog.ID() { // and not a fork's
		var routes []string
		if !d.accepted && len(d.dialog.Routes) == 0 {
			routes = header.List("Record-Route")
			slices.Reverse(routes)
		}
		d.retarget(header, routes)
	}
	if d.timerN == nil && (d.notifyOwed || d.terms.Expires == 0) { // a fetch lasts until its last NOTIFY
		d.timerN = time.After(d.terms.NotifyWithin)
	}
	granted, ok := parseSeconds(header.Get("Expires"))
	if !ok || granted > d.terms.Expires {
		granted = d.terms.Expires
	}
	if !d.announced.IsZero() {
		granted = min(granted, time.Until(d.announced))
	}
	d.refusals = 0
	d.accepted, d.backoff, d.lost, d.answeredAt = true, Backoff{}, answer.response.lost, time.Now()
	d.dialog.Expires, d.refreshAt = time.Now().Add(granted), time.Now().Add(refreshAfter(granted))
	if every := d.terms.RefreshEvery; every > 0 {
		d.refreshWithin(every)
	}
	if d.bodyOwed {
		d.refreshWithin(0)
	}
	return nil
}

func (d *subscriberDialog) refreshWithin(wait time.Duration) {
	if at := time.Now().Add(wait); at.Before(d.refreshAt) {
		d.refreshAt = at
	}
}

// takeFailure keeps the dialog after a failed refresh for as long as it lasts (RFC 6665 4.1.2.2).
func (d *subscriberDialog) takeFailure(answer subscribeAnswer) error {
	err := answer.err
	if !Transient(err) {
		d.refusals++
	}
	// A proxy may refuse a refresh for a moment, but only a new SUBSCRIBE shows what the notifier makes of its terms.
	refused := !Transient(err) && (d.refusals >= maxRejections || answer.hadBody || explained(err))
	switch {
	case !d.accepted, errors.Is(err, ErrClosed):
		return err
	case refused, endsSubscription(err), time.Now().After(d.dialog.Expires):
		// It is not wrapped, because only the answer to a new SUBSCRIBE is final.
		return errors.New("the subscription was lost: " + err.Error())
	}
	d.terms.OnFailure(fmt.Errorf("refresh: %w", err))
	if _, answered := errors.AsType[*Refusal](err); !answered {
		// The address that a notifier behind NAT gives is of no use, and the one that we first used is.
		d.dialog.Destination = d.terms.To
	}
	d.bodyOwed = d.bodyOwed || answer.hadBody
	d.refreshAt = time.Now().Add(d.backoff.Next(err))
	return nil
}

// retarget follows the Contact of a NOTIFY or a 200, which both refresh the target, and takes the routes if any.
func (d *subscriberDialog) retarget(header Header, routes []string) {
	before := d.dialog.Target
	if contacts := header.List("Contact"); len(contacts) > 0 {
		if contact, err := parseNameAddr(contacts[0]); err == nil {
			d.dialog.Target = contact.uri.String()
		}
	}
	if len(routes) > 0 {
		d.dialog.Routes = routes
	} else if d.dialog.Target == before {
		return
	}
	d.dialog.Destination = d.terms.To
	hop, err := d.dialog.nextHop()
	if err != nil {
		return
	}
	next, err := hop.destination(d.terms.To.Address.Transport)
	if moved, safe := d.terms.To.movedTo(next.Address); err == nil && safe {
		moved.AnyTransport = next.AnyTransport
		d.dialog.Destination = moved
	}
}

// unsubscribe takes the NOTIFYs that are still to come, so that the notifier ends in good order.
func (d *subscriberDialog) unsubscribe() {
	d.abandonRequest()
	if !d.established || d.terms.Expires == 0 {
		return
	}
	d.bodyOwed = false
	d.send(0)
	deadline := time.After(farewell)
	for {
		select {
		case in := <-d.notifies:
			if d.takeNotify(in) != nil {
				return
			}
		case answer := <-d.answers:
			d.inFlight()
			if d.inFlight = nil; answer.err != nil {
				return
			}
		case <-deadline:
			return
		}
	}
}

// explained reports whether a refusal says what is wrong, as one of the notifier's own does.
func explained(err error) bool {
	refusal, ok := errors.AsType[*Refusal](err)
	return ok && (refusal.Cause != "" || refusal.Status == StatusIntervalTooBrief)
}
