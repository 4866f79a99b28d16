package conformance

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/netip"
	"regexp"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

var registered = regexp.MustCompile(`(?m)^registered: (\S+) sips?:(?:[^@\s]*@)?([^;?\s]+)`)

// AwaitClient accepts the first REGISTER that comes to the LMS's port. It returns the target with that client's contact
// as its address and, unless it has one, with that client's identity as the setting user.
func (b *Bench) AwaitClient(ctx context.Context, t Target, wait time.Duration) (Target, error) {
	local := netip.AddrPortFrom(t.Local, t.Ports[LMS])
	played, err := b.play(ctx, "registrar", t.Address.Transport, local, wait)
	match := registered.FindSubmatch(played.log)
	switch {
	case err != nil:
		return t, err
	case match == nil && bytes.Contains(played.stderr, []byte("timed out after")):
		return t, fmt.Errorf("no client has registered at %s://%s within %s", t.Address.Transport, local, wait)
	case match == nil && len(played.log) > 0:
		return t, fmt.Errorf("the client's REGISTER has no To and Contact in angle brackets: give its address with --target")
	case match == nil:
		return t, fmt.Errorf("wait for a client at %s: %s", local, played.complaint())
	}
	user, contact := string(match[1]), string(match[2])
	// Only an IP address is taken, so that a peer cannot have a name looked up.
	address, err := netip.ParseAddrPort(contact)
	if err != nil {
		if address, err = netip.ParseAddrPort(contact + ":5060"); err != nil {
			return t, fmt.Errorf("the client's contact %q is no IP address: give its address with --target", contact)
		}
	}
	if !plainIdentity.MatchString(user) {
		return t, fmt.Errorf("the client's identity %q cannot be put in a scenario", user)
	}
	settings := Settings{}
	maps.Copy(settings, t.Settings)
	settings["user"] = cmp.Or(settings["user"], user)
	t.Address, t.Settings = sip.Address{Transport: t.Address.Transport, Host: address.Addr().String(), Port: address.Port()}, settings
	return t, nil
}
