package lms

import (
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
