package lms

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/token"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// isThirdParty reports whether a trusted hop speaks of a user's registration in its own name. A REGISTER that it has
// merely passed on does not count, or its sender could log on at another's SIP identity.
func (r *rules) isThirdParty(in *sip.Incoming) bool {
	if in.Method != sip.Register {
		return false
	}
	from, fromErr := in.From()
	to, toErr := in.To()
	if fromErr != nil || toErr != nil || from == to || !r.gate.Lab && !r.gate.Trusts(in) {
		return false
	}
	asserted, own := in.Asserted(), len(in.Header.List("Via")) == 1
	if len(asserted) == 0 {
		return own && r.gate.Password(from) == ""
	}
	parts, _ := in.Body.Parts()
	return asserted[0].User() == "" || own && slices.ContainsFunc(parts, func(b sip.Body) bool { return b.MediaType() == "message/sip" })
}

// registerThirdParty serves the S-CSCF's REGISTER (TS 24.379 7.3.2). A bad token gets 200 and no log-on, since any
// other answer may have the S-CSCF end the user's IMS registration.
func (s *Server) registerThirdParty(c *call) error {
	told, err := c.ThirdParty()
	if err != nil {
		return err
	}
	infos, err := c.tokensIn(told.Bodies)
	if err != nil {
		return err
	}
	c.identity, _ = c.To()
	l := journal.Logon{
		User: c.identity, Service: mcsip.ServiceOf(told.Header), Contact: told.Contact, CallID: told.CallID, Origin: told.Origin,
		Destination: told.Registrar, Core: true, Expires: time.Now().Add(told.Expires),
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.authorise(c, func(a *authorisation) error {
		header := []sip.Field{told.Granted()}
		if told.Expires == 0 || told.Leaving {
			if a.deregister(told.Contact); told.Expires == 0 && a.list.latest(journal.Logon.Registered) == nil {
				a.list = nil // service authorisation rests on a registration
			}
			return a.conclude(func() { c.Accept(header...) })
		}
		a.displace(infos)
		if err := a.register(l, infos); sip.Transient(err) {
			return a.conclude(func() { c.Refuse(err) })
		} else if refusal, ok := errors.AsType[*sip.Refusal](err); ok {
			header = append(header, c.WarningOf(refusal))
		}
		return a.conclude(func() { c.Accept(header...) })
	})
}

// displace logs off the last holder of a radio that shows another's token, even one that fails. The client is not told
// of the failure, and what it goes on to report must not be taken for theirs.
func (a *authorisation) displace(infos []xmlschema.Info) {
	for _, info := range infos {
		if person := token.Unverified(info.AccessToken).Person(); person != "" {
			a.list = a.list.without(func(old journal.Logon) bool { return old.Proven() && old.Subject != person })
		}
	}
}

// tokensIn returns the info bodies that hold a token, one for each service. A server that cannot judge them reads none.
func (c *call) tokensIn(bodies []sip.Body) (infos []xmlschema.Info, err error) {
	for _, body := range bodies {
		if c.rules.tokens == nil || !strings.HasSuffix(body.MediaType(), "-info+xml") || !xmlschema.MediaType(body.MediaType()).Known() {
			continue
		}
		content, err := c.read(body)
		if err != nil {
			return nil, err
		}
		if c.judges(content.Info.AccessToken) {
			infos = append(infos, content.Info)
		}
	}
	return infos, nil
}

func (c *call) judges(accessToken string) bool {
	return accessToken != "" && c.rules.tokens != nil && c.rules.tokens.Judges(accessToken)
}

// register renews what a contact has proven before, since a client repeats its first token or sends none, and adds the
// rest. Without a token, a core's word lets the identity's own user be configured.
func (a *authorisation) register(l journal.Logon, infos []xmlschema.Info) (refusal error) {
	if strings.HasPrefix(l.Contact, "urn:") {
		l.Client = journal.DeviceID(l.Contact)
	}
	for _, old := range a.before {
		repeats := func(info xmlschema.Info) bool {
			return info.Service == old.Service && digestOf(info.AccessToken) == old.Token
		}
		if old.Proven() && old.Registered() && old.Contact == l.Contact && (len(infos) == 0 || slices.ContainsFunc(infos, repeats)) {
			renewed := l
			renewed.User, renewed.Service, renewed.Client = old.User, old.Service, old.Client
			renewed.Subject, renewed.Token = old.Subject, old.Token
			a.list = a.list.with(renewed)
		}
	}
	for _, info := range infos {
		renewed := a.list.latest(func(old journal.Logon) bool {
			return old.Service == info.Service && old.Token == digestOf(info.AccessToken) && old.Expires.Equal(l.Expires)
		})
		if renewed == nil {
			refusal = cmp.Or(a.prove(l, info), refusal)
		}
	}
	if len(infos) == 0 && l.Core {
		a.list = a.list.with(l)
	}
	return refusal
}

// deregister ends the log-ons of a contact, or with "" of all.
func (a *authorisation) deregister(contact string) {
	a.list = a.list.without(func(l journal.Logon) bool {
		return contact == "" || l.Contact == contact || l.Client == journal.DeviceID(contact)
	})
}

// registerWithLogons serves a client's own REGISTER that holds a token, or that bears on earlier log-ons.
func (a *authorisation) registerWithLogons(r *journal.Registration, infos []xmlschema.Info, confirm func()) error {
	var remaining []journal.Binding
	a.server.locked(func() { remaining = slices.Clone(liveBindings(a.server.known(r.User).Bindings, time.Now())) })
	stays := false
	for _, b := range r.Bindings {
		contact := cmp.Or(b.Instance, b.URI)
		if b.Expires.IsZero() {
			remaining = slices.DeleteFunc(remaining, func(old journal.Binding) bool { return b.Same(old.Binding) })
			a.deregister(contact)
			continue
		}
		stays = true
		l := journal.Logon{Contact: contact, CallID: b.CallID, Origin: b.Origin, Destination: b.Destination, Expires: b.Expires}
		if refusal := a.register(l, infos); refusal != nil {
			a.list = a.before
			return a.conclude(func() { a.Refuse(refusal) })
		}
	}
	if r.RemoveAll || !stays && len(remaining) == 0 {
		a.list = nil
	}
	a.records = append(a.records, &journal.Record{Registration: r})
	return a.conclude(confirm)
}
