package directory

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/token"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Logons is who is logged on at one SIP identity, the most recent last. A change makes a new slice.
type Logons []journal.Logon

// Without returns the log-ons that drop does not match.
func (all Logons) Without(drop func(journal.Logon) bool) Logons {
	if !slices.ContainsFunc(all, drop) {
		return all
	}
	return slices.DeleteFunc(slices.Clone(all), drop)
}

// Live leaves out what has expired. The last registration takes the rest along, since a PUBLISH is for ever.
func (all Logons) Live(clock core.Clock) Logons {
	live := all.Without(func(l journal.Logon) bool { return !l.Expires.After(clock.Now()) })
	if all.Latest(journal.Logon.Registered) != nil && live.Latest(journal.Logon.Registered) == nil {
		return nil
	}
	return live
}

// InForce lets a token count for more than a mere registration.
func (all Logons) InForce(clock core.Clock) Logons {
	all = all.Live(clock)
	if slices.ContainsFunc(all, journal.Logon.Proven) {
		return all.Without(func(l journal.Logon) bool { return !l.Proven() })
	}
	return all
}

// With adds or renews a log-on. A SIP identity has one person at a time: on a shared radio, what the next shift reports
// must not be taken for the last one's, nor the last one's answers reach them.
func (all Logons) With(next journal.Logon) Logons {
	if all.Latest(func(old journal.Logon) bool { return IsOfAnother(old, next) }) != nil {
		all = all.Without(func(old journal.Logon) bool {
			return old.Proven() == next.Proven() && (!cameTogether(old, next) || IsOfAnother(old, next))
		})
	}
	all = all.Without(func(old journal.Logon) bool {
		return old.Proven() == next.Proven() && old.Service == next.Service && old.Client == next.Client &&
			SameContact(old.Contact, next.Contact) && old.Registered() == next.Registered()
	})
	return append(slices.Clone(all[max(len(all)+1-core.MaxLogons, 0):]), next)
}

// ContactCount is how many contacts are registered.
func (all Logons) ContactCount(clock core.Clock) int {
	contacts := core.Set[string]{}
	for _, l := range all.Live(clock) {
		if l.Contact != "" {
			contacts[l.Contact] = true
		}
	}
	return len(contacts)
}

// Latest returns nil if none matches.
func (all Logons) Latest(matches func(journal.Logon) bool) *journal.Logon {
	for i := len(all) - 1; i >= 0; i-- {
		if matches(all[i]) {
			return &all[i]
		}
	}
	return nil
}

// ProvenFor returns the token that speaks for a service, or else the most recent, since some clients name no service.
func (all Logons) ProvenFor(service xmlschema.Service) *journal.Logon {
	if l := all.Latest(func(l journal.Logon) bool { return l.Proven() && l.Service == service }); l != nil {
		return l
	}
	return all.Latest(journal.Logon.Proven)
}

// Associated returns the identities that the core has last named beside the one that has these log-ons.
func (all Logons) Associated() journal.Identities {
	if l := all.Latest(func(l journal.Logon) bool { return l.Registered() && l.Core }); l != nil {
		return l.Associated
	}
	return ""
}

// IsOfAnother reports whether two log-ons are surely of different persons.
func IsOfAnother(a, b journal.Logon) bool {
	switch {
	case a.Proven() != b.Proven():
		return false
	case a.Service == b.Service:
		return a.User != b.User || token.Different(a.Subject, b.Subject)
	}
	return a.User != b.User && token.Different(a.Subject, b.Subject) && !cameTogether(a, b)
}

// cameTogether reports whether one request has made both log-ons.
func cameTogether(a, b journal.Logon) bool { return a.CallID == b.CallID && a.Expires.Equal(b.Expires) }

// SameContact compares two instance IDs or URIs.
func SameContact(a, b string) bool { return sip.Binding{URI: a}.Same(sip.Binding{URI: b}) }
