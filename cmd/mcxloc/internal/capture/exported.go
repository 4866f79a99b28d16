package capture

import (
	"bytes"
	"encoding/binary"

	"github.com/gopacket/gopacket/layers"

	"github.com/mcxloc/mcxloc/sip"
)

// linkTypeExported is the link type of Wireshark's "Export PDUs to File": tagged values, then one protocol's message.
// It is how Wireshark itself keeps what it has decrypted.
const linkTypeExported layers.LinkType = 252

// The tags of an exported PDU.
const (
	tagEnd             = 0
	tagDissector       = 12
	tagIPv4Source      = 20
	tagIPv4Destination = 21
	tagIPv6Source      = 22
	tagIPv6Destination = 23
	tagPortType        = 24
	tagSourcePort      = 25
	tagDestinationPort = 26

	portTypeTCP = 2
	portTypeUDP = 3
)

func (d *dissector) takeExported(data []byte, m Message) {
	values := map[uint16][]byte{}
	for tag := uint16(1); tag != tagEnd; {
		if len(data) < 4 {
			return
		}
		tag = binary.BigEndian.Uint16(data)
		end := min(len(data), 4+int(binary.BigEndian.Uint16(data[2:])))
		values[tag], data = data[4:end], data[end:]
	}
	number := func(tag uint16) uint16 {
		if len(values[tag]) != 4 {
			return 0
		}
		return binary.BigEndian.Uint16(values[tag][2:])
	}
	if source, isIPv4 := values[tagIPv4Source]; isIPv4 {
		m.setHosts(source, values[tagIPv4Destination])
	} else {
		m.setHosts(values[tagIPv6Source], values[tagIPv6Destination])
	}
	m.setPorts(number(tagSourcePort), number(tagDestinationPort))
	if m.Transport = sip.TCP; number(tagPortType) == portTypeUDP {
		m.Transport = sip.UDP
	}
	if m.Data = bytes.Clone(data); startsMessage(data) {
		d.out.emit(m)
	}
}

func exported(m Message) (frame []byte) {
	add := func(tag uint16, value []byte) {
		frame = binary.BigEndian.AppendUint16(frame, tag)
		frame = append(binary.BigEndian.AppendUint16(frame, uint16(len(value))), value...)
	}
	number := func(n uint16) []byte { return binary.BigEndian.AppendUint32(nil, uint32(n)) }
	add(tagDissector, []byte("sip\x00"))
	source, destination := uint16(tagIPv4Source), uint16(tagIPv4Destination)
	if m.Source.Addr().Is6() {
		source, destination = tagIPv6Source, tagIPv6Destination
	}
	add(source, m.Source.Addr().AsSlice())
	add(destination, m.Destination.Addr().AsSlice())
	add(tagPortType, number(portTypeTCP))
	add(tagSourcePort, number(m.Source.Port()))
	add(tagDestinationPort, number(m.Destination.Port()))
	add(tagEnd, nil)
	return append(frame, m.Data...)
}
