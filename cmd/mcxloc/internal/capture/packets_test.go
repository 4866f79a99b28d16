package capture

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

var be = binary.BigEndian

func udp(port uint16, payload string) []byte {
	return append(be.AppendUint32(be.AppendUint16([]byte{0x13, 0xE2}, port), uint32(8+len(payload))<<16), payload...)
}

func ip4(protocol byte, fragment uint16, payload []byte) []byte {
	header := be.AppendUint16(append(be.AppendUint16([]byte{0x45, 0}, uint16(20+len(payload))), 0, 7), fragment)
	return slices.Concat(header, []byte{64, protocol, 0, 0, 127, 0, 0, 1, 127, 0, 0, 1}, payload)
}

func ip6(protocol byte, payload []byte) []byte {
	loopback := append(make([]byte, 15), 1)
	return slices.Concat(be.AppendUint16([]byte{0x60, 0, 0, 0}, uint16(len(payload))), []byte{protocol, 64}, loopback, loopback, payload)
}

const syn, fin, ack = 0x02, 0x01, 0x10

// base makes the sequence numbers wrap within the first message.
const base = 1<<32 - 40

func tcp(offset int, flags byte, payload string) []byte {
	header := be.AppendUint32([]byte{0x13, 0xE2, 0x13, 0xC4}, uint32(int64(base)+int64(offset)))
	return ip4(6, 0, slices.Concat(header, []byte{0, 0, 0, 0, 0x50, flags, 0xFF, 0xFF, 0, 0, 0, 0}, []byte(payload)))
}

// reply acknowledges the bytes of tcp up to an offset.
func reply(offset int, payload string) []byte {
	header := be.AppendUint32([]byte{0x13, 0xC4, 0x13, 0xE2, 0, 0, 0, 1}, uint32(int64(base)+int64(offset)))
	return ip4(6, 0, slices.Concat(header, []byte{0x50, ack, 0xFF, 0xFF, 0, 0, 0, 0}, []byte(payload)))
}

func pcap(link layers.LinkType, frames ...[]byte) []byte {
	var out bytes.Buffer
	w := pcapgo.NewWriter(&out)
	_ = w.WriteFileHeader(1<<16, link) // a buffer cannot fail
	for i, frame := range frames {
		_ = w.WritePacket(gopacket.CaptureInfo{Timestamp: time.Unix(int64(i), 0), CaptureLength: len(frame), Length: len(frame)}, frame)
	}
	return out.Bytes()
}

func wrappings() map[string][]byte {
	datagram, macs := udp(5060, request), make([]byte, 12)
	v4, v6 := ip4(17, 0, datagram), ip6(17, datagram)
	piece6 := func(place byte, data []byte) []byte {
		return ip6(44, append([]byte{17, 0, 0, place, 0, 0, 0, 9}, data...))
	}
	gtp := append(be.AppendUint16([]byte{0x30, 0xFF}, uint16(len(v4))), 0, 0, 0, 1)
	return map[string][]byte{
		"Ethernet":       pcap(layers.LinkTypeEthernet, slices.Concat(macs, []byte{8, 0}, v4, []byte{0, 0, 0, 0})),
		"two VLAN tags":  pcap(layers.LinkTypeEthernet, slices.Concat(macs, []byte{0x88, 0xA8, 0, 1, 0x81, 0, 0, 2, 0x86, 0xDD}, v6)),
		"cooked":         pcap(layers.LinkTypeLinuxSLL, slices.Concat([]byte{0, 0, 3, 4, 0, 6}, make([]byte, 8), []byte{8, 0}, v4)),
		"cooked 2":       pcap(layers.LinkTypeLinuxSLL2, slices.Concat([]byte{8, 0, 0, 0, 0, 0, 0, 1, 3, 4, 0, 6}, make([]byte, 8), v4)),
		"loopback":       pcap(layers.LinkTypeNull, slices.Concat([]byte{30, 0, 0, 0}, v6)),
		"GTP-U":          pcap(layers.LinkTypeRaw, ip4(17, 0, udp(gtpPort, string(gtp)+string(v4)))),
		"VXLAN":          pcap(layers.LinkTypeRaw, ip4(17, 0, udp(vxlanPort, "\x08\x00\x00\x00\x00\x00\x01\x00"+string(macs)+"\x08\x00"+string(v4)))),
		"IPv4 fragments": pcap(layers.LinkTypeRaw, ip4(17, 8, datagram[64:]), ip4(17, 0x2000, datagram[:32]), ip4(17, 0x2000, datagram[:32]), ip4(17, 0x2004, datagram[32:64])),
		"IPv6 fragments": pcap(layers.LinkTypeRaw, piece6(64, datagram[64:]), piece6(1, datagram[:64])),
		"gzip":           []byte(zipped(string(pcap(layers.LinkTypeRaw, v4)))),
	}
}

