package sip

import (
	"fmt"
	"time"
)

// Terms are what a notifier offers.
type Terms struct {
	Event  EventPackage
	Expiry Expiry
}

// Agreement is a SUBSCRIBE that is in order as far as SIP goes.
type Agreement struct {
	Dialog  Dialog        // as it will be once the request is accepted
	Granted time.Duration // 0 ends the subscription, and outside a dialog is a fetch
}

// Negotiate checks a SUBSCRIBE from an authenticated sender (RFC 6665 4.2.1), and changes nothing. The caller passes
// its dialog for [Incoming.DialogID], or nil if it has none.
func (t Terms) Negotiate(in *Incoming, sender Identity, current *Dialog) (Agreement, error) {
	if event := token(in.Header.Get("Event")); event != string(t.Event) {
		return Agreement{}, Refuse(StatusBadEvent, fmt.Sprintf("the event package is %.100q, not %s", event, t.Event),
			Field{"Allow-Events", string(t.Event)})
	}
	dialog, err := dialogFor(in, sender, current)
	if err != nil {
		return Agreement{}, err
	}
	granted, err := t.Expiry.Grant(in)
	if err != nil {
		return Agreement{}, err
	}
	dialog.RemoteCSeq, dialog.Expires = in.cseq, time.Now().Add(granted)
	if err := dialog.retarget(in); err != nil {
		return Agreement{}, err
	}
	return Agreement{dialog, granted}, nil
}

func dialogFor(in *Incoming, sender Identity, current *Dialog) (Dialog, error) {
	switch {
	case in.DialogID() == "":
		return Dialog{
			CallID: in.Header.Get("Call-ID"),
			Local:  in.to.text + ";tag=" + in.localTag(),
			Remote: in.from.text,
			Routes: in.Header.List("Record-Route"),
			Event:  eventOf(in.Header),
			Owner:  sender,
			ICID:   icidIn(in.Header),
		}, nil
	case current == nil, current.Event != eventOf(in.Header), time.Now().After(current.Expires):
		return Dialog{}, Refuse(StatusNoSuchDialog, "there is no such subscription")
	case current.Owner != sender:
		return Dialog{}, Refuse(StatusForbidden, "the subscription belongs to someone else")
	case in.cseq <= current.RemoteCSeq:
		return Dialog{}, Refuse(StatusServerError, "CSeq is not higher than in the dialog's last request")
	}
	return *current, nil
}

// Confirm answers the SUBSCRIBE with 200.
func (a Agreement) Confirm(in *Incoming) {
	header := Header{{"Expires", formatSeconds(a.Granted)}, {"Contact", in.endpoint.contact(in.flow)}}
	for _, route := range in.Header.List("Record-Route") {
		header = append(header, Field{"Record-Route", route})
	}
	in.Accept(header...)
}
