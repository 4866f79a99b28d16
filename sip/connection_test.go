package sip

import (
	"net"
	"strconv"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestPeerThatClosesAtOnceLosesNothing(t *testing.T) {
	const burst = 40
	reset, handled := make(chan *Incoming, 1), make(chan string, burst)
	peer, resume := siptest.New(t, "tcp"), make(chan struct{})
	r := start(t, Config{}, func(in *Incoming) {
		if string(in.Body.Data) == "0" {
			reset <- in
			select {
			case <-resume:
			case <-t.Context().Done():
			}
		}
		in.Accept()
		handled <- string(in.Body.Data)
	})
	conn, requests := dialRaw(t, r.addr), ""
	for i := range burst {
		requests += peer.Format(messageHead, strconv.Itoa(i))
	}
	writeRaw(t, conn, requests)
	c := next(t, reset).flow.connection
	must(t, conn.Close())
	// The reader is held back, with most of the burst still in the kernel, until the writer has met the reset.
	siptest.Eventually(t, "writing fails", func() bool { return c.write([]byte("\r\n")) != nil })
	close(resume)
	for i := range burst {
		equal(t, next(t, handled), strconv.Itoa(i))
	}
}

func TestPeerThatHalfClosesGetsItsAnswers(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "tcp")
	conn := dialRaw(t, r.addr)
	writeRaw(t, conn, peer.Format(messageHead, "1")+peer.Format(messageHead, "2"))
	must(t, conn.(*net.TCPConn).CloseWrite())
	first := next(t, r.incoming)
	next(t, first.flow.lost())
	first.Accept()
	r.accept(t, "2")
	equal(t, strings.Count(readToEnd(t, conn), "SIP/2.0 200 OK"), 2)
}

func TestFastSenderIsSlowedAndNotRefused(t *testing.T) {
	const burst = maxUnanswered + 20
	r, peer := start(t, Config{maxPending: maxUnanswered}, nil), siptest.New(t, "tcp")
	for i := range burst {
		peer.Send(r.addr, messageHead, strconv.Itoa(i))
	}
	siptest.Eventually(t, "reading pauses", func() bool { return len(r.incoming) == maxUnanswered })
	for i := range burst {
		r.accept(t, strconv.Itoa(i))
		peer.Response(200)
	}
}
