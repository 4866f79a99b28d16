package sip

import (
	"bytes"
	"cmp"
	"strings"
	"time"
)

// ThirdParty is what a registrar tells an application server of a user's registration (TS 24.229 5.4.1.7).
type ThirdParty struct {
	Registrar Destination
	Expires   time.Duration // as the registrar has granted it; 0 ends the registration
	// The rest is from the client's own REGISTER, if that came along. The registrar's 200 gives Origin and CallID too.
	Contact string // its instance ID or else its URI; "" if it is unknown, or stands for all
	Leaving bool   // the client has removed that contact
	Origin  string // see [Incoming.Origin]
	CallID  string
	Header  Header
	Bodies  []Body // with those that came beside it

	// Associated are all of the user's identities, if the registrar's 200 came along or this request names them.
	Associated []Identity
}

// ThirdParty reads a third-party REGISTER. Its expiry is never shortened, since the registrar would not come back sooner.
// With an error it returns what could be read.
func (in *Incoming) ThirdParty() (ThirdParty, error) {
	t := ThirdParty{Registrar: in.Sender(), CallID: in.Header.Get("Call-ID"), Header: in.Header}
	t.Associated = associatedIn(in.Header)
	expires := in.Header.Get("Expires")
	if contacts := in.Header.List("Contact"); len(contacts) > 0 && contacts[0] != "*" {
		if own, ok := parameter(contacts[0], "expires"); ok {
			expires = own
		}
		registrar, err := parseNameAddr(contacts[0])
		if err == nil {
			t.Registrar.Address, err = registrar.address(in.flow.transport())
		}
		if err != nil {
			return t, Refuse(StatusBadRequest, "Contact: "+err.Error())
		}
	}
	if expires == "" {
		expires = "3600" // RFC 3261 10.2.1.1
	}
	var err error
	if t.Expires, err = (Expiry{Max: longestExpiry}).grant(expires); err != nil {
		return t, err
	}
	parts, err := in.Body.Parts()
	for _, part := range parts {
		if err == nil {
			err = t.take(part)
		}
	}
	return t, err
}

// Granted is the Expires header of the 200.
func (t ThirdParty) Granted() Field { return Field{"Expires", formatSeconds(t.Expires)} }

// WarningOf returns the Warning header that names a refusal's cause, for a request that is accepted all the same.
func (in *Incoming) WarningOf(refusal *Refusal) Field {
	header := in.endpoint.refusal(refusal).header
	return header[len(header)-1]
}

func (t *ThirdParty) take(part Body) error {
	if part.MediaType() != "message/sip" {
		t.Bodies = append(t.Bodies, part)
		return nil
	}
	// A multipart delimiter takes the line end before it, which a message with no body needs.
	m, err := parseDatagram(append(bytes.Clone(bytes.TrimLeft(part.Data, " \r\n")), "\r\n\r\n"...))
	if err != nil {
		return Refuse(StatusBadRequest, "the message/sip body is not a SIP message")
	}
	if associated := associatedIn(m.header); m.status/100 == 2 && len(associated) > 0 {
		t.Associated = associated
	}
	if vias := m.header.List("Via"); len(vias) > 0 {
		t.Origin = (&Incoming{vias: vias}).Origin()
	}
	t.CallID = cmp.Or(m.header.Get("Call-ID"), t.CallID)
	if m.method != Register {
		return nil
	}
	if m.fault != nil && len(m.body) == 0 && m.header.Get("Content-Type") != "" {
		return Refuse(StatusBadRequest, "the REGISTER in the message/sip body has lost its own body")
	}
	t.Header = append(m.header, t.Header...)
	if contacts := m.header.List("Contact"); len(contacts) == 1 && contacts[0] != "*" {
		expires, ok := parameter(contacts[0], "expires")
		if !ok {
			expires = m.header.Get("Expires")
		}
		asked, ok := parseSeconds(expires)
		t.Contact, t.Leaving = contactName(contacts[0]), ok && asked == 0
	}
	parts, err := Body{m.header.Get("Content-Type"), m.body}.Parts()
	t.Bodies = append(t.Bodies, parts...)
	return err
}

// associatedIn reads P-Associated-URI (RFC 7315 4.1). Kamailio's S-CSCF puts several URIs in one pair of brackets.
func associatedIn(header Header) []Identity {
	const name = "P-Associated-URI"
	var apart Header
	for _, value := range header.List(name) {
		if strings.HasPrefix(value, "<") {
			value = strings.ReplaceAll(value, ", ", ">, <")
		}
		apart = append(apart, Field{name, value})
	}
	return apart.identities(name)
}

func contactName(value string) string {
	if instance, _ := parameter(value, "+sip.instance"); instance != "" {
		return strings.ToLower(strings.Trim(instance, "<>"))
	}
	contact, _ := parseNameAddr(value) // it only tells one from another
	return contact.uri.String()
}
