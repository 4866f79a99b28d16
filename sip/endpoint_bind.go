package sip

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"time"
)

func (e *Endpoint) bind() (err error) {
	// A free UDP port may be taken on TCP, so a few are tried.
	for range 20 {
		if err = e.bindAll(); err == nil {
			return nil
		}
		e.closeSockets()
		e.sockets, e.listeners, e.addresses = nil, nil, nil
		if !slices.ContainsFunc(e.config.Listen, func(a Address) bool { return a.Port == 0 }) {
			break
		}
	}
	return err
}

func (e *Endpoint) bindAll() error {
	chosen := map[netip.Addr]uint16{}
	for _, address := range e.config.Listen {
		ip, ok := address.ip()
		if !ok {
			return fmt.Errorf("listen on %s: the host must be an IP address", address)
		}
		port := address.Port
		paired := port == 0 && (address.Transport == UDP || address.Transport == TCP)
		if paired {
			port = chosen[ip]
		}
		bound, err := e.bindOne(address.Transport, netip.AddrPortFrom(ip, port))
		if err != nil {
			if failed, ok := errors.AsType[*net.OpError](err); ok {
				err = failed.Err
			}
			return fmt.Errorf("listen on %s: %w", address, err)
		}
		if paired {
			chosen[ip] = bound
		}
		e.addresses = append(e.addresses, Address{address.Transport, ip.String(), bound})
	}
	return nil
}

func (e *Endpoint) bindOne(transport Transport, local netip.AddrPort) (port uint16, err error) {
	// Each family has its own socket, so that 0.0.0.0 and [::] can both be listed.
	family := "6"
	if local.Addr().Is4() {
		family = "4"
	}
	switch {
	case transport == dialOnly:
		return 0, nil
	case !transport.known():
		return 0, errors.New("there is no such transport")
	case transport == UDP:
		s, err := listenUDP(e, "udp"+family, local)
		if err != nil {
			return 0, err
		}
		e.sockets = append(e.sockets, s)
		return s.local.Port(), nil
	}
	// The default of a probe every 15 s would keep a radio awake.
	probing := net.ListenConfig{KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 2 * time.Minute, Interval: 15 * time.Second, Count: 4}}
	l, err := probing.Listen(context.Background(), "tcp"+family, local.String())
	if err != nil {
		return 0, err
	}
	e.listeners = append(e.listeners, listener{l, transport})
	return addrPort(l.Addr()).Port(), nil
}

func (e *Endpoint) closeSockets() {
	for _, s := range e.sockets {
		s.conn.Close()
	}
	for _, l := range e.listeners {
		_ = l.Close()
	}
}
