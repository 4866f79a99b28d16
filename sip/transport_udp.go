package sip

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"
)

const (
	// maxDatagram is the most that IPv4 carries.
	maxDatagram    = 65_507
	datagramBuffer = 64 << 10
	// socketBuffer is needed because the default drops packets at 2,000 a second. The kernel may grant less.
	socketBuffer = 4 << 20
)

// socket is a UDP listener. Requests leave from it too, so that answers and NAT bindings use one port.
type socket struct {
	endpoint *Endpoint
	conn     datagrams
	local    netip.AddrPort
	backlog  backlog
	asked    *cache[netip.AddrPort, netip.Addr] // the address that each peer last used; nil unless it is bound to all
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
	if local.Addr().IsUnspecified() && askForDestinations(conn, local.Addr()) == nil {
		s.asked = newCache[netip.AddrPort, netip.Addr](time.Hour, maxAnswered)
	}
	if s.backlog.socket == nil {
		s.conn = &singleDatagrams{conn: conn, backlog: &s.backlog}
	} else {
		s.conn, err = busyDatagrams(conn, &s.backlog)
	}
	return s, err
}

// flowTo leaves from the address that the peer has last used.
func (s *socket) flowTo(remote netip.AddrPort) flow {
	f := flow{socket: s, remote: remote}
	if s.asked != nil {
		f.local, _ = s.asked.get(remote)
	}
	return f
}

// ownEnd is the socket's address as a peer on the path knows it.
func (s *socket) ownEnd(p path) netip.AddrPort {
	return netip.AddrPortFrom(cmp.Or(p.local, s.local.Addr()), s.local.Port())
}

func (s *socket) write(data []byte, to path) error {
	if len(data) > maxDatagram {
		return ErrTooLarge
	}
	s.endpoint.tap(true, UDP, s.ownEnd(to), to.remote, data)
	err := s.conn.write(data, to)
	if err != nil && to.local.IsValid() { // the address may have left the machine
		s.asked.put(to.remote, netip.Addr{})
	}
	return err
}

// post is write for a sender that need not learn of a failure to send.
func (s *socket) post(data []byte, to path) error {
	if len(data) > maxDatagram {
		return ErrTooLarge
	}
	s.endpoint.tap(true, UDP, s.ownEnd(to), to.remote, data)
	s.conn.post(data, to)
	return nil
}

func (s *socket) read() {
	for {
		datagram, from, err := s.conn.read()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		f := flow{socket: s, remote: netip.AddrPortFrom(from.remote.Addr().Unmap(), from.remote.Port()), local: from.local}
		if f.local.IsValid() {
			s.asked.put(f.remote, f.local)
		}
		data := bytes.TrimLeft(datagram, "\r\n\x00 ")
		if err != nil || len(data) == 0 { // an ICMP error, or a keep-alive
			continue
		}
		if isSTUN(datagram) {
			if answer := answerSTUN(datagram, f.remote); answer != nil {
				s.conn.post(answer, f.path())
			}
			continue
		}
		s.endpoint.tap(false, UDP, s.ownEnd(from), f.remote, data)
		m, err := parseDatagram(data)
		if err != nil {
			s.endpoint.dropMalformed(f, err)
			continue
		}
		s.backlog.arrived++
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
