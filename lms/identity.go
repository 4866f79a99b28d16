package lms

import (
	"net/netip"
	"slices"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// identify says who sent a request. Behind a proxy everyone has one address, so the address only decides whether
// P-Asserted-Identity is believed.
func (s *Server) identify(in *sip.Incoming) (*party, error) {
	var believed []sip.Identity
	if s.config.Lab || s.trusts(in.Source().Addr()) {
		believed = in.Asserted()
	}
	if len(believed) == 0 {
		claimed, err := in.From()
		if err != nil {
			return nil, sip.Refuse(sip.StatusBadRequest, "From: "+err.Error())
		}
		if err := s.authenticate(in, claimed); err != nil {
			return nil, err
		}
		believed = []sip.Identity{claimed}
	}
	// A core may assert a sip and a tel identity. One that is listed says more than one that is merely in the domain.
	for _, id := range believed {
		if sender := s.directory.listed[id]; sender != nil {
			return sender, nil
		}
	}
	for _, id := range believed {
		if sender := s.directory.find(id); sender != nil {
			return sender, nil
		}
	}
	return nil, mcsip.UnknownUser.In(mcsip.ServiceOf(in.Header))
}

func (s *Server) trusts(hop netip.Addr) bool {
	return slices.ContainsFunc(s.config.Trusted, func(network netip.Prefix) bool { return network.Contains(hop) })
}

func (s *Server) authenticate(in *sip.Incoming, claimed sip.Identity) error {
	if listed := s.directory.listed[claimed]; listed != nil && listed.password != "" {
		return s.passwords.Verify(in, listed.password)
	}
	switch {
	case s.config.Lab:
		return nil
	case s.trusts(in.Source().Addr()):
		return sip.Refuse(sip.StatusForbidden, "not authenticated: P-Asserted-Identity is missing")
	}
	return sip.Refuse(sip.StatusForbidden, "not authenticated: "+in.Source().Addr().String()+" is not a trusted hop")
}

// requesterIn returns the requester as answers name it: nobody for an MC service server (10.9.2.2 NOTE 4), and for a
// client the sender, who may not name anyone else.
func requesterIn(sender *party, named xmlschema.User) (xmlschema.User, error) {
	switch {
	case sender.Server:
		return xmlschema.User{}, nil
	case named.ID == "":
		return xmlschema.User{ID: xmlschema.URI(sender.id()), Alias: named.Alias}, nil
	case !sender.owns(named.ID):
		return xmlschema.User{}, sip.Refuse(sip.StatusForbidden, "the requester is not the sender")
	}
	return named, nil
}
