package sip

import (
	"sync/atomic"
	"time"
)

// EventPackage is the name in an Event header.
type EventPackage string

// DialogID identifies a dialog at this endpoint.
type DialogID string

// Dialog is the lasting state of a subscription's dialog (RFC 3261 12). A notifier stores it, as JSON if it likes, to
// go on after a restart.
type Dialog struct {
	CallID      string      `json:"callId"`
	Local       string      `json:"local"`  // the From of our requests, with its tag
	Remote      string      `json:"remote"` // their To
	Target      string      `json:"target"`
	Routes      []string    `json:"routes,omitempty"`
	Destination Destination `json:"destination"`
	RemoteCSeq  uint32      `json:"remoteCSeq"`
	Event       string      `json:"event"` // with its id parameter
	Owner       Identity    `json:"owner"` // who alone may refresh or end it
	Expires     time.Time   `json:"expires"`
	// Secure says that the subscriber has used TLS, so that nothing in the dialog goes without.
	Secure bool `json:"secure,omitempty"`
	// ICID is the charging identifier of the SUBSCRIBE that made the dialog, if that had one (RFC 7315 4.6).
	ICID string `json:"icid,omitempty"`
}

// ID returns the dialog's identifier.
func (d Dialog) ID() DialogID { return dialogID(d.CallID, d.Local, d.Remote) }

func dialogID(callID, local, remote string) DialogID {
	localTag, _ := parameter(local, "tag")
	remoteTag, _ := parameter(remote, "tag")
	return DialogID(localTag + " " + remoteTag + " " + callID)
}

// DialogID returns the identifier of the dialog that the request is in, or "" if it is in none.
func (in *Incoming) DialogID() DialogID {
	if in.to.tag() == "" {
		return ""
	}
	return dialogID(in.Header.Get("Call-ID"), in.to.text, in.from.text)
}

// eventOf returns an Event header with only what identifies a subscription (RFC 6665 8.2.1).
func eventOf(header Header) string {
	value := header.Get("Event")
	if id, ok := parameter(value, "id"); ok {
		return token(value) + ";id=" + id
	}
	return token(value)
}

// retarget takes the peer's address from a request in the dialog, or from the one that makes it.
func (d *Dialog) retarget(in *Incoming) error {
	contacts := in.Header.List("Contact")
	if len(contacts) == 0 {
		if d.Target == "" {
			return Refuse(StatusBadRequest, "the Contact header is missing")
		}
		contacts = []string{"<" + d.Target + ">"}
	}
	var to Destination
	contact, err := parseNameAddr(contacts[0])
	switch {
	case err != nil:
	case len(d.Routes) == 0:
		to, err = in.destinationOf(contact)
	default:
		to, err = in.destinationByProxy(d.Routes[0])
	}
	if err != nil {
		return Refuse(StatusBadRequest, "Contact or Record-Route: "+err.Error())
	}
	d.Target = contact.uri.String()
	if d.Secure && !in.Transport().secure() && !to.Address.Transport.secure() {
		return nil // a refresh in the clear does not draw the dialog after it
	}
	to.Certificate = d.Destination.Certificate
	d.Destination, d.Secure = to, d.Secure || in.Transport().secure()
	return nil
}

// nextHop returns the dialog's first route, or its target if it has none.
func (d *Dialog) nextHop() (nameAddr, error) {
	if len(d.Routes) > 0 {
		return parseNameAddr(d.Routes[0])
	}
	return parseNameAddr("<" + d.Target + ">")
}

// request starts a request in the dialog (RFC 3261 12.2.1.1). The features are parameters of its Contact.
func (d Dialog) request(method Method, cseq *sequence, features string) Request {
	header := append(make(Header, 0, 7), // a NOTIFY has two more
		Field{"From", d.Local}, Field{"To", d.Remote}, Field{"Call-ID", d.CallID}, Field{"Contact", features}, Field{"Event", d.Event})
	return Request{Method: method, URI: d.Target, Header: header, nextCSeq: cseq.next}.along(d.Routes)
}

// sequence counts the CSeq of one dialog or registration.
type sequence struct{ atomic.Uint32 }

func (s *sequence) next() uint32 { return s.Add(1) }

// Reason says why a subscription was terminated (RFC 6665 4.1.3).
type Reason string

// The reasons that a notifier gives. After the last two a subscriber does not try again.
const (
	ReasonTimeout     Reason = "timeout"
	ReasonDeactivated Reason = "deactivated"
	ReasonRejected    Reason = "rejected"
	ReasonNoResource  Reason = "noresource"
)
