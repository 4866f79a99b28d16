package sip

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"math"
	"net"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/sip/internal/dns"
)

// maxTargets bounds the hosts of one name that are looked up and tried.
const maxTargets = 16

// maxFailedHosts bounds the hosts whose last failure is remembered.
const maxFailedHosts = 4096

var (
	services = map[Transport]string{UDP: "_sip._udp.", TCP: "_sip._tcp.", TLS: "_sips._tcp."}

	// naptrServices are the values of a NAPTR record's service field that name a transport (RFC 3263 4.1).
	naptrServices = map[string]Transport{"SIP+D2U": UDP, "SIP+D2T": TCP, "SIPS+D2T": TLS}

	errNotLoopback = errors.New("not on loopback, which is all that this endpoint listens on")
)

func newResolver(ctx context.Context, config Config, spawn func(func()) bool) *dns.Resolver {
	return dns.New(ctx, dns.Options{Server: config.Resolver, T1: config.t1, Spawn: spawn, Closed: ErrClosed})
}

// resolve returns at least one target for an address, in the order in which to try them (RFC 3263 4.2).
func (e *Endpoint) resolve(ctx context.Context, address Address) ([]netip.AddrPort, error) {
	return e.resolveService(ctx, address, "")
}

// chooseTransport returns a destination's address with the transport that the DNS prefers, and the name of the SRV
// records that a NAPTR record gives for it, if any does (RFC 3263 4.1).
func (e *Endpoint) chooseTransport(ctx context.Context, to Destination) (address Address, service string) {
	address = to.Address
	if !to.AnyTransport || !e.mayLookUp() {
		return address, ""
	}
	for _, pointer := range e.names.Ask(ctx, dns.Question{Name: address.Host, Kind: dns.NAPTR}).Pointers {
		if transport := naptrServices[pointer.Service]; transport.secure() || transport != "" && !address.Transport.secure() {
			address.Transport = transport
			return address, pointer.Replacement
		}
	}
	if address.Transport.secure() {
		return address, ""
	}
	for _, transport := range []Transport{address.Transport, TCP, UDP, TLS} {
		answer := e.names.Ask(ctx, dns.Question{Name: services[transport] + address.Host, Kind: dns.SRV})
		if answer.Err != nil || len(answer.Services) > 0 {
			address.Transport = transport
			break
		}
	}
	return address, ""
}

func (e *Endpoint) mayLookUp() bool { return !e.loopbackOnly || e.config.Resolver.Addr().IsLoopback() }

// resolveService is resolve with the name of the SRV records, or "" for the transport's usual one.
func (e *Endpoint) resolveService(ctx context.Context, address Address, service string) ([]netip.AddrPort, error) {
	if ip, literal := address.ip(); literal {
		if e.loopbackOnly && !ip.IsLoopback() {
			return nil, errNotLoopback
		}
		return []netip.AddrPort{netip.AddrPortFrom(ip, address.Port)}, nil
	}
	switch {
	case !e.mayLookUp():
		return nil, errNotLoopback
	case address.unreachable():
		return nil, errors.New("the peer can be reached only over its own connection, which is closed")
	}
	targets, err := e.lookUp(ctx, address, service)
	if err != nil {
		return nil, err
	}
	if e.loopbackOnly {
		if targets = slices.DeleteFunc(targets, func(t netip.AddrPort) bool { return !t.Addr().IsLoopback() }); len(targets) == 0 {
			return nil, errNotLoopback
		}
	}
	// A target that has failed goes last, and among those the one that failed longest ago goes first.
	failedAt := func(target netip.AddrPort) time.Time {
		at, _ := e.failed.Get(link{transport: address.Transport, remote: target})
		return at
	}
	slices.SortStableFunc(targets, func(a, b netip.AddrPort) int { return failedAt(a).Compare(failedAt(b)) })
	return targets, nil
}

