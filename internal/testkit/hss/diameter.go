package hss

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
)

const (
	headerSize     = 20
	maxMessageSize = 1 << 16
	lengthMask     = 1<<24 - 1
	version        = 1

	flagRequest   = 0x80
	flagProxiable = 0x40

	flagVendor    = 0x80
	flagMandatory = 0x40

	vendor3GPP    = 10415
	applicationCx = 16777216
)

type command uint32

// The commands of RFC 6733 3.1 and TS 29.229 6.1.
const (
	capabilitiesExchange command = 257
	deviceWatchdog       command = 280
	disconnectPeer       command = 282
	serverAssignment     command = 301
	multimediaAuth       command = 303
)

// code names an attribute-value pair (AVP).
type code uint32

// The AVPs of RFC 6733 4.5.
const (
	userName                    code = 1
	hostIPAddress               code = 257
	authApplicationID           code = 258
	vendorSpecificApplicationID code = 260
	sessionID                   code = 263
	originHost                  code = 264
	supportedVendorID           code = 265
	vendorID                    code = 266
	resultCode                  code = 268
	productName                 code = 269
	authSessionState            code = 277
	originRealm                 code = 296
	experimentalResult          code = 297
	experimentalResultCode      code = 298
)

// The AVPs of TS 29.229 6.3, which carry 3GPP's vendor ID.
const (
	first3GPPCode           code = 600
	publicIdentity          code = 601
	userData                code = 606
	sipNumberAuthItems      code = 607
	sipAuthenticationScheme code = 608
	sipAuthenticate         code = 609
	sipAuthorization        code = 610
	sipAuthDataItem         code = 612
	confidentialityKey      code = 625
	integrityKey            code = 626
)

// avps is a run of encoded AVPs (RFC 6733 4.1).
type avps []byte

func (c code) octets(value []byte) avps {
	flags, vendor := uint32(flagMandatory), []byte(nil)
	if c >= first3GPPCode {
		flags, vendor = flagMandatory|flagVendor, word(vendor3GPP)
	}
	size := 8 + len(vendor) + len(value)
	return slices.Concat(word(uint32(c)), word(flags<<24|uint32(size)), vendor, value, make([]byte, padding(size)))
}

func (c code) text(value string) avps     { return c.octets([]byte(value)) }
func (c code) number(value uint32) avps   { return c.octets(word(value)) }
func (c code) group(members ...avps) avps { return c.octets(slices.Concat(members...)) }

func word(value uint32) []byte { return binary.BigEndian.AppendUint32(nil, value) }

func padding(size int) int { return -size & 3 }

// find returns the value of the first AVP with a code, or nil if none comes before the end or a malformed AVP.
func (a avps) find(c code) []byte {
	for len(a) >= 8 {
		start, size := 8, int(binary.BigEndian.Uint32(a[4:])&lengthMask)
		if a[4]&flagVendor != 0 {
			start += 4
		}
		if size < start || size > len(a) {
			return nil
		}
		if code(binary.BigEndian.Uint32(a)) == c {
			return a[start:size]
		}
		a = a[min(size+padding(size), len(a)):]
	}
	return nil
}

// message is a Diameter request or answer (RFC 6733 3).
type message struct {
	flags   byte
	command command
	ids     [12]byte // the application, hop-by-hop and end-to-end IDs, which an answer repeats
	avps    avps
}

func readMessage(from io.Reader) (message, error) {
	var header [headerSize]byte
	if _, err := io.ReadFull(from, header[:]); err != nil {
		return message{}, err
	}
	size := binary.BigEndian.Uint32(header[:]) & lengthMask
	if header[0] != version || size < headerSize || size > maxMessageSize {
		return message{}, fmt.Errorf("no Diameter header: %x", header)
	}
	m := message{
		flags:   header[4],
		command: command(binary.BigEndian.Uint32(header[4:]) & lengthMask),
		ids:     [12]byte(header[8:]),
		avps:    make(avps, size-headerSize),
	}
	_, err := io.ReadFull(from, m.avps)
	return m, err
}

func (m message) encode() []byte {
	size := uint32(headerSize + len(m.avps))
	return bytes.Join([][]byte{word(version<<24 | size), word(uint32(m.flags)<<24 | uint32(m.command)), m.ids[:], m.avps}, nil)
}
