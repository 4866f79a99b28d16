package lms

import (
	"errors"
	"slices"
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
	asserted, own := in.Asserted(), r.gate.TrustsEarlierHops(in)
	if len(asserted) == 0 {
		return own && r.gate.Password(from) == ""
	}
	parts, err := in.Body.Parts()
	encloses := err != nil || slices.ContainsFunc(parts, func(b sip.Body) bool { return b.MediaType() == "message/sip" })
	return asserted[0].User() == "" || own && encloses
}

// registerThirdParty serves the S-CSCF's REGISTER (TS 24.379 7.3.2). A bad token gets 200 and no log-on, since any
// other answer may have the S-CSCF end the user's IMS registration.
func (s *Server) registerThirdParty(c *call) error {
	var infos []xmlschema.Info
	told, unreadable := c.ThirdParty()
	if unreadable == nil {
		infos, unreadable = c.tokensIn(told.Bodies)
	}
	to, _ := c.To()
	s.mu.Lock()
	defer s.mu.Unlock()
	c.identity = s.identityFor(to, told.Associated, len(infos) > 0)
	moved := c.identity != to && s.logons[to] != nil
	refusal := s.authorise(c, func(a *authorisation) error {
		if moved {
			a.records = append(a.records, &journal.Record{Logons: &journal.Logons{Identity: to}})
		}
		if unreadable != nil {
			a.list = a.list.without(journal.Logon.Proven) // the body may hold the next person's token
			return a.conclude(func() { c.Refuse(unreadable) })
		}
		return a.registerThirdParty(told, infos)
	})
	if refusal != nil {
		s.displaceAtOnce(c.identity, infos, unreadable)
	}
	return refusal
}

func (a *authorisation) registerThirdParty(told sip.ThirdParty, infos []xmlschema.Info) error {
	service := mcsip.ServiceOf(told.Header)
	// A core that encloses only its answer names the client by the Call-ID alone.
	if same := a.list.latest(func(l journal.Logon) bool { return l.CallID == told.CallID }); same != nil && told.Contact == "" {
		told.Contact, service = same.Contact, same.Service
	}
	header := []sip.Field{told.Granted()}
	accept := func() { a.Accept(header...) }
	if told.Expires == 0 || told.Leaving {
		a.deregister(told.Contact)
		if told.Expires == 0 && a.list.latest(journal.Logon.Registered) == nil {
			a.list = nil // service authorisation rests on a registration
		}
		return a.conclude(accept)
	}
	a.list = a.list.displacedBy(infos)
	err := a.register(journal.Logon{
		User: a.identity, Service: service, Contact: told.Contact, CallID: told.CallID, Origin: told.Origin,
		Destination: told.Registrar, Core: true, Expires: time.Now().Add(told.Expires), Associated: a.associatedBy(told),
	}, infos)
	if err != nil {
		a.list = a.list.despiteFailureOf(infos)
	}
	if sip.Transient(err) {
		return a.conclude(func() { a.Refuse(err) })
	}
	if refusal, ok := errors.AsType[*sip.Refusal](err); ok {
		header = append(header, a.WarningOf(refusal))
	}
	return a.conclude(accept)
}

// displaceAtOnce is displacedBy for a REGISTER that finds no room to be served.
func (s *Server) displaceAtOnce(identity sip.Identity, infos []xmlschema.Info, unreadable error) {
	before := s.logons[identity]
	rest := before.displacedBy(infos)
	if unreadable != nil {
		rest = before.without(journal.Logon.Proven)
	}
	if len(rest) < len(before) {
		s.note(&journal.Record{Logons: &journal.Logons{Identity: identity, List: rest}})
	}
}

// displacedBy logs off the last holder of a radio that shows a token which may be another's, even one that fails. The
// client is not told of the failure, and what it goes on to report must not be taken for theirs.
func (all logons) displacedBy(infos []xmlschema.Info) logons {
	for _, info := range infos {
		claims := token.Unverified(info.AccessToken)
		next := journal.Logon{Service: info.Service, Token: digestOf(info.AccessToken), Subject: claims.Person()}
		next.User, _ = sip.ParseIdentity(claims.ID(info.Service))
		repeated := all.latest(func(old journal.Logon) bool { return old.Token == next.Token }) != nil
		another := all.latest(func(old journal.Logon) bool { return isOfAnother(old, next) }) != nil
		if !repeated && (another || next.Subject == "") {
			all = all.without(journal.Logon.Proven)
		}
	}
	return all
}

// despiteFailureOf is displacedBy for tokens of which one has failed. The last holder stays only if each is surely
// theirs, since a report in the failed service would count as that of another service's log-on.
func (all logons) despiteFailureOf(infos []xmlschema.Info) logons {
	isStranger := func(info xmlschema.Info) bool {
		claims := token.Unverified(info.AccessToken)
		user, _ := sip.ParseIdentity(claims.ID(info.Service))
		return all.latest(func(l journal.Logon) bool {
			return l.Proven() && (l.Token == digestOf(info.AccessToken) || l.User == user || l.Subject == claims.Person())
		}) == nil
	}
	if !slices.ContainsFunc(infos, isStranger) {
		return all
	}
	return all.without(func(l journal.Logon) bool {
		return l.Proven() && !slices.ContainsFunc(infos, func(info xmlschema.Info) bool { return l.Token == digestOf(info.AccessToken) })
	})
}
