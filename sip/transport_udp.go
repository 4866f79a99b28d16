package sip

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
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
	conn     *net.UDPConn
	local    netip.AddrPort
	backlog  backlog
}

func listenUDP(e *Endpoint, network string, local netip.AddrPort) (*socket, error) {
	conn, err := net.ListenUDP(network, net.UDPAddrFromAddrPort(local))
	if err != nil {
		return nil, err
	}
	if err := conn.SetReadBuffer(socketBuffer); err != nil {
		e.log.Warn().Err(err).Msg("the UDP receive buffer keeps its default size")
	}
	return &socket{e, conn, addrPort(conn.LocalAddr()), e.newBacklog(conn)}, nil
}

func (s *socket) write(data []byte, to netip.AddrPort) error {
	if len(data) > maxDatagram {
		return ErrTooLarge
	}
	s.endpoint.tap(true, UDP, s.local, to, data)
	_, err := s.conn.WriteToUDPAddrPort(data, to)
	return err
}

func (s *socket) read() {
	buffer, read := make([]byte, 1<<16), s.conn.ReadFromUDPAddrPort
	if s.backlog.socket != nil {
		read = s.backlog.readDatagram
	}
	for {
		n, from, err := read(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		data := bytes.TrimLeft(buffer[:n], "\r\n\x00 ")
		if err != nil || len(data) == 0 { // an ICMP error, or a keep-alive
			continue
		}
		f := flow{socket: s, remote: netip.AddrPortFrom(from.Addr().Unmap(), from.Port())}
		if isSTUN(buffer[:n]) {
			if answer := answerSTUN(buffer[:n], f.remote); answer != nil {
				_, _ = s.conn.WriteToUDPAddrPort(answer, f.remote)
			}
			continue
		}
		s.endpoint.tap(false, UDP, s.local, f.remote, data)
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
