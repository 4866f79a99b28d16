package lms

import (
	"slices"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// authenticate returns the sender's proven SIP identities. One that is bound to a certificate is proven by that alone.
func (r *rules) authenticate(in *sip.Incoming) ([]sip.Identity, error) {
	if len(r.certified) == 0 {
		return r.gate.Identities(in)
	}
	claimed := in.Asserted()
	if from, err := in.From(); err == nil && len(claimed) == 0 {
		claimed = []sip.Identity{from}
	}
	for _, id := range claimed {
		switch name := r.certified[id]; {
		case name == "":
		case in.Certifies(name):
			return []sip.Identity{id}, nil
		default:
			return nil, sip.Refuse(sip.StatusForbidden, "not authenticated: "+string(id)+" must show its certificate over TLS")
		}
	}
	return r.gate.Identities(in)
}

// identify says who sent a request. It needs the lock.
func (s *Server) identify(c *call, believed []sip.Identity) (err error) {
	if len(s.directory.partners) > 0 && slices.Contains(believed, s.config.Identity) {
		return errLoop
	}
	if c.Method != sip.Register {
		believed = s.allRegisteredAs(believed)
	}
	if c.Method != sip.Register && c.Method != sip.Publish {
		if c.sender, err = s.senderOf(believed, c.service); err == nil {
			c.identity = c.sender.identity
		}
		return err
	}
	// These two are about the SIP identity, whoever is logged on there.
	if c.sender = s.directory.holderOf(believed); c.sender == nil {
		if c.rules.tokens == nil && c.Method == sip.Register {
			return mcsip.UnknownUser.In(c.service)
		}
		id := believed[0]
		if to, _ := c.To(); slices.Contains(believed, to) {
			id = to
		}
		if s.directory.partners[id.Domain()] != nil {
			return mcsip.UnknownUser.In(c.service)
		}
		c.sender = &party{Party: policy.Party{IDs: []sip.Identity{id}}, identity: id}
	}
	c.identity = c.sender.identity
	return nil
}

// senderOf returns the user who has logged on at one of the identities, or else the party whose own one is.
func (s *Server) senderOf(believed []sip.Identity, service xmlschema.Service) (*party, error) {
	holder := s.directory.holderOf(believed)
	if holder != nil && !holder.isUser() {
		return holder, nil
	} else if holder != nil && !slices.Contains(believed, holder.identity) {
		believed = append(slices.Clip(believed), holder.identity)
	}
	for _, id := range believed {
		list := s.logons[id].inForce()
		if l := list.provenFor(service); l != nil {
			user := s.directory.localUser(l.User)
			if user == nil {
				return nil, mcsip.UnknownUser.In(service)
			}
			sender := *user
			sender.identity, sender.logons = id, list
			return s.withAssociated(&sender), nil
		}
	}
	if holder == nil || s.rules.Load().tokenRequired {
		return nil, mcsip.UnknownUser.In(service)
	}
	return s.withAssociated(holder), nil
}

// speakIn has a sender with several MC service IDs be the one of the service that its body names.
func (s *Server) speakIn(c *call, service xmlschema.Service) (err error) {
	if len(c.sender.logons) > 1 && service != c.service {
		s.locked(func() { c.sender, err = s.senderOf([]sip.Identity{c.identity}, service) })
	}
	return err
}

// requester is requesterOf for a request. A partner may ask for a user of its own domain, who is from then on the
// sender.
func (c *call) requester(named xmlschema.User) (xmlschema.User, error) {
	if p := c.sender.partner; p != nil && named.ID != "" {
		id, err := sip.ParseIdentity(string(named.ID))
		if err != nil || !p.has(id) {
			return xmlschema.User{}, errThirdSystem
		}
		c.sender = p.party(id)
	}
	return requesterOf(c.sender, named)
}

// errLoop keeps a request that was passed on from being taken for a local user's, and passed on again.
var errLoop = sip.Refuse(sip.StatusForbidden, "the request is this server's own: a partner's address leads back to it")

var errThirdSystem = sip.Refuse(sip.StatusForbidden, "a partner speaks only for the users of its own domain")

// requesterOf returns the requester as flows name it: nobody for a server (10.9.2.2 NOTE 4), and for a client the
// sender, who may not name anyone else.
func requesterOf(sender *party, named xmlschema.User) (xmlschema.User, error) {
	switch {
	case !sender.isUser():
		return xmlschema.User{}, nil
	case named.ID == "":
		return xmlschema.User{ID: xmlschema.URI(sender.id()), Alias: named.Alias}, nil
	case !sender.owns(named.ID):
		return xmlschema.User{}, sip.Refuse(sip.StatusForbidden, "the requester is not the sender")
	}
	return named, nil
}
