// Package addrcheck holds what the roles check alike in the addresses that they are configured with.
package addrcheck

import (
	"fmt"
	"net/netip"
	"slices"

	"github.com/mcxloc/mcxloc/sip"
)

// Secure reports whether the address is reached by TLS.
func Secure(address sip.Address) bool {
	return address.Transport == sip.TLS || address.Transport == sip.WSS
}

// Listeners says why a server cannot listen there. The danger is what a lab server would let a network do.
func Listeners(listen []sip.Address, lab bool, danger string) error {
	for _, address := range listen {
		switch {
		case address.IsLoopback():
		case named(address):
			return fmt.Errorf("listen: the host of %s must be an IP address", address)
		case lab:
			return fmt.Errorf("listen: %s is not loopback, and a lab server lets %s; "+
				"to serve a network, write a configuration file without lab", address, danger)
		}
	}
	return nil
}

// Reachable refuses a peer that is not on loopback if every listener is. A resolver on loopback may still lead a name there.
func Reachable(peer sip.Address, listen []sip.Address, resolver netip.AddrPort) error {
	onNetwork := slices.ContainsFunc(listen, func(a sip.Address) bool { return !a.IsLoopback() })
	if onNetwork || peer.IsZero() || peer.IsLoopback() || named(peer) && resolver.Addr().IsLoopback() {
		return nil
	}
	return fmt.Errorf("%s cannot be reached, because every listener is on loopback", peer)
}

func named(address sip.Address) bool {
	_, err := netip.ParseAddr(address.Host)
	return err != nil
}
