package lms

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"strings"

	"github.com/mcxloc/mcxloc/sip"
)

// Validate says what would keep a server from starting with this configuration.
func (c Config) Validate() error {
	c = c.withDefaults()
	switch {
	case c.Identity == "":
		return errors.New("identity is missing; it is the server's own, such as sip:lms@mc.example.org")
	case len(c.Listen) == 0:
		return errors.New("listen is missing; it takes addresses such as udp://127.0.0.1:5060")
	case c.MinExpires > c.MaxExpires:
		return fmt.Errorf("min-expires (%s) is above max-expires (%s)", c.MinExpires, c.MaxExpires)
	case min(c.Retention, c.RequestTimeout, c.ClockTolerance, c.MembershipTimeout, c.ProbeInterval, c.MinExpires) < 0:
		return errors.New("a duration is negative")
	}
	if err := cmp.Or(c.validateAddresses(), c.Temporary.validate()); err != nil {
		return err
	}
	if _, err := newDirectory(c); err != nil {
		return err
	}
	_, err := defaultDesired(c.Reporting)
	return err
}

func (c Config) validateAddresses() error {
	loopbackOnly := true
	for _, address := range c.Listen {
		if _, err := netip.ParseAddr(address.Host); err != nil && !address.IsLoopback() {
			return fmt.Errorf("listen: the host of %s must be an IP address", address)
		}
		if c.Lab && !address.IsLoopback() {
			return fmt.Errorf("listen: %s is not loopback, and a lab server lets anyone locate anyone; "+
				"to serve a network, write a configuration file without lab", address)
		}
		loopbackOnly = loopbackOnly && address.IsLoopback()
	}
	peers := []sip.Address{c.Proxy}
	for _, server := range c.Servers {
		if len(server.Groups)+len(server.Aliases) > 0 && server.Address.IsZero() && c.Proxy.IsZero() {
			return fmt.Errorf("servers: %s owns groups or aliases, so it needs an address", server.Identity)
		}
		peers = append(peers, server.Address)
	}
	for _, partner := range c.Partners {
		if len(partner.Address) == 0 && c.Proxy.IsZero() {
			return fmt.Errorf("partners: %s needs an address", partner.Domain)
		}
		peers = append(peers, partner.Address...)
	}
	for _, user := range c.Users {
		peers = append(peers, user.Contact)
	}
	for _, peer := range peers {
		if loopbackOnly && !peer.IsZero() && !peer.IsLoopback() {
			return fmt.Errorf("%s cannot be reached, because every listener is on loopback", peer)
		}
	}
	return nil
}

// Validate says what is missing from the entry.
func (s *MCServer) Validate() error { return needIdentity(s.Identity) }

// Validate says what is missing from the entry.
func (u *User) Validate() error { return needIdentity(u.Identity) }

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
