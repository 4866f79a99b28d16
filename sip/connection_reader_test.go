package sip

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestLargestBodyAnd413(t *testing.T) {
	r, peer, body := start(t, Config{}, nil), siptest.New(t, "tcp"), strings.Repeat("x", 4<<20)
	peer.Send(r.addr, messageHead, body)
	first := r.accept(t, body)
	peer.Response(200)
	peer.Ask(r.addr, 413, messageHead, body+"x")
	peer.Send(r.addr, messageHead, "after")
	equal(t, r.accept(t, "after").Sender(), first.Sender())
	equal(t, r.Counters(), Counters{Malformed: 1})
}

// A pipe gives each write to a read of its own, so a read ends at every byte, and so at the fold.
func TestMessageReadByteByByte(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "tcp")
	near, far := net.Pipe()
	t.Cleanup(func() { _ = far.Close() })
	must(t, r.adopt(newConnection(r.Endpoint, near, link{transport: TCP}, false)))
	for _, b := range peer.Format(messageHead+"\nSubject: one\n two\n\tthree", "body") {
		writeRaw(t, far, string(b))
	}
	equal(t, next(t, r.incoming).Header.Get("Subject"), "one two three")
}

func TestKeepAliveIsAnswered(t *testing.T) {
	r, peer := start(t, Config{}, acceptAll), siptest.New(t, "tcp")
	conn := dialRaw(t, r.addr)
	writeRaw(t, conn, "\r\n\r\n"+peer.Format(messageHead, "")+"\r\n"+peer.Format(messageHead, ""))
	must(t, conn.(*net.TCPConn).CloseWrite())
	answers := readToEnd(t, conn)
	equal(t, strings.Index(answers, "SIP/2.0 200"), len("\r\n"))
	contains(t, answers, "Content-Length: 0\r\n\r\nSIP/2.0 200")
}

func TestLostFramingIsRefusedAndCloses(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	request := peer.Format(messageHead, "body")
	for name, c := range map[string]struct{ data, answer string }{
		"no length":       {strings.Replace(request, "Content-Length: 4\r\n", "", 1), "SIP/2.0 400"},
		"negative length": {strings.Replace(request, "Length: 4", "Length: -4", 1), "SIP/2.0 400"},
		"two lengths":     {peer.Format(messageHead+"\nl: 0", request), "SIP/2.0 400"},
		"endless body":    {strings.TrimSuffix(request, "dy"), "SIP/2.0 400"},
		"long head":       {peer.Format(messageHead+"\nSubject: "+strings.Repeat("x", maxHead), ""), "SIP/2.0 413"},
		"not SIP":         {"GET / HTTP/1.1\r\n\r\n", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := start(t, Config{t1: shortT1}, nil)
			conn := dialRaw(t, r.addr)
			writeRaw(t, conn, c.data)
			equal(t, fmt.Sprintf("%.11s", readToEnd(t, conn)), c.answer)
			equal(t, r.Counters().Malformed, 1)
			equal(t, len(r.incoming), 0)
		})
	}
}
