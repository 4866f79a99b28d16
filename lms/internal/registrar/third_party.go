package registrar

import (
	"errors"
	"slices"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/token"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// RegisterThirdParty serves the S-CSCF's REGISTER (TS 24.379 7.3.2). A bad token gets 200 and no log-on, since any
// other answer may have the S-CSCF end the user's IMS registration.
func (s *Service) RegisterThirdParty(req *inbound.Request) error {
	var infos []xmlschema.Info
	told, unreadable := req.ThirdParty()
	if unreadable == nil {
		infos, unreadable = tokensIn(req, told.Bodies)
	}
	to, _ := req.To()
	s.rt.Lock()
	defer s.rt.Unlock()
	req.Identity = s.registry.identityFor(to, told.Associated, len(infos) > 0)
	moved := req.Identity != to && s.registry.logons[to] != nil
	refusal := s.authorise(req, func(a *authorisation) error {
		if moved {
			a.records = append(a.records, &journal.Record{Logons: &journal.Logons{Identity: to}})
		}
		if unreadable != nil {
			a.list = a.list.Without(journal.Logon.Proven) // the body may hold the next person's token
			return a.conclude(func() { req.Refuse(unreadable) })
		}
		return a.registerThirdParty(told, infos)
	})
	if refusal != nil {
		s.displaceAtOnce(req.Identity, infos, unreadable)
	}
	return refusal
}

func (a *authorisation) registerThirdParty(told sip.ThirdParty, infos []xmlschema.Info) error {
	service := mcsip.ServiceOf(told.Header)
	// A core that encloses only its answer names the client by the Call-ID alone.
	if same := a.list.Latest(func(l journal.Logon) bool { return l.CallID == told.CallID }); same != nil && told.Contact == "" {
		told.Contact = same.Contact
		service = same.Service
	}
	header := []sip.Field{told.Granted()}
	accept := func() { a.Accept(header...) }
	if told.Expires == 0 || told.Leaving {
		a.deregister(told.Contact)
		if told.Expires == 0 && a.list.Latest(journal.Logon.Registered) == nil {
			a.list = nil // service authorisation rests on a registration
		}
		return a.conclude(accept)
	}
	a.list = displacedBy(a.list, infos)
	err := a.register(journal.Logon{
		User: a.Identity, Service: service, Contact: told.Contact, CallID: told.CallID, Origin: told.Origin,
		Destination: told.Registrar, Core: true, Expires: a.svc.rt.Now().Add(told.Expires), Associated: a.associatedBy(told),
	}, infos)
	if err != nil {
		a.list = despiteFailureOf(a.list, infos)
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
func (s *Service) displaceAtOnce(identity sip.Identity, infos []xmlschema.Info, unreadable error) {
	before := s.registry.logons[identity]
	rest := displacedBy(before, infos)
	if unreadable != nil {
		rest = before.Without(journal.Logon.Proven)
	}
	if len(rest) < len(before) {
		s.rt.Note(&journal.Record{Logons: &journal.Logons{Identity: identity, List: rest}})
	}
}

// displacedBy logs off the last holder of a radio that shows a token which may be another's, even one that fails. The
// client is not told of the failure, and what it goes on to report must not be taken for theirs.
func displacedBy(all directory.Logons, infos []xmlschema.Info) directory.Logons {
	for _, info := range infos {
		claims := token.Unverified(info.AccessToken)
		next := journal.Logon{Service: info.Service, Token: digestOf(info.AccessToken), Subject: claims.Person()}
		next.User, _ = sip.ParseIdentity(claims.ID(info.Service))
		repeated := all.Latest(func(old journal.Logon) bool { return old.Token == next.Token }) != nil
		another := all.Latest(func(old journal.Logon) bool { return directory.IsOfAnother(old, next) }) != nil
		if !repeated && (another || next.Subject == "") {
			all = all.Without(journal.Logon.Proven)
		}
	}
	return all
}

// despiteFailureOf is displacedBy for tokens of which one has failed. The last holder stays only if each is surely
// theirs, since a report in the failed service would count as that of another service's log-on.
func despiteFailureOf(all directory.Logons, infos []xmlschema.Info) directory.Logons {
	isStranger := func(info xmlschema.Info) bool {
		claims := token.Unverified(info.AccessToken)
		user, _ := sip.ParseIdentity(claims.ID(info.Service))
		return all.Latest(func(l journal.Logon) bool {
			return l.Proven() && (l.Token == digestOf(info.AccessToken) || l.User == user || l.Subject == claims.Person())
		}) == nil
	}
	if !slices.ContainsFunc(infos, isStranger) {
		return all
	}
	return all.Without(func(l journal.Logon) bool {
		return l.Proven() && !slices.ContainsFunc(infos, func(info xmlschema.Info) bool { return l.Token == digestOf(info.AccessToken) })
	})
}

// associatedBy returns the identities to keep with a log-on at an identity. A REGISTER that names none changes nothing.
func (a *authorisation) associatedBy(told sip.ThirdParty) journal.Identities {
	if len(told.Associated) == 0 {
		return a.before.Associated()
	}
	to, _ := a.To()
	others := slices.DeleteFunc(append([]sip.Identity{to}, told.Associated...), func(id sip.Identity) bool { return id == a.Identity })
	slices.Sort(others)
	others = slices.Compact(others)
	return journal.JoinIdentities(others[:min(len(others), maxAssociated)])
}
