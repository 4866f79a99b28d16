package lms

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/mcxloc/mcxloc/internal/authn"
	"github.com/mcxloc/mcxloc/lms/internal/devconf"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/token"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// loadedConfig is the part of a configuration that a reload replaces, with its secrets and keys read.
type loadedConfig struct {
	rules     *directory.Rules
	byDefault *devconf.Desired
	digest    sip.DigestAlgorithms
	web       web.Settings
}

func (c Config) load(digest *sip.Authenticator) (*loadedConfig, error) {
	d, err := c.directory()
	if err != nil {
		return nil, err
	}
	f, l := c.ParticipatingFunction, c.Limits
	r := &directory.Rules{
		Directory: d, Self: c.Identity, Policy: policy.Policy{Rules: c.Policy, AllowAll: c.Lab}, Certified: map[sip.Identity]string{}, Strict: c.Strict,
		Functions: [...]sip.Identity{xmlschema.MCPTT: f.MCPTT, xmlschema.MCData: f.MCData, xmlschema.MCVideo: f.MCVideo},
		Limits:    directory.Limits{Rate: l.Rate, ServerRate: l.ServerRate, Subscriptions: l.Subscriptions, Logons: l.Logons},
	}
	passwords := map[sip.Identity]string{}
	for id, p := range d.AllListed() {
		if p.Password != "" {
			passwords[id] = p.Password
		}
		if p.Certificate != "" {
			r.Certified[id] = p.Certificate
		}
	}
	r.Gate = &authn.Gate{
		Trusted: c.Trusted, TrustedCertificates: c.TrustedCertificates, Lab: c.Lab, Digest: digest,
		Password: func(id sip.Identity) string { return passwords[id] },
	}
	if c.Tokens != nil {
		if r.Tokens, err = token.New(*c.Tokens); err != nil {
			return nil, fmt.Errorf("tokens: %w", err)
		}
		r.TokenRequired = c.Tokens.Required
	} else if c.Lab {
		r.Tokens = token.Credulous()
	}
	loaded := &loadedConfig{rules: r, digest: c.Digest}
	if loaded.web, err = c.webSettings(); err != nil {
		return nil, err
	}
	loaded.byDefault, err = devconf.Default(c.Reporting)
	return loaded, err
}

func (c Config) directory() (d *directory.Directory, err error) {
	if c.Domain != "" {
		err = validateDomain(c.Domain)
	} else if !c.Lab {
		return nil, errors.New("domain is missing; it says whose users are local, such as mc.example.org")
	}
	d = directory.New(c.Domain, c.Lab, c.Release)
	for _, p := range c.Partners {
		grant := policy.Rule{May: p.May, Targets: p.Targets}
		err = cmp.Or(err, p.Validate(), d.AddPartner(directory.NewPartner(p.Domain, p.Identity, grant, c.waysTo(p))))
	}
	for _, p := range c.Partners {
		if home := d.PartnerOf(p.Identity); p.Identity == c.Identity || home != nil && home.Identity != p.Identity {
			err = cmp.Or(err, fmt.Errorf("partners: the identity %s is this server's, or in another partner's domain", p.Identity))
		}
	}
	for _, s := range c.Servers {
		err = cmp.Or(err, s.Validate(), d.AddServer(directory.Server{
			Identity: s.Identity, Address: s.Address, Certificate: s.Certificate, Way: c.wayTo(s.Address, s.Certificate),
			Groups: s.Groups, Aliases: s.Aliases, Service: s.Service,
		}))
	}
	for _, u := range c.Users {
		password, passwordErr := u.password()
		user := directory.Party{Identity: u.Identity, Password: password, Address: u.Contact}
		user.IDs, user.SharesWith = slices.Clone(u.IDs), u.SharesWith
		err = cmp.Or(err, needIdentity(u.Identity), passwordErr, u.Release.Validate(), d.AddUser(user, u.Release))
	}
	return d, err
}

func (c Config) waysTo(p Partner) (ways []sip.Destination) {
	if proxy := c.wayTo(sip.Address{}, p.Certificate); !proxy.Address.IsZero() {
		return []sip.Destination{proxy}
	}
	for _, address := range p.Address {
		ways = append(ways, c.wayTo(address, p.Certificate))
	}
	return ways
}
