// Package stun answers the binding requests that keep a UDP flow open (RFC 5626 3.5.2).
package stun

import (
	"encoding/binary"
	"net/netip"
)

// From RFC 5389 6 and 15.2.
const (
	stunHeader         = 20
	stunCookie         = 0x2112A442
	stunBindingRequest = 0x0001
	stunBindingSuccess = 0x0101
	stunXORMapped      = 0x0020
)

// Is tells STUN from SIP on one port, by a first byte that no SIP message has (RFC 5626 8).
func Is(data []byte) bool {
	return len(data) >= stunHeader && data[0] < 2 && binary.BigEndian.Uint32(data[4:]) == stunCookie
}

// Answer tells the sender of a binding request its address (RFC 5626 4.4.2). Any other message gets nil.
func Answer(request []byte, from netip.AddrPort) []byte {
	wire := binary.BigEndian
	if wire.Uint16(request) != stunBindingRequest || int(wire.Uint16(request[2:])) != len(request)-stunHeader || len(request)%4 != 0 {
		return nil
	}
	mask, ip := request[4:stunHeader], from.Addr().AsSlice() // the cookie and the transaction ID
	family := uint16(2)
	if from.Addr().Is4() {
		family = 1
	}
	out := wire.AppendUint16(nil, stunBindingSuccess)
	out = append(wire.AppendUint16(out, uint16(8+len(ip))), mask...)
	for _, field := range []uint16{stunXORMapped, uint16(4 + len(ip)), family, from.Port() ^ stunCookie>>16} {
		out = wire.AppendUint16(out, field)
	}
	for i, b := range ip {
		out = append(out, b^mask[i])
	}
	return out
}
