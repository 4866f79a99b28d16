package directory

import (
	"slices"
	"strings"
	"sync/atomic"

	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Partner is a partner MC system (TS 23.280 10.9.3.10): a place where targets live, and a requester.
type Partner struct {
	Domain   string
	Identity sip.Identity
	sites    atomic.Pointer[[]*Site]
	grant    policy.Rule // under the lock
}

// Site is one address of a partner.
type Site struct {
	To   sip.Destination
	down atomic.Bool
}

// Party is the partner's server under its own identity, and one of its users under any other.
func (p *Partner) Party(id sip.Identity) *Party {
	return &Party{
		Party: policy.Party{IDs: []sip.Identity{id}, Grant: &p.grant}, Identity: p.Identity, Partner: p,
		Certificate: (*p.sites.Load())[0].To.Certificate,
	}
}

// Has reports whether an ID is of a user, group or alias of the partner's.
func (p *Partner) Has(id sip.Identity) bool { return id.Domain() == p.Domain && id != p.Identity }

// Preferred lists the sites that are up first. The rest are still tried, since a probe can be wrong.
func (p *Partner) Preferred() []*Site {
	var up, down []*Site
	for _, site := range *p.sites.Load() {
		if site.down.Load() {
			down = append(down, site)
		} else {
			up = append(up, site)
		}
	}
	return append(up, down...)
}

// UserIn returns whom a partner's answer is about, and refuses one that speaks of anyone from another system.
func (p *Partner) UserIn(named xmlschema.URI, reporter xmlschema.Reporter) (user sip.Identity, err error) {
	uris := []xmlschema.URI{named}
	for _, u := range reporter.Users {
		uris = append(uris, u.ID)
	}
	for _, uri := range slices.Backward(slices.DeleteFunc(uris, func(uri xmlschema.URI) bool { return uri == "" })) {
		if user, err = sip.ParseIdentity(string(uri)); err != nil || !p.Has(user) {
			return "", ErrThirdSystem
		}
	}
	if user == "" {
		return "", sip.Refuse(sip.StatusBadRequest, "the reporting user's ID is missing")
	}
	return user, nil
}

// ErrThirdSystem refuses what a partner says of anyone outside its domain.
var ErrThirdSystem = sip.Refuse(sip.StatusForbidden, "a partner speaks only for the users of its own domain")

// NewPartner returns a partner that is reached in some ways, in the order of preference.
func NewPartner(domain string, identity sip.Identity, grant policy.Rule, ways []sip.Destination) *Partner {
	p := &Partner{Domain: strings.ToLower(domain), Identity: identity, grant: grant}
	var sites []*Site
	for _, way := range ways {
		sites = append(sites, &Site{To: way})
	}
	p.sites.Store(&sites)
	return p
}

// Sites returns the partner's addresses in the configured order.
func (p *Partner) Sites() []*Site { return *p.sites.Load() }

// May returns what the partner may do here.
func (p *Partner) May() []policy.Action { return p.grant.May }

// Down reports whether the address has failed.
func (s *Site) Down() bool { return s.down.Load() }

// Mark notes whether an address is down, and reports whether that is news. A partner's only address always counts as up.
func (p *Partner) Mark(at *Site, down bool) (changed bool) {
	return len(p.Sites()) > 1 && at.down.Swap(down) != down
}

// Inherit keeps each partner of the old directory that stays, since what is under way there refers to it. It returns the
// partners that are gone, those whose addresses have changed, and the new ones.
func (d *Directory) Inherit(old *Directory) (removed, moved, added []*Partner) {
	for domain, was := range old.partners {
		p := d.partners[domain]
		if p == nil || p.Identity != was.Identity {
			was.grant = policy.Rule{}
			removed = append(removed, was)
			continue
		}
		was.grant = p.grant
		if !slices.EqualFunc(was.Sites(), p.Sites(), func(a, b *Site) bool { return a.To == b.To }) {
			for _, gone := range *was.sites.Swap(p.sites.Load()) {
				gone.down.Store(true)
			}
			moved = append(moved, was)
		}
		d.partners[domain], d.listed[was.Identity] = was, was.Party(was.Identity)
	}
	for domain, p := range d.partners {
		if old.partners[domain] != p {
			added = append(added, p)
		}
	}
	return removed, moved, added
}
