// Package authn says who sent a request, the same way for every server role.
package authn

import (
	"net/netip"
	"slices"

	"github.com/mcxloc/mcxloc/sip"
)

// Gate authenticates senders. Behind a proxy everyone has one address, so the address only decides whether
// P-Asserted-Identity is believed.
type Gate struct {
	Trusted             []netip.Prefix
	TrustedCertificates []string // names in the certificates of trusted hops
	Lab                 bool     // From is believed too
	Digest              *sip.Authenticator
	Password            func(sip.Identity) string // "" for someone who has none

	guesses guesses
}

// Trusts reports whether the last hop's word on who sent a request counts.
func (g *Gate) Trusts(in *sip.Incoming) bool {
	return g.trustsAddress(in.Source().Addr()) || slices.ContainsFunc(g.TrustedCertificates, in.Certifies)
}

// TrustsEarlierHops reports whether a request has begun at its last hop, or has passed only trusted addresses before it.
func (g *Gate) TrustsEarlierHops(in *sip.Incoming) bool {
	hops, known := in.Hops()
	return known && !slices.ContainsFunc(hops, func(hop netip.Addr) bool { return !g.trustsAddress(hop) })
}

func (g *Gate) trustsAddress(hop netip.Addr) bool {
	return slices.ContainsFunc(g.Trusted, func(network netip.Prefix) bool { return network.Contains(hop) })
}

// Identities returns the sender's proven identities, of which a core may assert two. Its errors are refusals.
func (g *Gate) Identities(in *sip.Incoming) ([]sip.Identity, error) {
	hop, trusted := in.Source().Addr(), g.Trusts(in)
	if trusted || g.Lab {
		if asserted := in.Asserted(); len(asserted) > 0 {
			return asserted, nil
		}
	}
	claimed, err := in.From()
	if err != nil {
		return nil, sip.Refuse(sip.StatusBadRequest, "From: "+err.Error())
	}
	switch password := g.Password(claimed); {
	case password != "":
		err = g.guesses.limit(guesser{hop, claimed}, func() error { return g.Digest.Verify(in, password) })
	case g.Lab:
	case trusted:
		err = sip.Refuse(sip.StatusForbidden, "not authenticated: P-Asserted-Identity is missing")
	default:
		err = sip.Refuse(sip.StatusForbidden, "not authenticated: "+hop.String()+" is not a trusted hop")
	}
	if err != nil {
		return nil, err
	}
	return []sip.Identity{claimed}, nil
}
