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

	refreshAt time.Time
	lost      <-chan struct{}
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
	var firstNotify <-chan time.Time // Timer N
	for {
		var refresh <-chan time.Time
		if d.inFlight == nil && d.terms.Expires > 0 {
			refresh = time.After(time.Until(d.refreshAt))
		}
		var err error
		select {
		case in := <-d.notifies:
			err = d.takeNotify(in)
			if _, ended := errors.AsType[*Terminated](err); ended && d.terms.Expires == 0 {
				return nil
			}
		case answer := <-d.answers:
			err = d.takeAnswer(answer)
			firstNotify = time.After(d.endpoint.timeout())
		case <-firstNotify:
			if !d.notified || d.terms.Expires == 0 {
				err = errors.New("the subscription was accepted, but no NOTIFY came")
			}
		case <-refresh:
			d.send(d.terms.Expires)
		case <-d.terms.Changed:
			d.bodyOwed, d.refreshAt = true, time.Now()
		case <-d.lost: // behind NAT the notifier cannot reach us until we connect again
			d.lost, d.refreshAt = nil, time.Now().Add(d.backoff.Next(nil))
		case <-d.endpoint.ctx.Done():
			return ErrClosed
		case <-ctx.Done():
			d.unsubscribe()
			return nil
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
	request := d.dialog.request(Subscribe, &d.cseq)
	request.Header = slices.Concat(request.Header, Header{{"Expires", formatSeconds(expires)}}, d.terms.Header)
	hadBody := d.bodyOwed && d.terms.Body != nil
	if hadBody {
		request.Body = d.terms.Body()
	}
	ctx, cancel := context.WithCancel(d.endpoint.ctx)
	d.inFlight, d.bodyOwed = cancel, false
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
		routes := header.List("Record-Route")
		slices.Reverse(routes)
		d.establish(header.Get("To"), routes, header)
	}
	granted, ok := parseSeconds(header.Get("Expires"))
	if !ok {
		granted = d.terms.Expires
	}
	d.accepted, d.backoff, d.lost = true, Backoff{}, answer.response.lost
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
	switch {
	case !d.accepted:
		return err
	case !Transient(err), endsSubscription(err), time.Now().After(d.dialog.Expires):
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

func (d *subscriberDialog) establish(remote string, routes []string, header Header) {
	d.established, d.dialog.Remote, d.dialog.Routes = true, remote, routes
	if contacts := header.List("Contact"); len(contacts) > 0 {
		if contact, err := parseNameAddr(contacts[0]); err == nil {
			d.dialog.Target = contact.uri.String()
		}
	}
	if d.dialog.Target == d.terms.URI && len(routes) == 0 || d.dialog.followRoute(d.terms.To.Address.Transport) != nil {
		d.dialog.Destination = d.terms.To
	}
}

// takeNotify returns a [Terminated] after the last NOTIFY.
func (d *subscriberDialog) takeNotify(in *Incoming) error {
	state := in.Header.Get("Subscription-State")
	if refusal := d.checkNotify(in, state); refusal != nil {
		in.Refuse(refusal)
		return nil
	}
	if !d.established {
		d.establish(in.from.text, in.Header.List("Record-Route"), in.Header)
	}
	d.notified, d.dialog.RemoteCSeq = true, in.cseq
	if err := d.terms.OnNotify(Notification{in.Body, token(state) == "pending"}); err != nil {
		in.Refuse(err)
	} else {
		in.Accept(Field{"Contact", d.endpoint.contact(in.flow)})
	}
	seconds := func(name string) (time.Duration, bool) {
		text, _ := parameter(state, name)
		return parseSeconds(text)
	}
	if token(state) == "terminated" {
		reason, _ := parameter(state, "reason")
		retryAfter, _ := seconds("retry-after")
		return &Terminated{Reason(token(reason)), retryAfter}
	}
	// The notifier may shorten the subscription (RFC 6665 4.1.3).
	if left, ok := seconds("expires"); ok && time.Now().Add(left).Before(d.refreshAt) {
		d.refreshWithin(refreshAfter(left))
	}
	return nil
}

func (d *subscriberDialog) checkNotify(in *Incoming, state string) *Refusal {
	switch {
	case token(in.Header.Get("Event")) != d.dialog.Event:
		return Refuse(StatusBadEvent, "that is not the event package subscribed to")
	case d.established && in.DialogID() != d.dialog.ID():
		return Refuse(StatusNoSuchDialog, "another notifier has this subscription")
	case state == "":
		return Refuse(StatusBadRequest, "the Subscription-State header is missing")
	case d.notified && in.cseq <= d.dialog.RemoteCSeq: // older state must not follow newer
		return Refuse(StatusServerError, "CSeq is not higher than in the dialog's last request")
	}
	return nil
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
