package sip

import (
	"bytes"
	"net"
	"net/netip"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/sip/internal/stun"
)

const (
	stunID      = "\x21\x12\xa4\x42abcdefghijkl"
	stunRequest = "\x00\x01\x00\x00" + stunID
)

func TestSTUNBindingRequestIsAnswered(t *testing.T) {
	r := start(t, Config{}, nil)
	conn, err := net.Dial("udp", r.addr)
	must(t, err)
	defer func() { _ = conn.Close() }()
	must(t, conn.SetDeadline(time.Now().Add(siptest.Patience)))
	other := stunID[:4] + "another one!"
	for _, data := range []string{"\x01\x01\x00\x00" + other, "\x00\x11\x00\x00" + other, "\x00\x01\x00\x04" + other, stunRequest} {
		writeRaw(t, conn, data)
	}
	port := addrPort(conn.LocalAddr()).Port() ^ 0x2112
	wantBytes(t, conn, "\x01\x01\x00\x0c"+stunID+"\x00\x20\x00\x08\x00\x01"+string([]byte{byte(port >> 8), byte(port)})+"\x5e\x12\xa4\x43")
	equal(t, r.Counters(), Counters{})
}

func FuzzSTUN(f *testing.F) {
	f.Add([]byte(stunRequest), []byte{127, 0, 0, 1}, uint16(5060))
	f.Add([]byte("\x00\x01\x00\x04"+stunID+"\x80\x22\x00\x00"), []byte(net.IPv6loopback), uint16(1))
	f.Fuzz(func(t *testing.T, data, host []byte, port uint16) {
		ip, ok := netip.AddrFromSlice(host)
		if !ok || !stun.Is(data) {
			return
		}
		answer := stun.Answer(data, netip.AddrPortFrom(ip, port))
		if answer == nil {
			return
		}
		equal(t, answer[4:20], data[4:20])
		equal(t, []int{int(answer[3]), int(answer[23])}, []int{len(answer) - 20, len(answer) - 24})
		told := bytes.Clone(answer[28:])
		for i := range told {
			told[i] ^= data[4+i]
		}
		equal(t, told, host)
		equal(t, (uint16(answer[26])<<8|uint16(answer[27]))^0x2112, port)
		if stun.Answer(answer, netip.AddrPortFrom(ip, port)) != nil {
			t.Fatal("two endpoints would answer each other for ever")
		}
	})
}
