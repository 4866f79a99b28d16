package lms

import (
	"fmt"

	"github.com/mcxloc/mcxloc/internal/authn"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/token"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// rules is all that a reload replaces. A request is admitted by the rules of its arrival, without the server's lock.
type rules struct {
	directory *directory
	policy    policy.Policy
	byDefault *desired

	gate          *authn.Gate
	certified     map[sip.Identity]string // the name that each one's certificate must hold
	tokens        *token.Verifier         // nil if none can be judged
	tokenRequired bool
	digest        sip.DigestAlgorithms
	functions     Functions
	strict        bool
	limits        Limits
	web           Web
}

// newRules reads the secrets and keys that the configuration names.
func newRules(c Config, digest *sip.Authenticator) (*rules, error) {
	d, err := newDirectory(c)
	if err != nil {
		return nil, err
	}
	r := &rules{
		directory: d, policy: policy.Policy{Rules: c.Policy, AllowAll: c.Lab}, certified: map[sip.Identity]string{},
		functions: c.ParticipatingFunction, strict: c.Strict, limits: c.Limits, digest: c.Digest,
	}
	passwords := map[sip.Identity]string{}
	for id, p := range d.listed {
		if p.password != "" {
			passwords[id] = p.password
		}
		if p.certificate != "" {
			r.certified[id] = p.certificate
		}
	}
	r.gate = &authn.Gate{
		Trusted: c.Trusted, TrustedCertificates: c.TrustedCertificates, Lab: c.Lab, Digest: digest,
		Password: func(id sip.Identity) string { return passwords[id] },
	}
	if c.Tokens != nil {
		if r.tokens, err = token.New(*c.Tokens); err != nil {
			return nil, fmt.Errorf("tokens: %w", err)
		}
		r.tokenRequired = c.Tokens.Required
	} else if c.Lab {
		r.tokens = token.Credulous()
	}
	if r.web, err = c.webSettings(); err != nil {
		return nil, err
	}
	r.byDefault, err = defaultDesired(c.Reporting)
	return r, err
}

// adopt puts rules in force. It needs the lock.
func (s *Server) adopt(r *rules) {
	s.directory, s.policy, s.byDefault = r.directory, r.policy, r.byDefault
	r.gate.Digest.Offer(r.digest)
	s.rules.Store(r)
}

// presenting returns the identity under which clients of a service know the server, if it is not its own.
func (f Functions) presenting(service xmlschema.Service) sip.Identity {
	return [...]sip.Identity{xmlschema.MCPTT: f.MCPTT, xmlschema.MCData: f.MCData, xmlschema.MCVideo: f.MCVideo}[service]
}

// isSelf reports whether an identity names this server.
func (s *Server) isSelf(id sip.Identity) bool {
	f := s.rules.Load().functions
	return id == s.config.Identity || id != "" && (id == f.MCPTT || id == f.MCData || id == f.MCVideo)
}
