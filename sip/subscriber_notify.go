package sip

import "time"

// takeNotify returns a [Terminated] after the last NOTIFY.
func (d *subscriberDialog) takeNotify(in *Incoming) error {
	state := in.Header.Get("Subscription-State")
	if refusal := d.checkNotify(in, state); refusal != nil {
		in.Refuse(refusal)
		return nil
	}
	if !d.established {
		d.established, d.dialog.Remote = true, in.from.text
	}
	// The first NOTIFY gives the route set (RFC 6665 4.4.1). That of the 200 serves where a proxy records only there.
	var routes []string
	if !d.notified {
		routes = in.Header.List("Record-Route")
	}
	d.retarget(in.Header, routes)
	d.notified, d.notifyOwed, d.dialog.RemoteCSeq = true, false, in.cseq
	if d.terms.Expires > 0 {
		d.timerN = nil
	}
	if err := d.terms.OnNotify(Notification{in.Body, token(state) == "pending"}); err != nil {
		in.Refuse(err)
	} else if in.handed != nil {
		in.Accept()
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
	if left, ok := seconds("expires"); ok {
		d.announced = time.Now().Add(left)
		d.refreshWithin(refreshAfter(left))
	}
	return nil
}

func (d *subscriberDialog) checkNotify(in *Incoming, state string) *Refusal {
	switch name := d.terms.To.Certificate; {
	case name != "" && !in.Certifies(name):
		return Refuse(StatusForbidden, "the NOTIFY did not come over TLS with the notifier's certificate")
	case d.terms.Admits != nil && !d.terms.Admits(in):
		return Refuse(StatusForbidden, "the NOTIFY did not come from the subscriber's server")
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
