package capture

import (
	"bytes"
	"io"
	"net/netip"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/mcxloc/mcxloc/sip"
)

const (
	segmentSize = 32 << 10
	maxExported = 250 << 10 // Wireshark takes a frame above 256 KiB for damage
	hopLimit    = 64
)

// Writer writes messages as a pcapng file. The IP, UDP and TCP headers are made up around the true addresses, ports and
// bytes. What TLS or WebSocket carried is written as an exported PDU, since Wireshark would take plain text on those
// ports for damaged TLS or HTTP.
type Writer struct {
	out      io.Writer
	pending  bytes.Buffer
	file     *pcapgo.NgWriter
	frame    gopacket.SerializeBuffer
	exported int             // the interface of exported PDUs; 0 until one is needed, since tcpdump refuses a file that has it
	next     map[path]uint32 // the sequence numbers
	streamed uint32          // all bytes so far, so that a forgotten stream never starts again at a number that it has used
}

// NewWriter writes the file's header.
func NewWriter(out io.Writer) (*Writer, error) {
	w := &Writer{out: out, frame: gopacket.NewSerializeBuffer(), next: map[path]uint32{}}
	var err error
	w.file, err = pcapgo.NewNgWriterInterface(&w.pending, pcapgo.NgInterface{Name: "sip", LinkType: layers.LinkTypeRaw},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "mcxloc"}})
	if err != nil {
		return nil, err
	}
	return w, w.flush()
}

// Write writes the frames of one message in one call, so that the file is whole between any two.
func (w *Writer) Write(m Message) error {
	m.Source, m.Destination = inFamilyOf(m.Source, m.Destination), inFamilyOf(m.Destination, m.Source)
	var err error
	switch {
	case m.Transport == sip.UDP:
		err = w.writeDatagram(m)
	case m.Transport == sip.TCP, len(m.Data) > maxExported:
		err = w.writeSegments(m)
	default:
		err = w.writeExported(m)
	}
	if err != nil {
		return err
	}
	return w.flush()
}

// inFamilyOf is for a socket that listens on all addresses of both families.
func inFamilyOf(address, peer netip.AddrPort) netip.AddrPort {
	switch ip := address.Addr(); {
	case ip.IsValid() && !ip.IsUnspecified():
		return address
	case peer.Addr().Is6() && !peer.Addr().IsUnspecified():
		return netip.AddrPortFrom(netip.IPv6Unspecified(), address.Port())
	}
	return netip.AddrPortFrom(netip.IPv4Unspecified(), address.Port())
}

func (w *Writer) flush() error {
	if err := w.file.Flush(); err != nil {
		return err
	}
	_, err := w.pending.WriteTo(w.out)
	return err
}

func (w *Writer) writeDatagram(m Message) error {
	udp := &layers.UDP{SrcPort: layers.UDPPort(m.Source.Port()), DstPort: layers.UDPPort(m.Destination.Port())}
	return w.writePacket(m, layers.IPProtocolUDP, udp, m.Data)
}

func (w *Writer) writeSegments(m Message) error {
	forth, back := path{m.Source, m.Destination}, path{m.Destination, m.Source}
	if _, known := w.next[forth]; !known {
		if len(w.next) >= 2*maxStreams {
			clear(w.next)
		}
		w.next[forth], w.next[back] = w.streamed+1, w.streamed+1
	}
	for data := range slices.Chunk(m.Data, segmentSize) {
		tcp := &layers.TCP{
			SrcPort: layers.TCPPort(m.Source.Port()), DstPort: layers.TCPPort(m.Destination.Port()),
			Seq: w.next[forth], Ack: w.next[back], ACK: true, PSH: true, Window: 0xFFFF,
		}
		if err := w.writePacket(m, layers.IPProtocolTCP, tcp, data); err != nil {
			return err
		}
		w.next[forth] += uint32(len(data))
		w.streamed += uint32(len(data))
	}
	return nil
}

type transportLayer interface {
	gopacket.SerializableLayer
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

type networkLayer interface {
	gopacket.SerializableLayer
	gopacket.NetworkLayer
}

func (w *Writer) writePacket(m Message, protocol layers.IPProtocol, transport transportLayer, data []byte) error {
	source, destination := m.Source.Addr().AsSlice(), m.Destination.Addr().AsSlice()
	var network networkLayer = &layers.IPv4{Version: 4, TTL: hopLimit, Protocol: protocol, SrcIP: source, DstIP: destination}
	if m.Source.Addr().Is6() {
		network = &layers.IPv6{Version: 6, HopLimit: hopLimit, NextHeader: protocol, SrcIP: source, DstIP: destination}
	}
	if err := transport.SetNetworkLayerForChecksum(network); err != nil {
		return err
	}
	options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	if err := gopacket.SerializeLayers(w.frame, options, network, transport, gopacket.Payload(data)); err != nil {
		return err
	}
	return w.writeFrame(m, 0, w.frame.Bytes())
}

func (w *Writer) writeExported(m Message) (err error) {
	if w.exported == 0 {
		if w.exported, err = w.file.AddInterface(pcapgo.NgInterface{Name: "sip in TLS or WebSocket", LinkType: linkTypeExported}); err != nil {
			return err
		}
	}
	return w.writeFrame(m, w.exported, exported(m))
}

func (w *Writer) writeFrame(m Message, onInterface int, frame []byte) error {
	return w.file.WritePacket(gopacket.CaptureInfo{Timestamp: m.Time, CaptureLength: len(frame), Length: len(frame), InterfaceIndex: onInterface}, frame)
}
