package sip

import (
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

const subscribeHead = `SUBSCRIBE sip:lms@mc.example.org SIP/2.0
Via: [via]
From: <sip:desk@mc.example.org>;tag=d
To: <sip:lms@mc.example.org>
Call-ID: subscription
CSeq: 10 SUBSCRIBE
Contact: [contact]
Event: mcx-location;id=7
Expires: 600`

const desk Identity = "sip:desk@mc.example.org"

var testTerms = Terms{Event: "mcx-location", Expiry: Expiry{Min: time.Second, Max: time.Hour}}

func TestNegotiateRefuses(t *testing.T) {
	peer := siptest.New(t, "udp")
	agreed, err := testTerms.Negotiate(incomingFrom(t, peer, subscribeHead), desk, nil)
	must(t, err)
	current, expired := agreed.Dialog, agreed.Dialog
	expired.Expires = time.Now().Add(-time.Second)
	refresh := with(subscribeHead, "To: "+current.Local, "CSeq: 11 SUBSCRIBE")
	for name, c := range map[string]struct {
		head    string
		sender  Identity
		current *Dialog
		want    Status
	}{
		"another package": {with(subscribeHead, "Event: presence"), desk, nil, StatusBadEvent},
		"no Event":        {with(subscribeHead, "Event"), desk, nil, StatusBadEvent},
		"no Contact":      {with(subscribeHead, "Contact"), desk, nil, StatusBadRequest},
		"bad route":       {with(subscribeHead, "Record-Route: <tel:1>"), desk, nil, StatusBadRequest},
		"bad Expires":     {with(subscribeHead, "Expires: soon"), desk, nil, StatusBadRequest},
		"unknown dialog":  {refresh, desk, nil, StatusNoSuchDialog},
		"expired":         {refresh, desk, &expired, StatusNoSuchDialog},
		"another id":      {with(refresh, "Event: mcx-location;id=8"), desk, &current, StatusNoSuchDialog},
		"another owner":   {refresh, "sip:ben@mc.example.org", &current, StatusForbidden},
		"old CSeq":        {with(refresh, "CSeq: 10 SUBSCRIBE"), desk, &current, StatusServerError},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := testTerms.Negotiate(incomingFrom(t, peer, c.head), c.sender, c.current)
			wantRefusal(t, err, c.want)
		})
	}
}

func TestRefreshKeepsTheRouteSetAndTheTarget(t *testing.T) {
	peer := siptest.New(t, "udp")
	first, err := testTerms.Negotiate(incomingFrom(t, peer, with(subscribeHead, "Record-Route: <sip:a.invalid;lr>")), desk, nil)
	must(t, err)
	in := incomingFrom(t, peer, with(subscribeHead,
		"To: "+first.Dialog.Local, "CSeq: 11 SUBSCRIBE", "Record-Route: <sip:b.invalid;lr>", "Contact", "Expires: 4294967295"))
	equal(t, in.DialogID(), first.Dialog.ID())
	second, err := testTerms.Negotiate(in, desk, &first.Dialog)
	must(t, err)
	want := first.Dialog
	want.RemoteCSeq, want.Expires = 11, second.Dialog.Expires
	equal(t, second, Agreement{want, time.Hour})
}
