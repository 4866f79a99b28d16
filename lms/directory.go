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

// party is a user or an MC service server. Its IDs are its MC service IDs, and then its SIP identity.
type party struct {
	policy.Party
	identity sip.Identity // in SIP
	password string
	address  sip.Address // a user's fixed contact, or a server's address
}

// id is the party's name in the store and in the audit record.
func (p *party) id() sip.Identity { return p.IDs[0] }

// owns reports whether a document's URI names this party.
func (p *party) owns(uri xmlschema.URI) bool {
	id, err := sip.ParseIdentity(string(uri))
	return err == nil && slices.Contains(p.IDs, id)
}

// hop is the direction of what the server sends to the party.
func (p *party) hop() xmlschema.Hop {
	if p.Server {
		return xmlschema.LMSToMCS
	}
	return xmlschema.LMSToLMC
}

// directory knows who belongs to this system.
type directory struct {
	domain    string
	anyDomain bool
	listed    map[sip.Identity]*party
	servers   []MCServer
}

func newDirectory(c Config) (*directory, error) {
	d := &directory{domain: strings.ToLower(c.Domain), anyDomain: c.Lab, listed: map[sip.Identity]*party{}, servers: c.Servers}
	if c.Domain == "" && !c.Lab {
		return nil, errors.New("domain is missing; it says whose users are local, such as mc.example.org")
	}
	if host, err := sip.ParseIdentity("sip:" + c.Domain); c.Domain != "" && (err != nil || host.Domain() != d.domain) {
		return nil, fmt.Errorf("domain: %q is not a host name such as mc.example.org", c.Domain)
	}
	var err error
	for _, server := range c.Servers {
		p := &party{Party: policy.Party{Server: true}, identity: server.Identity, address: server.Address}
		err = cmp.Or(err, server.Validate(), d.add(p))
	}
	for _, user := range c.Users {
		p := &party{identity: user.Identity, password: user.Password, address: user.Contact}
		p.IDs, p.SharesWith = slices.Clone(user.IDs), user.SharesWith
		err = cmp.Or(err, user.Validate(), d.add(p))
	}
	return d, err
}

func (d *directory) add(p *party) error {
	if !slices.Contains(p.IDs, p.identity) {
		p.IDs = append(p.IDs, p.identity)
	}
	for _, id := range p.IDs {
		if d.listed[id] != nil {
			return fmt.Errorf("%s is listed twice under users and servers", id)
		}
		d.listed[id] = p
	}
	return nil
}

// find returns nil for someone who is not of this system.
func (d *directory) find(id sip.Identity) *party {
	if p := d.listed[id]; p != nil {
		return p
	}
	if !d.anyDomain && (id.Domain() != d.domain || id.User() == "") {
		return nil
	}
	return &party{Party: policy.Party{IDs: []sip.Identity{id}}, identity: id}
}

func (d *directory) password(id sip.Identity) string {
	if p := d.listed[id]; p != nil {
		return p.password
	}
	return ""
}

// ownerOf returns the MC service server that defines a group or alias, and which of the two it is. It returns nil for
// anything else.
func (d *directory) ownerOf(id sip.Identity) (*MCServer, journal.Kind) {
	if d.listed[id] != nil {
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