func TestWrappings(t *testing.T) {
	for name, file := range wrappings() {
		t.Run(name, func(t *testing.T) {
			found, notes := readAll(t, file)
			if len(found) != 1 || string(found[0].Data) != request || found[0].Destination.Port() != 5060 || found[0].Partial || notes != "" {
				t.Errorf("found %+v, and %s", found, notes)
			}
		})
	}
}

type streamCase struct {
	frames [][]byte
	want   []string // a message that is cut short ends in "…"
	note   string
}

func streamCases() map[string]streamCase {
	n, two := len(request), request+request
	var bytewise [][]byte
	for i := range two {
		bytewise = append(bytewise, tcp(i, ack, two[i:i+1]))
	}
	return map[string]streamCase{
		"a byte a segment": {bytewise, []string{request, request}, ""},
		"keep-alives":      {[][]byte{tcp(0, ack, "\r\n\r\n"+request+"\r\n\r\n"+answer)}, []string{request, answer}, ""},
		"reordered and repeated": {
			[][]byte{tcp(-1, syn, ""), tcp(90, ack, two[90:]), tcp(0, ack, two[:50]), tcp(0, ack, two[:50]), tcp(30, ack, two[30:100])},
			[]string{request, request}, "",
		},
		"begins mid-stream": {[][]byte{tcp(0, ack, two[n-20:])}, []string{request}, ""},
		"gap": {
			[][]byte{tcp(0, ack, two[:n-30]), tcp(n-10, ack, two[n-10:]), reply(2*n, answer)},
			[]string{request[:n-30] + "…", request, answer}, "gaps in TCP streams",
		},
		"capture ends":     {[][]byte{tcp(0, ack, request[:n-5])}, []string{request[:n-5] + "…"}, ""},
		"sender ends":      {[][]byte{tcp(0, ack|fin, request[:n-5])}, []string{request[:n-5]}, ""},
		"length too small": {[][]byte{tcp(0, ack, request+"<!-- x -->"+answer)}, []string{request + "<!-- x -->", answer}, ""},
		"length too large": {[][]byte{tcp(0, ack, request[:n-5]), tcp(n-5, ack, answer)}, []string{request[:n-5], answer}, ""},
		"third party":      {[][]byte{tcp(0, ack, nested[:len(nested)-n]), tcp(len(nested)-n, ack, request)}, []string{nested}, ""},
		"ports used again": {[][]byte{tcp(-1, syn, ""), tcp(0, ack, request), tcp(-9, syn, ""), tcp(-8, ack, answer)}, []string{request, answer}, ""},
		"TLS":              {[][]byte{tcp(0, ack, "\x16\x03\x01\x00\x05hello"), reply(0, answer)}, []string{answer}, "TLS streams cannot be read: 1"},
		"lost fragment":    {[][]byte{ip4(17, 0x2000, udp(5060, request)[:32]), reply(0, answer)}, []string{answer}, "lack a piece: 1"},
	}
}

func TestStreams(t *testing.T) {
	for name, c := range streamCases() {
		t.Run(name, func(t *testing.T) {
			found, notes := readAll(t, pcap(layers.LinkTypeRaw, c.frames...))
			var got []string
			for _, m := range found {
				if m.Partial {
					m.Data = append(m.Data, "…"...)
				}
				got = append(got, string(m.Data))
			}
			if !slices.Equal(got, c.want) || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("got %q\nwant %q\nnotes: %s", got, c.want, notes)
			}
		})
	}
}

func TestCutFileGivesWhatItHolds(t *testing.T) {
	frame := ip4(17, 0, udp(5060, request))
	file := pcap(layers.LinkTypeRaw, frame, frame)
	for cut := 1; cut < len(frame)+16; cut++ {
		if found, notes := readAll(t, file[:len(file)-cut]); len(found) != 1 || !strings.Contains(notes, "cut short in frame 2") {
			t.Fatalf("%d bytes less: found %d, and %q", cut, len(found), notes)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, file := range wrappings() {
		f.Add(file)
	}
	for name, c := range streamCases() {
		if name != "a byte a segment" {
			f.Add(pcap(layers.LinkTypeRaw, c.frames...))
		}
	}
	for _, texts := range pastings {
		f.Add([]byte(texts[0]))
	}
	f.Add([]byte(sippLog()))
	f.Add(written(f, traffic()[:5]))
	f.Fuzz(func(t *testing.T, data []byte) {
		found := 0
		_, err := Read(bytes.NewReader(data), func(Message) error {
			found++
			return nil
		})
		// A panic while a frame is read becomes an error, which would hide it.
		if found == 0 && err == nil || err != nil && strings.Contains(err.Error(), "runtime error") {
			t.Errorf("%d messages, and: %v", found, err)
		}
	})
}
