package capture

import (
	"encoding/binary"
	"fmt"
	"net"
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// layerSet holds the decoders, which are reused from frame to frame.
type layerSet struct {
	ethernet layers.Ethernet
	vlan     layers.Dot1Q
	cooked   layers.LinuxSLL
	cooked2  layers.LinuxSLL2
	ip4      layers.IPv4
	ip6      layers.IPv6
	udp      layers.UDP
	tcp      layers.TCP
	gtp      layers.GTPv1U
	vxlan    layers.VXLAN
}

const (
	maxLayers = 16 // tunnels within tunnels end here
	gtpPort   = 2152
	vxlanPort = 4789
)

func (d *dissector) takeFrame(link layers.LinkType, data []byte, m Message) {
	const bsdRaw, openBSDRaw, loopbackHeader = 12, 14, 4
	var next gopacket.LayerType
	switch link {
	case layers.LinkTypeEthernet:
		next = layers.LayerTypeEthernet
	case layers.LinkTypeLinuxSLL:
		next = layers.LayerTypeLinuxSLL
	case layers.LinkTypeLinuxSLL2:
		next = layers.LayerTypeLinuxSLL2
	case layers.LinkTypeNull, layers.LinkTypeLoop: // the family's number differs from system to system
		data = data[min(len(data), loopbackHeader):]
		next = ipVersion(data)
	case layers.LinkTypeRaw, layers.LinkTypeIPv4, layers.LinkTypeIPv6, bsdRaw, openBSDRaw:
		next = ipVersion(data)
	case linkTypeExported:
		d.takeExported(data, m)
	default:
		d.unread[fmt.Sprintf("frames of link type %d are not read: %%d", link)]++
	}
	for i := 0; i < maxLayers && next != gopacket.LayerTypeZero; i++ {
		next, data = d.peel(next, data, &m)
	}
}

func ipVersion(packet []byte) gopacket.LayerType {
	if len(packet) > 0 && packet[0]>>4 == 6 {
		return layers.LayerTypeIPv6
	}
	return layers.LayerTypeIPv4
}

// peel takes one layer off, and returns the type of the next, which is zero at the end.
func (d *dissector) peel(kind gopacket.LayerType, data []byte, m *Message) (gopacket.LayerType, []byte) {
	l := &d.layers
	decodes := func(layer gopacket.DecodingLayer) bool {
		return layer.DecodeFromBytes(data, gopacket.NilDecodeFeedback) == nil
	}
	switch {
	case kind == layers.LayerTypeEthernet && decodes(&l.ethernet):
		return l.ethernet.NextLayerType(), l.ethernet.Payload
	case kind == layers.LayerTypeDot1Q && decodes(&l.vlan):
		return l.vlan.NextLayerType(), l.vlan.Payload
	case kind == layers.LayerTypeLinuxSLL && decodes(&l.cooked):
		return l.cooked.NextLayerType(), l.cooked.Payload
	case kind == layers.LayerTypeLinuxSLL2 && decodes(&l.cooked2):
		return l.cooked2.NextLayerType(), l.cooked2.Payload
	case kind == layers.LayerTypeVXLAN && decodes(&l.vxlan):
		return layers.LayerTypeEthernet, l.vxlan.Payload
	case kind == layers.LayerTypeGTPv1U && decodes(&l.gtp):
		l.gtp.GTPExtensionHeaders = nil
		return ipVersion(l.gtp.Payload), l.gtp.Payload
	case kind == layers.LayerTypeIPv4 && decodes(&l.ip4):
		return d.peelIPv4(m)
	case kind == layers.LayerTypeIPv6 && decodes(&l.ip6):
		return d.peelIPv6(m)
	case kind == layers.LayerTypeUDP && decodes(&l.udp):
		return d.peelUDP(m)
	case kind == layers.LayerTypeTCP && decodes(&l.tcp):
		m.setPorts(uint16(l.tcp.SrcPort), uint16(l.tcp.DstPort))
		d.streams.take(&l.tcp, *m)
	case kind == layers.LayerTypeIPSecESP:
		d.unread["IPsec packets are not read: %d"]++
	case kind == layers.LayerTypeSCTP:
		d.unread["SCTP packets are not read: %d"]++
	}
	return gopacket.LayerTypeZero, nil
}

func (d *dissector) peelIPv4(m *Message) (gopacket.LayerType, []byte) {
	ip := &d.layers.ip4
	m.setHosts(ip.SrcIP, ip.DstIP)
	more := ip.Flags&layers.IPv4MoreFragments != 0
	if !more && ip.FragOffset == 0 {
		return ip.Protocol.LayerType(), ip.Payload
	}
	key := fragmentKey{m.Source.Addr(), m.Destination.Addr(), uint32(ip.Id), ip.Protocol}
	return ip.Protocol.LayerType(), d.fragments.add(key, int(ip.FragOffset)*8, more, ip.Payload, m.Time)
}

// peelIPv6 walks the extension headers (RFC 8200 4).
func (d *dissector) peelIPv6(m *Message) (gopacket.LayerType, []byte) {
	const unit = 8
	ip := &d.layers.ip6
	m.setHosts(ip.SrcIP, ip.DstIP)
	protocol, rest := ip.NextHeader, ip.Payload
	if ip.HopByHop != nil {
		protocol = ip.HopByHop.NextHeader
	}
	for len(rest) >= unit {
		inner := layers.IPProtocol(rest[0])
		switch protocol {
		case layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination:
			rest = rest[min(len(rest), (int(rest[1])+1)*unit):]
		case layers.IPProtocolIPv6Fragment:
			key := fragmentKey{m.Source.Addr(), m.Destination.Addr(), binary.BigEndian.Uint32(rest[4:]), inner}
			place := binary.BigEndian.Uint16(rest[2:])
			rest = d.fragments.add(key, int(place&^7), place&1 != 0, rest[unit:], m.Time)
		default:
			return protocol.LayerType(), rest
		}
		protocol = inner
	}
	return gopacket.LayerTypeZero, nil
}

func (d *dissector) peelUDP(m *Message) (gopacket.LayerType, []byte) {
	udp := &d.layers.udp
	m.setPorts(uint16(udp.SrcPort), uint16(udp.DstPort))
	switch {
	case udp.DstPort == gtpPort && !startsMessage(udp.Payload):
		return layers.LayerTypeGTPv1U, udp.Payload
	case udp.DstPort == vxlanPort && !startsMessage(udp.Payload):
		return layers.LayerTypeVXLAN, udp.Payload
	}
	m.Partial = int(udp.Length) > len(udp.Contents)+len(udp.Payload)
	d.takeDatagram(udp.Payload, *m)
	return gopacket.LayerTypeZero, nil
}

func (m *Message) setHosts(source, destination net.IP) {
	from, _ := netip.AddrFromSlice(source)
	to, _ := netip.AddrFromSlice(destination)
	m.Source, m.Destination = netip.AddrPortFrom(from, 0), netip.AddrPortFrom(to, 0)
}

func (m *Message) setPorts(source, destination uint16) {
	m.Source, m.Destination = netip.AddrPortFrom(m.Source.Addr(), source), netip.AddrPortFrom(m.Destination.Addr(), destination)
}
