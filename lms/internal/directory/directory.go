// Package directory knows who is who: the users, MC service servers and partners of the configuration, and the rules
// that a reload replaces.
package directory

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/pattern"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Directory knows who belongs to this system.
type Directory struct {
	domain    string
	anyDomain bool
	release   xmlschema.Release // of the clients of every other user
	listed    map[sip.Identity]*Party
	servers   []Server
	partners  map[string]*Partner // by domain
}

func (d *Directory) add(p *Party) error {
	if !slices.Contains(p.IDs, p.Identity) {
		p.IDs = append(p.IDs, p.Identity)
	}
	for _, id := range p.IDs {
		if d.listed[id] != nil {
			return fmt.Errorf("%s is listed twice under users, servers and partners", id)
		}
		if d.PartnerOf(id) != nil && p.Partner == nil {
			return fmt.Errorf("%s is listed as of this system, but its domain is a partner's", id)
		}
		d.listed[id] = p
	}
	return nil
}

// Find returns nil for someone who is neither of this system nor of a partner.
func (d *Directory) Find(id sip.Identity) *Party {
	if p := d.listed[id]; p != nil {
		return p
	}
	if partner := d.PartnerOf(id); partner != nil {
		return partner.Party(id)
	}
	if !d.anyDomain && (id.Domain() != d.domain || id.User() == "") {
		return nil
	}
	return &Party{Party: policy.Party{IDs: []sip.Identity{id}}, Identity: id, edition: d}
}

// LocalUser returns nil for anyone but a user of this system.
func (d *Directory) LocalUser(id sip.Identity) *Party {
	if p := d.Find(id); id != "" && p != nil && p.Partner == nil && !p.Server {
		if owner, _ := d.OwnerOf(id); owner == nil {
			return p
		}
	}
	return nil
}

// HolderOf returns the party whose own SIP identity is among a sender's, or nil. A core may assert a sip and a tel
// identity, and one that is listed says more than one that is merely in the domain.
func (d *Directory) HolderOf(believed []sip.Identity) *Party {
	for _, id := range believed {
		if p := d.listed[id]; p != nil {
			return p
		}
	}
	for _, id := range believed {
		if p := d.Find(id); p != nil && p.Partner == nil { // a partner's users speak through their own server
			return p
		}
	}
	return nil
}

// HomeOf returns the ID under which an identity's data and registrations are stored.
func (d *Directory) HomeOf(id sip.Identity) sip.Identity {
	if p := d.listed[id]; p != nil {
		return p.ID()
	}
	return id
}

// ReleaseOf returns the release that is written to a party. Servers and partners get the latest.
func (d *Directory) ReleaseOf(p *Party) xmlschema.Release {
	if p == nil || p.Hop() != xmlschema.LMSToLMC {
		return xmlschema.Release18
	}
	return d.ReleaseOfUser(p.ID())
}

// ReleaseOfUser returns the release of a user's clients.
func (d *Directory) ReleaseOfUser(id sip.Identity) xmlschema.Release {
	if p := d.listed[id]; p != nil && p.release != 0 {
		return p.release
	}
	return cmp.Or(d.release, xmlschema.Release18)
}

// Current returns a party as this directory lists it, or nil if it no longer does.
func (d *Directory) Current(p *Party) *Party {
	if p == nil || p.edition == nil || p.edition == d && p.Logons == nil {
		return p
	}
	if now := d.Find(p.ID()); now != nil && now.Partner == nil {
		return now
	}
	return nil
}

// SpeaksFor reports whether a partner takes this system's word on an ID. It refuses a whole message over any other.
func (d *Directory) SpeaksFor(id sip.Identity) bool { return d.domain == "" || id.Domain() == d.domain }

// OwnerOf returns the MC service server that defines a group or alias, and which of the two it is. It returns nil for
// anything else.
func (d *Directory) OwnerOf(id sip.Identity) (*Server, journal.Kind) {
	if d.listed[id] != nil || d.PartnerOf(id) != nil {
		return nil, journal.KindUser
	}
	for i := range d.servers {
		switch server := &d.servers[i]; {
		case pattern.MatchAny(server.Groups, id):
			return server, journal.KindGroup
		case pattern.MatchAny(server.Aliases, id):
			return server, journal.KindAlias
		}
	}
	return nil, journal.KindUser
}

// Server is an MC service server: a trusted requester, and the owner of some groups and aliases.
type Server struct {
	Identity        sip.Identity
	Address         sip.Address
	Certificate     string
	Way             sip.Destination // the address or the proxy
	Groups, Aliases []pattern.Pattern
	Service         xmlschema.Service
}

// New returns a directory that lists nobody. With anyDomain, whoever is not a partner's is a local user.
func New(domain string, anyDomain bool, release xmlschema.Release) *Directory {
	return &Directory{
		domain: strings.ToLower(domain), anyDomain: anyDomain, release: release,
		listed: map[sip.Identity]*Party{}, partners: map[string]*Partner{},
	}
}

// AddPartner lists a partner. Partners are added first, since nobody else may be in their domains.
func (d *Directory) AddPartner(p *Partner) error {
	taken := d.partners[p.Domain] != nil || p.Domain == d.domain
	d.partners[p.Domain] = p
	if taken {
		return fmt.Errorf("partners: the domain %s is this system's or another partner's", p.Domain)
	}
	return d.add(p.Party(p.Identity))
}

// AddServer lists an MC service server.
func (d *Directory) AddServer(server Server) error {
	d.servers = append(d.servers, server)
	return d.add(&Party{
		Party: policy.Party{Server: true}, Identity: server.Identity, Address: server.Address, Certificate: server.Certificate, edition: d,
	})
}

// AddUser lists a user, with the release of their clients or 0.
func (d *Directory) AddUser(user Party, release xmlschema.Release) error {
	user.release, user.edition = release, d
	return d.add(&user)
}

// Listed returns the party that the configuration lists under an ID, or nil.
func (d *Directory) Listed(id sip.Identity) *Party { return d.listed[id] }

// AllListed yields each listed ID with its party.
func (d *Directory) AllListed() iter.Seq2[sip.Identity, *Party] { return maps.All(d.listed) }

// PartnerOf returns the partner in whose domain an identity is, or nil.
func (d *Directory) PartnerOf(id sip.Identity) *Partner { return d.partners[id.Domain()] }

// Partners yields the partners.
func (d *Directory) Partners() iter.Seq[*Partner] { return maps.Values(d.partners) }

// HasPartners reports whether there is any partner.
func (d *Directory) HasPartners() bool { return len(d.partners) > 0 }
