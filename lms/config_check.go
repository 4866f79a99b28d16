package lms

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/addrcheck"
	"github.com/mcxloc/mcxloc/internal/secret"
	"github.com/mcxloc/mcxloc/sip"
)

// Validate says what would keep a server from starting with this configuration.
func (c Config) Validate() error {
	_, err := c.withDefaults().check(nil)
	return err
}

func (c Config) check(digest *sip.Authenticator) (*loadedConfig, error) {
	if err := cmp.Or(c.validateValues(), c.Release.Validate(), c.validateAddresses(), c.validateTLS(), c.Temporary.validate(), c.Digest.Validate()); err != nil {
		return nil, err
	}
	if c.Cluster != nil {
		if err := c.Cluster.Validate(); err != nil {
			return nil, fmt.Errorf("cluster: %w", err)
		}
	}
	return c.load(digest)
}

func (c Config) validateValues() error {
	switch l := c.Limits; {
	case c.Identity == "":
		return errors.New("identity is missing; it is the server's own, such as sip:lms@mc.example.org")
	case len(c.Listen) == 0:
		return errors.New("listen is missing; it takes addresses such as udp://127.0.0.1:5060")
	case c.MinExpires > c.MaxExpires:
		return fmt.Errorf("min-expires (%s) is above max-expires (%s)", c.MinExpires, c.MaxExpires)
	case min(c.Retention, c.RequestTimeout, c.ClockTolerance, c.MembershipTimeout, c.ProbeInterval, c.MinExpires) < 0:
		return errors.New("a duration is negative")
	case min(l.Rate, l.ServerRate, l.Subscriptions, l.Logons, l.Connections, l.ConnectionsPerHost) < 0:
		return errors.New("limits: a number is negative")
	case c.Route != "" && (!strings.HasPrefix(c.Route, "<sip") || !strings.HasSuffix(c.Route, ">")):
		return fmt.Errorf("route: %q must be written as in <sip:scscf.ims.example.org;lr;orig>", c.Route)
	}
	return nil
}

func (c Config) validateTLS() error {
	bound := func(who sip.Identity, certificate string, addresses ...sip.Address) error {
		switch {
		case certificate == "":
		case c.TLS.CA == "":
			return fmt.Errorf("%s is known by its certificate, so tls.ca must say who may issue that", who)
		case slices.ContainsFunc(addresses, func(a sip.Address) bool { return !a.IsZero() && !addrcheck.Secure(a) }):
			return fmt.Errorf("%s is known by its certificate, so its address must start with tls://", who)
		}
		return nil
	}
	err := c.TLS.Check()
	if i := slices.IndexFunc(c.Listen, addrcheck.Secure); i >= 0 && c.TLS.Certificate == "" {
		err = fmt.Errorf("listen: %s needs tls.certificate and tls.key", c.Listen[i])
	} else if len(c.TrustedCertificates) > 0 && c.TLS.CA == "" {
		err = errors.New("trusted-certificates needs tls.ca, which says who may issue them")
	}
	for _, server := range c.Servers {
		err = cmp.Or(err, bound(server.Identity, server.Certificate, server.Address))
	}
	for _, partner := range c.Partners {
		err = cmp.Or(err, bound(partner.Identity, partner.Certificate, partner.Address...))
	}
	return err
}

func (c Config) validateAddresses() error {
	if err := addrcheck.Listeners(c.Listen, c.Lab, "anyone locate anyone"); err != nil {
		return err
	}
	peers := []sip.Address{c.Proxy}
	for _, server := range c.Servers {
		if len(server.Groups)+len(server.Aliases) > 0 && c.wayTo(server.Address, server.Certificate).Address.IsZero() {
			return fmt.Errorf("servers: %s owns groups or aliases, so it needs an address", server.Identity)
		}
		peers = append(peers, server.Address)
	}
	for _, partner := range c.Partners {
		if len(partner.Address) == 0 && c.wayTo(sip.Address{}, partner.Certificate).Address.IsZero() {
			return fmt.Errorf("partners: %s needs an address", partner.Domain)
		}
		peers = append(peers, partner.Address...)
	}
	for _, user := range c.Users {
		peers = append(peers, user.Contact)
	}
	for _, peer := range peers {
		if err := addrcheck.Reachable(peer, c.Listen, c.Resolver); err != nil {
			return err
		}
	}
	return nil
}

// Validate says what is missing from the entry.
func (s *MCServer) Validate() error { return needIdentity(s.Identity) }

// Validate says what is missing from the entry.
func (u *User) Validate() error {
	_, err := u.password()
	return cmp.Or(needIdentity(u.Identity), err, u.Release.Validate())
}

func (u *User) password() (string, error) {
	return secret.Source{Key: "password", Value: u.Password, File: u.PasswordFile, Env: u.PasswordEnv}.Read()
}

// Validate says what is missing from the entry.
func (p *Partner) Validate() error {
	if (len(p.May) == 0) != (len(p.Targets) == 0) {
		return errors.New("may and targets go together")
	}
	return cmp.Or(validateDomain(p.Domain), needIdentity(p.Identity))
}

func validateDomain(domain string) error {
	if host, err := sip.ParseIdentity("sip:" + domain); err != nil || host.Domain() != strings.ToLower(domain) {
		return fmt.Errorf("domain: %q is not a host name such as mc.example.org", domain)
	}
	return nil
}

func needIdentity(identity sip.Identity) error {
	if identity == "" {
		return errors.New("identity is missing")
	}
	return nil
}

// validate refuses limits that no configuration could be written with.
func (l TemporaryLimits) validate() error {
	for _, limit := range []time.Duration{l.MaxDuration, l.MinPeriod, l.MinimumInterval} {
		if limit < 0 || limit%time.Second != 0 {
			return fmt.Errorf("temporary: %s is not a whole number of seconds above 0", limit)
		}
	}
	return nil
}
