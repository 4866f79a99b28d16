package msserver

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/addrcheck"
	"github.com/mcxloc/mcxloc/sip"
)

// Validate says what would keep a server from starting with this configuration.
func (c Config) Validate() error {
	c = c.withDefaults()
	inDomain, _ := sip.ParseIdentity("sip:user@" + c.Domain)
	switch {
	case c.Identity == "":
		return errors.New("identity is missing; it is the server's own, such as sip:mcs@mc.example.org")
	case c.Domain == "" && !c.Lab:
		return errors.New("domain is missing; it is whose users are local, such as mc.example.org")
	case c.Domain != "" && inDomain.Domain() != c.Domain:
		return fmt.Errorf("domain: %q is not a domain such as mc.example.org", c.Domain)
	case len(c.Listen) == 0:
		return errors.New("listen is missing; it takes addresses such as udp://127.0.0.1:5070")
	case c.MinExpires < 0 || c.MinExpires > longestExpiry || c.MinExpires%time.Second != 0:
		return errors.New("min-expires must be whole seconds, from 1s to 4294967295s")
	case c.KeepAlive < 0:
		return errors.New("keep-alive cannot be negative")
	case c.LMS != LMS{} && (c.LMS.Identity == "" || c.toLMS().Address.IsZero()):
		return errors.New("lms needs both identity and address")
	}
	_, unreadable := newDirectory(c)
	return cmp.Or(c.validateAddresses(), c.validateTLS(), c.validateNames(), c.Digest.Validate(), unreadable)
}

func (c Config) validateTLS() error {
	listens := slices.ContainsFunc(c.Listen, addrcheck.Secure)
	switch lms := c.toLMS(); {
	case listens && c.TLS.Certificate == "":
		return errors.New("tls: a tls or wss listener needs certificate and key")
	case lms.Certificate != "" && !addrcheck.Secure(lms.Address):
		return errors.New("lms.certificate needs a tls or wss address")
	case lms.Certificate != "" && c.TLS.CA == "":
		return errors.New("lms.certificate needs tls.ca, to check the certificates of clients against")
	case len(c.TrustedCertificates) > 0 && c.TLS.CA == "":
		return errors.New("trusted-certificates needs tls.ca, to check the certificates of clients against")
	}
	return c.TLS.Check()
}

func (c Config) validateAddresses() error {
	if err := addrcheck.Listeners(c.Listen, c.Lab, "anyone act as anyone"); err != nil {
		return err
	}
	for _, address := range c.Advertise {
		if ip, _ := netip.ParseAddr(address.Host); ip.IsUnspecified() {
			return fmt.Errorf("advertise: %s must be an address at which peers can reach this host", address)
		}
	}
	check := func(key string, peer sip.Address) error {
		if err := addrcheck.Reachable(peer, c.Listen, c.Resolver); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
		return nil
	}
	return cmp.Or(check("proxy", c.Proxy), check("lms", c.toLMS().Address))
}

// validateNames sees that no identity means two things, since a request's subject alone says what it is about.
func (c Config) validateNames() error {
	all := names{party: map[sip.Identity]bool{}}
	all.add("identity", c.Identity, true)
	if c.LMS.Identity != "" {
		all.add("lms", c.LMS.Identity, true)
	}
	for _, server := range c.Servers {
		all.add("servers", server, true)
	}
	users := map[sip.Identity]bool{}
	for _, user := range c.Users {
		all.add("users", user.Identity, true)
		all.check(!users[user.Identity], "users", string(user.Identity)+" is listed twice")
		users[user.Identity] = true
	}
	for _, group := range c.Groups {
		all.add("groups", group.ID, false)
		all.check(len(group.Implicit) <= maxListed, "groups", fmt.Sprintf("%s has more than %d implicit members", group.ID, maxListed))
		for _, user := range group.Implicit {
			all.add("groups.implicit", user, true)
		}
	}
	for _, alias := range c.Aliases {
		all.add("aliases", alias.ID, false)
		all.check(alias.MaxHolders >= 0 && alias.MaxHolders <= maxListed, "aliases",
			fmt.Sprintf("max-holders of %s must be from 0 (no limit) to %d", alias.ID, maxListed))
	}
	return all.err
}

// names collects a configuration's identities, and keeps the first fault.
type names struct {
	party map[sip.Identity]bool // false for a group or an alias
	err   error
}

func (n *names) add(key string, id sip.Identity, party bool) {
	n.check(id != "", key, "an entry has no identity")
	canonical, _ := parseIdentity(string(id))
	n.check(canonical == id, key, fmt.Sprintf("%.100q is not a canonical identity of at most %d bytes", id, maxIdentity))
	wasParty, seen := n.party[id]
	n.check(!seen || wasParty && party, key, string(id)+" is listed twice, and a group or an alias needs an ID of its own")
	n.party[id] = party
}

func (n *names) check(holds bool, key, fault string) {
	if !holds && n.err == nil {
		n.err = errors.New(key + ": " + fault)
	}
}
