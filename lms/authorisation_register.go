package lms

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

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
		if content.Info.AccessToken == "" && len(content.Ignored) > 0 && bytes.Contains(bytes.ToLower(body.Data), []byte("token")) {
			return nil, sip.Refuse(sip.StatusBadRequest, "the access token cannot be read: "+content.IgnoredInShort()[0])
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
		if old.Proven() && old.Registered() && sameContact(old.Contact, l.Contact) && (len(infos) == 0 || slices.ContainsFunc(infos, repeats)) {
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
		return contact == "" || sameContact(l.Contact, contact) || l.Client == journal.DeviceID(contact)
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
