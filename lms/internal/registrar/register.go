package registrar

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Register serves a client's own REGISTER (RFC 3261 10.3).
func (s *Service) Register(req *inbound.Request) error {
	if to, err := req.To(); err != nil || req.Party.Partner != nil || !req.Party.Owns(xmlschema.URI(to)) {
		return sip.Refuse(sip.StatusForbidden, "a sender may register only its own identity")
	}
	bindings, removeAll, err := s.expiry.Bindings(req.Incoming)
	if err != nil {
		return err
	}
	if len(bindings) > core.MaxDevices {
		return sip.Refuse(sip.StatusTooLarge, "a user may have "+strconv.Itoa(core.MaxDevices)+" contacts")
	}
	parts, err := req.Body.Parts()
	if err != nil {
		return err
	}
	infos, err := tokensIn(req, parts)
	if err != nil {
		return err
	}
	id := req.Party.ID()
	returning := false
	confirm := func() {
		var current []sip.Binding
		for _, binding := range fixes.LiveBindings(s.users.Known(id).Bindings, s.rt.Now()) {
			current = append(current, binding.Binding)
		}
		req.ConfirmBindings(current)
		s.registry.Announce(req.Identity, returning)
	}

	s.rt.Lock()
	defer s.rt.Unlock()
	if len(bindings) == 0 && !removeAll {
		confirm()
		return nil
	}
	if err := s.users.RoomForUser(id); err != nil {
		return err
	}
	returning = slices.ContainsFunc(bindings, func(b sip.Binding) bool {
		renews := func(old journal.Binding) bool { return b.Same(old.Binding) && b.CallID == old.CallID }
		return !b.Expires.IsZero() && !slices.ContainsFunc(fixes.LiveBindings(s.users.Known(id).Bindings, s.rt.Now()), renews)
	})
	registration := &journal.Registration{User: id, Service: req.Service, Bindings: bindings, RemoveAll: removeAll}
	if len(infos) > 0 || s.registry.logons[req.Identity] != nil || s.turns[req.Identity] != nil {
		return s.authorise(req, func(a *authorisation) error { return a.registerWithLogons(registration, infos, confirm) })
	}
	return req.Commit(confirm, &journal.Record{Registration: registration})
}

// tokensIn returns the info bodies that hold a token, one for each service. A server that cannot judge them reads none.
func tokensIn(req *inbound.Request, bodies []sip.Body) (infos []xmlschema.Info, err error) {
	for _, body := range bodies {
		if req.Rules.Tokens == nil || !strings.HasSuffix(body.MediaType(), "-info+xml") || !xmlschema.MediaType(body.MediaType()).Known() {
			continue
		}
		content, err := req.Read(body)
		if err != nil {
			return nil, err
		}
		if content.Info.AccessToken == "" && len(content.Ignored) > 0 && bytes.Contains(bytes.ToLower(body.Data), []byte("token")) {
			return nil, sip.Refuse(sip.StatusBadRequest, "the access token cannot be read: "+content.IgnoredInShort()[0])
		}
		if judges(req, content.Info.AccessToken) {
			infos = append(infos, content.Info)
		}
	}
	return infos, nil
}

func judges(req *inbound.Request, accessToken string) bool {
	return accessToken != "" && req.Rules.Tokens != nil && req.Rules.Tokens.Judges(accessToken)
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
		if old.Proven() && old.Registered() && directory.SameContact(old.Contact, l.Contact) && (len(infos) == 0 || slices.ContainsFunc(infos, repeats)) {
			renewed := l
			renewed.User, renewed.Service, renewed.Client = old.User, old.Service, old.Client
			renewed.Subject, renewed.Token = old.Subject, old.Token
			a.list = a.list.With(renewed)
		}
	}
	for _, info := range infos {
		renewed := a.list.Latest(func(old journal.Logon) bool {
			return old.Service == info.Service && old.Token == digestOf(info.AccessToken) && old.Expires.Equal(l.Expires)
		})
		if renewed == nil {
			refusal = cmp.Or(a.prove(l, info), refusal)
		}
	}
	if len(infos) == 0 && l.Core {
		a.list = a.list.With(l)
	}
	return refusal
}

// deregister ends the log-ons of a contact, or with "" of all.
func (a *authorisation) deregister(contact string) {
	a.list = a.list.Without(func(l journal.Logon) bool {
		return contact == "" || directory.SameContact(l.Contact, contact) || l.Client == journal.DeviceID(contact)
	})
}

// registerWithLogons serves a client's own REGISTER that holds a token, or that bears on earlier log-ons.
func (a *authorisation) registerWithLogons(r *journal.Registration, infos []xmlschema.Info, confirm func()) error {
	var remaining []journal.Binding
	a.svc.rt.Locked(func() {
		remaining = slices.Clone(fixes.LiveBindings(a.svc.users.Known(r.User).Bindings, a.svc.rt.Now()))
	})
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
