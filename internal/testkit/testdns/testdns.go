// Package testdns is a DNS server on loopback for tests. It knows only what its test tells it, and asks no other.
package testdns

import (
	"encoding/binary"
	"net"
	"net/netip"
	"strings"
	"sync"
	"testing"

	"golang.org/x/net/dns/dnsmessage"
)

// SRV is one service record.
type SRV struct {
	Priority, Weight, Port uint16
	Target                 string
}

// NAPTR is one record with the flag "s": a service such as SIPS+D2T, and the name of its SRV records.
type NAPTR struct {
	Order                uint16
	Service, Replacement string
}

func (r NAPTR) data() []byte {
	data := binary.BigEndian.AppendUint32(nil, uint32(r.Order)<<16)
	for _, text := range append([]string{"s", r.Service, ""}, strings.Split(rooted(r.Replacement), ".")...) {
		data = append(append(data, byte(len(text))), text...)
	}
	return data
}

// Server answers over UDP.
type Server struct {
	socket *net.UDPConn

	mu       sync.Mutex
	hosts    map[string][]netip.Addr
	services map[string][]SRV
	pointers map[string][]NAPTR
	silent   bool
	queries  int
}

// New starts a server. It stops with the test.
func New(t testing.TB) *Server {
	t.Helper()
	socket, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	s := &Server{socket: socket, hosts: map[string][]netip.Addr{}, services: map[string][]SRV{}, pointers: map[string][]NAPTR{}}
	var serving sync.WaitGroup
	serving.Go(s.serve)
	t.Cleanup(func() {
		_ = socket.Close()
		serving.Wait()
	})
	return s
}

// Addr returns where the server listens.
func (s *Server) Addr() netip.AddrPort { return netip.MustParseAddrPort(s.socket.LocalAddr().String()) }

// SetHost replaces the A and AAAA records of a name.
func (s *Server) SetHost(name string, ips ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.hosts, rooted(name))
	for _, ip := range ips {
		s.hosts[rooted(name)] = append(s.hosts[rooted(name)], netip.MustParseAddr(ip))
	}
}

// SetSRV replaces the records of a name such as _sip._udp.mc.test.
func (s *Server) SetSRV(name string, records ...SRV) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.services[rooted(name)] = records
}

// SetNAPTR replaces the NAPTR records of a name.
func (s *Server) SetNAPTR(name string, records ...NAPTR) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.pointers[rooted(name)] = records
}

// SetSilent makes the server stop answering, or answer again.
func (s *Server) SetSilent(silent bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.silent = silent
}

// Queries returns how many have come.
func (s *Server) Queries() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.queries
}

func rooted(name string) string { return strings.ToLower(strings.TrimSuffix(name, ".")) + "." }

func (s *Server) serve() {
	buffer := make([]byte, 4096)
	for {
		n, from, err := s.socket.ReadFromUDPAddrPort(buffer)
		if err != nil {
			return
		}
		var query dnsmessage.Message
		if query.Unpack(buffer[:n]) != nil || len(query.Questions) != 1 {
			continue
		}
		if answer := s.answer(query); answer != nil {
			_, _ = s.socket.WriteToUDPAddrPort(answer, from)
		}
	}
}

func (s *Server) answer(query dnsmessage.Message) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.queries++; s.silent {
		return nil
	}
	q := query.Questions[0]
	name := rooted(q.Name.String())
	reply := dnsmessage.Message{
		Header:    dnsmessage.Header{ID: query.ID, Response: true, Authoritative: true, RecursionAvailable: true},
		Questions: query.Questions,
	}
	add := func(kind dnsmessage.Type, body dnsmessage.ResourceBody) {
		if kind == q.Type {
			header := dnsmessage.ResourceHeader{Name: q.Name, Class: q.Class, TTL: 1}
			reply.Answers = append(reply.Answers, dnsmessage.Resource{Header: header, Body: body})
		}
	}
	for _, ip := range s.hosts[name] {
		if ip.Is4() {
			add(dnsmessage.TypeA, &dnsmessage.AResource{A: ip.As4()})
		} else {
			add(dnsmessage.TypeAAAA, &dnsmessage.AAAAResource{AAAA: ip.As16()})
		}
	}
	for _, r := range s.services[name] {
		target := dnsmessage.MustNewName(rooted(r.Target))
		add(dnsmessage.TypeSRV, &dnsmessage.SRVResource{Priority: r.Priority, Weight: r.Weight, Port: r.Port, Target: target})
	}
	for _, r := range s.pointers[name] {
		const typeNAPTR = 35
		add(typeNAPTR, &dnsmessage.UnknownResource{Type: typeNAPTR, Data: r.data()})
	}
	if len(s.hosts[name])+len(s.services[name])+len(s.pointers[name]) == 0 {
		reply.RCode = dnsmessage.RCodeNameError
	}
	packed, _ := reply.Pack()
	return packed
}
