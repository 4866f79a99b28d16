package lms

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/pattern"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// party is a user, an MC service server, or a partner system or one of its users. Its IDs are its MC service IDs, and then its SIP identity.
type party struct {
	policy.Party
	identity sip.Identity // in SIP
	password string
	release  xmlschema.Release // of a user's clients, if the user's entry gives one
	address  sip.Address       // a user's fixed contact, or a server's address
	partner  *partner          // the system that the party belongs to, or is; all messages then go to its identity

	certificate string         // a name that a server's or partner's certificate must hold
	edition     *directory     // that listed it; nil for a partner's party, whose rights a reload changes in place
	associated  []sip.Identity // of a sender: the further identities that a core has registered for it
	logons      logons         // of a sender who is known by a token: all at the SIP identity that it speaks from
}

// id is the party's name in the store and in the audit record.
func (p *party) id() sip.Identity { return p.IDs[0] }

// owns reports whether a document's URI names this party.
func (p *party) owns(uri xmlschema.URI) bool {
	id, err := sip.ParseIdentity(string(uri))
	return err == nil && (slices.Contains(p.IDs, id) || slices.Contains(p.associated, id) ||
		len(p.logons) > 0 && (id == p.identity || p.logons.latest(func(l journal.Logon) bool { return l.User == id }) != nil))
}

// isUser reports whether flows name the party as their requester.
func (p *party) isUser() bool { return !p.Server && (p.partner == nil || p.id() != p.partner.Identity) }

// hop is the direction of what the server sends to the party.
func (p *party) hop() xmlschema.Hop {
	switch {
	case p.Server:
		return xmlschema.LMSToMCS
	case p.partner != nil:
		return xmlschema.LMSToLMS
	}
	return xmlschema.LMSToLMC
}

// directory knows who belongs to this system.
type directory struct {
	domain    string
	anyDomain bool
	release   xmlschema.Release // of the clients of every other user
	listed    map[sip.Identity]*party
	servers   []MCServer
	partners  map[string]*partner // by domain
}

func newDirectory(c Config) (*directory, error) {
	d := &directory{domain: strings.ToLower(c.Domain), anyDomain: c.Lab, listed: map[sip.Identity]*party{}, servers: c.Servers, partners: map[string]*partner{}}
	d.release = c.Release
	if c.Domain == "" && !c.Lab {
		return nil, errors.New("domain is missing; it says whose users are local, such as mc.example.org")
	}
	var err error
	if c.Domain != "" {
		err = validateDomain(c.Domain)
	}
	for _, entry := range c.Partners {
		p, domain := newPartner(entry, c), strings.ToLower(entry.Domain)
		if d.partners[domain] != nil || domain == d.domain {
			err = cmp.Or(err, fmt.Errorf("partners: the domain %s is this system's or another partner's", domain))
		}
		d.partners[domain] = p
		err = cmp.Or(err, entry.Validate(), d.add(p.party(entry.Identity)))
	}
	for _, entry := range c.Partners {
		home := d.partners[entry.Identity.Domain()]
		if entry.Identity == c.Identity || home != nil && home.Identity != entry.Identity {
			err = cmp.Or(err, fmt.Errorf("partners: the identity %s is this server's, or in another partner's domain", entry.Identity))
		}
	}
	for _, server := range c.Servers {
		p := &party{Party: policy.Party{Server: true}, identity: server.Identity, address: server.Address, edition: d}
		p.certificate = server.Certificate
		err = cmp.Or(err, server.Validate(), d.add(p))
	}
	for _, user := range c.Users {
		password, passwordErr := user.password()
		p := &party{identity: user.Identity, password: password, address: user.Contact, release: user.Release, edition: d}
		p.IDs, p.SharesWith = slices.Clone(user.IDs), user.SharesWith
		err = cmp.Or(err, needIdentity(user.Identity), passwordErr, user.Release.Validate(), d.add(p))
	}
	return d, err
}

func (d *directory) add(p *party) error {
	if !slices.Contains(p.IDs, p.identity) {
		p.IDs = append(p.IDs, p.identity)
	}
	for _, id := range p.IDs {
		if d.listed[id] != nil {
			return fmt.Errorf("%s is listed twice under users, servers and partners", id)
		}
		if d.partners[id.Domain()] != nil && p.partner == nil {
			return fmt.Errorf("%s is listed as of this system, but its domain is a partner's", id)
		}
		d.listed[id] = p
	}
	return nil
}

// find returns nil for someone who is neither of this system nor of a partner.
func (d *directory) find(id sip.Identity) *party {
	if p := d.listed[id]; p != nil {
		return p
	}
	if partner := d.partners[id.Domain()]; partner != nil {
		return partner.party(id)
	}
	if !d.anyDomain && (id.Domain() != d.domain || id.User() == "") {
		return nil
	}
	return &party{Party: policy.Party{IDs: []sip.Identity{id}}, identity: id, edition: d}
}

// localUser returns nil for anyone but a user of this system.
func (d *directory) localUser(id sip.Identity) *party {
	if p := d.find(id); id != "" && p != nil && p.partner == nil && !p.Server {
		if owner, _ := d.ownerOf(id); owner == nil {
			return p
		}
	}
	return nil
}

// holderOf returns the party whose own SIP identity is among a sender's, or nil. A core may assert a sip and a tel
// identity, and one that is listed says more than one that is merely in the domain.
func (d *directory) holderOf(believed []sip.Identity) *party {
	for _, id := range believed {
		if p := d.listed[id]; p != nil {
			return p
		}
	}
	for _, id := range believed {
		if p := d.find(id); p != nil && p.partner == nil { // a partner's users speak through their own server
			return p
		}
	}
	return nil
}

// homeOf returns the ID under which an identity's data and registrations are stored.
func (d *directory) homeOf(id sip.Identity) sip.Identity {
	if p := d.listed[id]; p != nil {
		return p.id()
	}
	return id
}

// releaseOf returns the release that is written to a party. Servers and partners get the latest.
func (d *directory) releaseOf(p *party) xmlschema.Release {
	if p == nil || p.hop() != xmlschema.LMSToLMC {
		return xmlschema.Release18
	}
	return d.releaseOfUser(p.id())
}

// releaseOfUser returns the release of a user's clients.
func (d *directory) releaseOfUser(id sip.Identity) xmlschema.Release {
	if p := d.listed[id]; p != nil && p.release != 0 {
		return p.release
	}
	return cmp.Or(d.release, xmlschema.Release18)
}

// current returns a party as this directory lists it, or nil if it no longer does.
func (d *directory) current(p *party) *party {
	if p == nil || p.edition == nil || p.edition == d && p.logons == nil {
		return p
	}
	if now := d.find(p.id()); now != nil && now.partner == nil {
		return now
	}
	return nil
}

// speaksFor reports whether a partner takes this system's word on an ID. It refuses a whole message over any other.
func (d *directory) speaksFor(id sip.Identity) bool { return d.domain == "" || id.Domain() == d.domain }

// ownerOf returns the MC service server that defines a group or alias, and which of the two it is. It returns nil for
// anything else.
func (d *directory) ownerOf(id sip.Identity) (*MCServer, journal.Kind) {
	if d.listed[id] != nil || d.partners[id.Domain()] != nil {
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
