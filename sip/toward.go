package sip

import (
	"context"
	"fmt"
	"net/netip"
)

// Toward returns the address by which a client should know its server, and the client's [Config.Listen]. For UDP and
// TCP that is a free port on the interface that leads there. The client of any other transport opens no port, and is
// reached over its own connection. The resolver is the client's [Config.Resolver].
func Toward(ctx context.Context, server Address, resolver netip.AddrPort) (known Address, listen []Address, err error) {
	remote, err := new(Endpoint).resolve(ctx, server)
	if err != nil {
		return Address{}, nil, fmt.Errorf("%s: %w", server, err)
	}
	local, err := routeTo(remote)
	if err != nil {
		return Address{}, nil, fmt.Errorf("%s: %w", server, err)
	}
	if server.Transport != UDP && server.Transport != TCP {
		return server, []Address{{dialOnly, local.String(), 0}}, nil
	}
	return addressOf(server.Transport, remote), []Address{{UDP, local.String(), 0}, {TCP, local.String(), 0}}, nil
}

// IsAt reports whether a request comes from one of a server's hosts, and with its certificate if the server is reached
// by TLS. It never waits.
func (e *Endpoint) IsAt(in *Incoming, server Address) bool {
	if server.Transport.secure() && !in.Transport().secure() {
		return false
	}
	if server.Transport.secure() && in.Certifies(server.Host) {
		return true
	}
	ip, _ := server.ip()
	return in.Source().Addr() == ip
}