// servicesOf tries the usual name of the SRV records, and then the one that a NAPTR record gives for the transport.
func (e *Endpoint) servicesOf(ctx context.Context, address Address, service string) dns.Records {
	answer := e.names.Ask(ctx, dns.Question{Name: cmp.Or(service, services[address.Transport]+address.Host), Kind: dns.SRV})
	if service != "" || answer.Err != nil || len(answer.Services) > 0 {
		return answer
	}
	for _, pointer := range e.names.Ask(ctx, dns.Question{Name: address.Host, Kind: dns.NAPTR}).Pointers {
		if naptrServices[pointer.Service] == address.Transport {
			return e.names.Ask(ctx, dns.Question{Name: pointer.Replacement, Kind: dns.SRV})
		}
	}
	return answer
}

func (e *Endpoint) lookUp(ctx context.Context, address Address, service string) (targets []netip.AddrPort, err error) {
	hosts := []*net.SRV{{Target: address.Host, Port: cmp.Or(address.Port, defaultPorts[address.Transport])}}
	if services[address.Transport] != "" && address.Port == 0 {
		answer := e.servicesOf(ctx, address, service)
		// Without an answer it is unknown whether the name's own address is a SIP server at all.
		if answer.Err != nil {
			return nil, answer.Err
		}
		if len(answer.Services) > 0 {
			hosts = e.ranked(answer.Services)
		}
	}
	for _, host := range hosts[:min(len(hosts), maxTargets)] {
		ips, failure := e.addressesOf(ctx, host.Target, address.Transport)
		for _, ip := range ips {
			targets = append(targets, netip.AddrPortFrom(ip, host.Port))
		}
		err = cmp.Or(err, failure)
	}
	if len(targets) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("the DNS has no address for %s", address.Host))
	}
	return targets[:min(len(targets), maxTargets)], nil
}

// addressesOf puts first the family that we listen on. The order is otherwise fixed, whatever the server rotates.
func (e *Endpoint) addressesOf(ctx context.Context, host string, transport Transport) (ips []netip.Addr, err error) {
	if host == "." { // the service is not offered (RFC 2782)
		return nil, nil
	}
	if ip, literal := (Address{Host: strings.TrimSuffix(host, ".")}).ip(); literal {
		return []netip.Addr{ip}, nil
	}
	answer := e.names.Ask(ctx, dns.Question{Name: host})
	for _, ip := range answer.IPs {
		if ip = ip.Unmap(); !ip.IsUnspecified() && !ip.IsMulticast() {
			ips = append(ips, ip)
		}
	}
	rank := func(ip netip.Addr) float64 {
		if e.listening(transport, ip) >= 0 || e.listening(dialOnly, ip) >= 0 {
			return e.draw(ip.String())
		}
		return 1 + e.draw(ip.String())
	}
	slices.SortFunc(ips, func(a, b netip.Addr) int { return cmp.Compare(rank(a), rank(b)) })
	return ips, answer.Err
}

// ranked orders by priority, and then by lot in proportion to weight (RFC 2782). An endpoint always draws the same
// lots, so that its registration, its digest nonce and its reports stay with one host.
func (e *Endpoint) ranked(hosts []*net.SRV) []*net.SRV {
	wait := func(host *net.SRV) float64 { // the shortest of exponential waits falls to each as its rate does
		return -math.Log(e.draw(fmt.Sprint(host.Target, host.Port))) / max(float64(host.Weight), 0.01)
	}
	return slices.SortedFunc(slices.Values(hosts), func(a, b *net.SRV) int {
		return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(wait(a), wait(b)))
	})
}

// draw returns the endpoint's lot for a name: above 0, and at most 1.
func (e *Endpoint) draw(name string) float64 {
	return float64(maphash.String(e.lots, name)>>11+1) / (1 << 53)
}

// atOnce is a context in which a look-up is started if it is due, but not waited for.
func atOnce() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}
