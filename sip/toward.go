package sip

import (
	"context"
	"fmt"
	"hash/maphash"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/sip/internal/cache"
)

// Toward returns the address by which a client should know its server, and the client's [Config.Listen]. For UDP and
// TCP that is a free port on the interface that leads there. The client of any other transport opens no port, and is
// reached over its own connection. The resolver is the client's [Config.Resolver]. A name stays a name, so that the
// client fails over.
func Toward(ctx context.Context, server Address, resolver netip.AddrPort) (known Address, listen []Address, err error) {
	remote, local, err := firstRoute(ctx, server, resolver)
	if err != nil {
		return Address{}, nil, fmt.Errorf("%s: %w", server, err)
	}
	// An endpoint on loopback would not look this name up again.
	fixed := !server.named() || local.IsLoopback() && !resolver.Addr().IsLoopback()
	if server.Transport != UDP && server.Transport != TCP {
		if fixed && server.named() {
			local = netip.IPv4Unspecified()
		}
		return server, []Address{{dialOnly, local.String(), 0}}, nil
	}
	if fixed {
		server = addressOf(server.Transport, remote)
	}
	return server, []Address{{UDP, local.String(), 0}, {TCP, local.String(), 0}}, nil
}

// firstRoute finds a host of the server that this machine has a route to. It prefers one that is not on loopback, and
// then IPv4, for which a route more often leads all the way.
func firstRoute(ctx context.Context, server Address, resolver netip.AddrPort) (remote netip.AddrPort, local netip.Addr, err error) {
	var lookups sync.WaitGroup
	defer lookups.Wait()
	e := &Endpoint{config: Config{Resolver: resolver, t1: defaultT1}, failed: cache.New[link, time.Time](time.Hour, 1), lots: maphash.MakeSeed()}
	e.names = newResolver(ctx, e.config, func(work func()) bool {
		lookups.Go(work)
		return true
	})
	targets, err := e.resolve(ctx, server)
	rank := func(target netip.AddrPort) int {
		if target.Addr().IsLoopback() {
			return 1000 + target.Addr().BitLen()
		}
		return target.Addr().BitLen()
	}
	slices.SortStableFunc(targets, func(a, b netip.AddrPort) int { return rank(a) - rank(b) })
	for _, remote = range targets {
		if local, err = routeTo(remote); err == nil {
			break
		}
	}
	return remote, local, err
}

// IsAt reports whether a request comes from one of a server's hosts, and with a verified certificate if the server is
// reached by TLS. It never waits, so it knows the hosts of a name only once a request has been sent there.
func (e *Endpoint) IsAt(in *Incoming, server Address) bool {
	if server.Transport.secure() {
		if c := in.flow.connection; c == nil || c.certificate == nil {
			return false
		}
		if in.Certifies(server.Host) {
			return true
		}
	}
	if ip, literal := server.ip(); literal {
		return in.Source().Addr() == ip
	}
	targets, _ := e.resolve(atOnce(), server)
	return slices.ContainsFunc(targets, func(target netip.AddrPort) bool { return target.Addr() == in.Source().Addr() })
}
