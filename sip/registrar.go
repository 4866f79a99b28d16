package sip

import (
	"strings"
	"time"
)

// Binding is one contact of a registered user (RFC 3261 10.3).
type Binding struct {
	URI         string      `json:"uri"`
	Instance    string      `json:"instance,omitempty"` // +sip.instance, without its brackets
	Destination Destination `json:"destination"`
	Origin      string      `json:"origin"` // see [Incoming.Origin]
	CallID      string      `json:"callId"`
	CSeq        uint32      `json:"cseq"`
	Expires     time.Time   `json:"expires"` // zero in a request to remove it
}

// Same reports whether two bindings are of one contact.
func (b Binding) Same(other Binding) bool {
	if b.Instance != "" && other.Instance != "" {
		return b.Instance == other.Instance
	}
	return sameURI(b.URI, other.URI)
}

// Supersedes reports whether b may replace a binding of the same contact, that is, unless it was overtaken.
func (b Binding) Supersedes(old Binding) bool { return b.CallID != old.CallID || b.CSeq > old.CSeq }

// Bindings reads a REGISTER. It returns the bindings to add, renew or remove, or says that all are to be removed.
// With neither, the request is a query.
func (x Expiry) Bindings(in *Incoming) (bindings []Binding, removeAll bool, err error) {
	contacts := in.Header.List("Contact")
	for _, value := range contacts {
		if value == "*" {
			if len(contacts) > 1 || in.Header.Get("Expires") != "0" {
				return nil, false, Refuse(StatusBadRequest, "Contact: * must stand alone, with Expires: 0")
			}
			return nil, true, nil
		}
		binding, err := x.binding(in, value)
		if err != nil {
			return nil, false, err
		}
		bindings = append(bindings, binding)
	}
	return bindings, false, nil
}

func (x Expiry) binding(in *Incoming, value string) (Binding, error) {
	expires, ok := parameter(value, "expires")
	if !ok {
		expires = in.Header.Get("Expires")
	}
	granted, err := x.grant(expires)
	if err != nil {
		return Binding{}, err
	}
	instance, _ := parameter(value, "+sip.instance")
	b := Binding{
		Instance: strings.ToLower(strings.Trim(instance, "<>")), Origin: in.Origin(),
		CallID: in.Header.Get("Call-ID"), CSeq: in.cseq,
	}
	if granted > 0 {
		b.Expires = time.Now().Add(granted)
	}
	contact, err := parseNameAddr(value)
	if err == nil {
		contact.uri.Host = strings.ToLower(contact.uri.Host)
		b.URI = contact.uri.String()
		// Nothing is sent to a contact that is being removed, so it need not be within reach.
		if path := in.Header.List("Path"); granted > 0 && len(path) > 0 {
			b.Destination, err = in.destinationAlong(path)
		} else if granted > 0 {
			b.Destination, err = in.destinationOf(contact)
		}
	}
	if err != nil {
		return Binding{}, Refuse(StatusBadRequest, "Contact or Path: "+err.Error())
	}
	return b, nil
}

// ConfirmBindings answers a REGISTER with 200 and all the user's bindings.
func (in *Incoming) ConfirmBindings(bindings []Binding) {
	var header Header
	for _, b := range bindings {
		value := "<" + b.URI + ">;expires=" + formatSeconds(time.Until(b.Expires))
		if b.Instance != "" {
			value += ";+sip.instance=" + quote("<"+b.Instance+">")
		}
		header = append(header, Field{"Contact", value})
	}
	for _, hop := range in.Header.List("Path") { // RFC 3327 5.3
		header = append(header, Field{"Path", hop})
	}
	in.Accept(header...)
}
