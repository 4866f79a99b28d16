package sip

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"github.com/mcxloc/mcxloc/sip/internal/cache"
	"github.com/mcxloc/mcxloc/sip/internal/sockets"
	"github.com/mcxloc/mcxloc/sip/internal/stun"
)

const (
	// maxDatagram is the most that IPv4 carries.
	maxDatagram = 65_507
	// socketBuffer is needed because the default drops packets at 2,000 a second. The kernel may grant less.
	socketBuffer = 4 << 20
)

// socket is a UDP listener. Requests leave from it too, so that answers and NAT bindings use one port.
type socket struct {
	endpoint *Endpoint
	conn     sockets.Datagrams
	local    netip.AddrPort
	backlog  sockets.Backlog
	asked    *cache.Cache[netip.AddrPort, netip.Addr] // the address that each peer last used; nil unless it is bound to all
}

func listenUDP(e *Endpoint, network string, local netip.AddrPort) (*socket, error) {
	conn, err := net.ListenUDP(network, net.UDPAddrFromAddrPort(local))
	if err != nil {
		return nil, err
	}
	if err := conn.SetReadBuffer(socketBuffer); err != nil {
		e.log.Warn().Err(err).Msg("the UDP receive buffer keeps its default size")
	}
	s := &socket{endpoint: e, local: addrPort(conn.LocalAddr()), backlog: e.newBacklog(conn)}
	if local.Addr().IsUnspecified() && sockets.AskForDestinations(conn, local.Addr()) == nil {
		s.asked = cache.New[netip.AddrPort, netip.Addr](time.Hour, maxAnswered)
	}
	s.conn, err = sockets.Take(conn, &s.backlog)
	return s, err
}

// flowTo leaves from the address that the peer has last used.
func (s *socket) flowTo(remote netip.AddrPort) flow {
	f := flow{socket: s, remote: remote}
	if s.asked != nil {
		f.local, _ = s.asked.Get(remote)
	}
	return f
}

// ownEnd is the socket's address as a peer on the path knows it.
func (s *socket) ownEnd(p sockets.Path) netip.AddrPort {
	return netip.AddrPortFrom(cmp.Or(p.Local, s.local.Addr()), s.local.Port())
}

func (s *socket) write(data []byte, to sockets.Path) error {
	if len(data) > maxDatagram {
		return ErrTooLarge
	}
	s.endpoint.tap(true, UDP, s.ownEnd(to), to.Remote, data)
	err := s.conn.Write(data, to)
	if err != nil && to.Local.IsValid() { // the address may have left the machine
		s.asked.Put(to.Remote, netip.Addr{})
	}
	return err
}

// post is write for a sender that need not learn of a failure to send.
func (s *socket) post(data []byte, to sockets.Path) error {
	if len(data) > maxDatagram {
		return ErrTooLarge
	}
	s.endpoint.tap(true, UDP, s.ownEnd(to), to.Remote, data)
	s.conn.Post(data, to)
	return nil
}

func (s *socket) read() {
	for {
		datagram, from, err := s.conn.Read()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		f := flow{socket: s, remote: netip.AddrPortFrom(from.Remote.Addr().Unmap(), from.Remote.Port()), local: from.Local}
		if f.local.IsValid() {
			s.asked.Put(f.remote, f.local)
		}
		data := bytes.TrimLeft(datagram, "\r\n\x00 ")
		if err != nil || len(data) == 0 { // an ICMP error, or a keep-alive
			continue
		}
		if stun.Is(datagram) {
			if answer := stun.Answer(datagram, f.remote); answer != nil {
				s.conn.Post(answer, f.path())
			}
			continue
		}
		s.endpoint.tap(false, UDP, s.ownEnd(from), f.remote, data)
		m, err := parseDatagram(data)
		if err != nil {
			s.endpoint.dropMalformed(f, err)
			continue
		}
		s.backlog.Arrived()
		s.endpoint.receive(f, m)
	}
}

func parseDatagram(data []byte) (*message, error) {
	end := 0
	for line := range bytes.Lines(data) {
		end += len(line)
		if isEmptyLine(line) {
			break
		}
	}
	if end > maxHead {
		return nil, errHeadTooLarge
	}
	m, err := parseHead(data[:end])
	if err != nil {
		return nil, err
	}
	body := data[end:]
	switch length, ok := m.contentLength(); {
	case !ok:
		m.fault = Refuse(StatusBadRequest, "Content-Length is not one number")
	case length > int64(len(body)):
		m.fault = Refuse(StatusBadRequest, fmt.Sprintf("Content-Length is %d, but %d bytes came", length, len(body)))
	case length >= 0:
		body = body[:length]
	}
	m.body = bytes.Clone(body)
	return m, nil
}

func isEmptyLine(line []byte) bool { return string(line) == "\r\n" || string(line) == "\n" }
