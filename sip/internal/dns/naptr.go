package dns

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"slices"
	"strings"

	"golang.org/x/net/dns/dnsmessage"
)

const typeNAPTR dnsmessage.Type = 35

// Pointer is a NAPTR record that leads to SRV records (RFC 3403 4.1).
type Pointer struct {
	order, preference uint16
	Service           string // in capitals, such as SIPS+D2T
	Replacement       string // the name of the SRV records
}

// lookUpNAPTR returns a name's records, the best first. It makes its own query, since package net has none for them.
func (r *Resolver) lookUpNAPTR(ctx context.Context, name string) ([]Pointer, error) {
	ctx, cancel := context.WithTimeout(ctx, 4*r.t1)
	defer cancel()
	server := r.server
	if !server.IsValid() {
		server = systemResolver()
	}
	rooted, err := dnsmessage.NewName(strings.TrimSuffix(name, ".") + ".")
	if err != nil || !server.IsValid() {
		return nil, err
	}
	query := dnsmessage.Message{
		Header:    dnsmessage.Header{ID: uint16(rand.Uint32()), RecursionDesired: true},
		Questions: []dnsmessage.Question{{Name: rooted, Type: typeNAPTR, Class: dnsmessage.ClassINET}},
	}
	reply, err := exchangeDNS(ctx, "udp", server, query)
	if err == nil && reply.Truncated {
		reply, err = exchangeDNS(ctx, "tcp", server, query)
	}
	if err != nil {
		return nil, err
	}
	if reply.RCode != dnsmessage.RCodeSuccess && reply.RCode != dnsmessage.RCodeNameError {
		return nil, fmt.Errorf("the DNS server answers %s", reply.RCode)
	}
	return pointersIn(reply), nil
}

func pointersIn(reply dnsmessage.Message) (pointers []Pointer) {
	for _, record := range reply.Answers {
		if body, ok := record.Body.(*dnsmessage.UnknownResource); ok && body.Type == typeNAPTR {
			if pointer, usable := parseNAPTR(body.Data); usable {
				pointers = append(pointers, pointer)
			}
		}
	}
	slices.SortFunc(pointers, func(a, b Pointer) int {
		return cmp.Or(cmp.Compare(a.order, b.order), cmp.Compare(a.preference, b.preference), cmp.Compare(a.Replacement, b.Replacement))
	})
	return pointers
}

// parseNAPTR reads two numbers, and then texts that each start with their length: the flags, the service, a regular
// expression, and the labels of the replacement, which is never compressed.
func parseNAPTR(data []byte) (pointer Pointer, usable bool) {
	if len(data) < 4 {
		return Pointer{}, false
	}
	var texts []string
	for rest := data[4:]; len(rest) > 0; rest = rest[1+int(rest[0]):] {
		if int(rest[0]) >= len(rest) {
			return Pointer{}, false
		}
		texts = append(texts, string(rest[1:1+int(rest[0])]))
	}
	if len(texts) < 5 || texts[len(texts)-1] != "" {
		return Pointer{}, false
	}
	pointer = Pointer{
		order: binary.BigEndian.Uint16(data), preference: binary.BigEndian.Uint16(data[2:]),
		Service: strings.ToUpper(texts[1]), Replacement: strings.Join(texts[3:], "."),
	}
	return pointer, strings.EqualFold(texts[0], "s")
}

// exchangeDNS sends a query by "udp" or "tcp", and waits for its answer until the context ends.
func exchangeDNS(ctx context.Context, network string, server netip.AddrPort, query dnsmessage.Message) (reply dnsmessage.Message, err error) {
	packed, err := query.Pack()
	if err != nil {
		return reply, err
	}
	conn, err := new(net.Dialer).DialContext(ctx, network, server.String())
	if err != nil {
		return reply, err
	}
	defer func() { _ = conn.Close() }()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	read := readDNSDatagram
	if network == "tcp" { // each message follows its length (RFC 1035 4.2.2)
		packed, read = append(binary.BigEndian.AppendUint16(nil, uint16(len(packed))), packed...), readDNSStream
	}
	for _, err = conn.Write(packed); err == nil; {
		packed, err = read(conn)
		if err == nil && reply.Unpack(packed) == nil && reply.Response && reply.ID == query.ID {
			return reply, nil
		}
	}
	return reply, cmp.Or(ctx.Err(), err)
}

func readDNSDatagram(from io.Reader) ([]byte, error) {
	data := make([]byte, 4096)
	n, err := from.Read(data)
	return data[:n], err
}

func readDNSStream(from io.Reader) ([]byte, error) {
	var length uint16
	if err := binary.Read(from, binary.BigEndian, &length); err != nil {
		return nil, err
	}
	data := make([]byte, length)
	_, err := io.ReadFull(from, data)
	return data, err
}

// systemResolver returns the first server of resolv.conf, or the zero value on a system that has none.
func systemResolver() netip.AddrPort {
	text, _ := os.ReadFile("/etc/resolv.conf")
	for line := range strings.Lines(string(text)) {
		if fields := strings.Fields(line); len(fields) > 1 && fields[0] == "nameserver" {
			if ip, err := netip.ParseAddr(fields[1]); err == nil {
				return netip.AddrPortFrom(ip, 53)
			}
		}
	}
	return netip.AddrPort{}
}
