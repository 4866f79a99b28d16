package msserver

import (
	"slices"

	"github.com/mcxloc/mcxloc/internal/authn"
	"github.com/mcxloc/mcxloc/sip"
)

func (s *Server) gateFor(config Config, d *directory) *authn.Gate {
	return &authn.Gate{
		Trusted: config.Trusted, TrustedCertificates: config.TrustedCertificates, Lab: config.Lab, Password: d.password, Digest: s.digest,
	}
}

// senders returns the proven identities of a request's sender. If the LMS has a certificate, nothing else proves it.
func (s *Server) senders(in *sip.Incoming) ([]sip.Identity, error) {
	lms := s.config.LMS
	if lms.Certificate == "" {
		return s.gate.Load().Identities(in)
	}
	certified, claimed := in.Certifies(lms.Certificate), in.Asserted()
	if from, _ := in.From(); len(claimed) == 0 {
		claimed = []sip.Identity{from}
	}
	if certified && slices.Contains(claimed, lms.Identity) {
		return []sip.Identity{lms.Identity}, nil
	}
	senders, err := s.gate.Load().Identities(in)
	if !certified && slices.Contains(senders, lms.Identity) {
		return nil, sip.Refuse(sip.StatusForbidden, "not authenticated: the LMS must come over TLS with its certificate")
	}
	return senders, err
}
