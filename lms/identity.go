package lms

import (
	"slices"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// identify says who sent a request.
func (s *Server) identify(in *sip.Incoming) (*party, error) {
	believed, err := s.gate.Identities(in)
	if err != nil {
		return nil, err
	}
	if len(s.directory.partners) > 0 && slices.Contains(believed, s.config.Identity) {
		return nil, errLoop
	}
	// A core may assert a sip and a tel identity. One that is listed says more than one that is merely in the domain.
	for _, id := range believed {
		if sender := s.directory.listed[id]; sender != nil {
			return sender, nil
		}
	}
	for _, id := range believed {
		// A partner's users speak through their own server.
		if sender := s.directory.find(id); sender != nil && sender.partner == nil {
			return sender, nil
		}
	}
	return nil, mcsip.UnknownUser.In(mcsip.ServiceOf(in.Header))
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
