package sip

import (
	"bytes"
	"io"
	"net"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// recording is a connection that gives fixed bytes, and opens no socket.
type recording struct {
	net.Conn
	data io.Reader
}

func (r recording) Read(p []byte) (int, error)    { return r.data.Read(p) }
func (recording) LocalAddr() net.Addr             { return nil }
func (recording) SetReadDeadline(time.Time) error { return nil }

// readAll returns the messages in a stream, and what the reader has queued in reply.
func readAll(t *testing.T, transport Transport, data io.Reader) (messages []*message, replies string) {
	e := &Endpoint{}
	e.receiving.left.Store(budgetSize)
	e.sending.left.Store(budgetSize)
	c, memory := newConnection(e, recording{data: data}, link{transport: transport}, false), &share{budget: &e.receiving}
	for reader := c.newReader(memory); ; {
		m, err := reader.next()
		memory.resize(0)
		equal(t, e.receiving.left.Load(), budgetSize)
		if m != nil {
			messages = append(messages, m)
		}
		if err != nil {
			var unsent []byte
			for _, s := range c.unsent.segments {
				unsent = append(unsent, s.data...)
			}
			return messages, string(unsent)
		}
	}
}

// readAnyhow also requires that it makes no difference how the bytes are cut into reads.
func readAnyhow(t *testing.T, transport Transport, data []byte) (messages []*message, replies string) {
	messages, replies = readAll(t, transport, bytes.NewReader(data))
	again, repliesAgain := readAll(t, transport, iotest.OneByteReader(bytes.NewReader(data)))
	equal(t, again, messages)
	equal(t, repliesAgain, replies)
	return messages, replies
}

const framedRequest = "MESSAGE sip:a@b SIP/2.0\r\nVia: SIP/2.0/TCP a\r\nc: text/plain\r\nl: 4\r\n\r\nbody"

func FuzzStream(f *testing.F) {
	for _, seed := range []string{
		framedRequest + "\r\n\r\n" + framedRequest, "SIP/2.0 200 OK\nSubject: a\n b\n\n" + framedRequest,
		strings.Replace(framedRequest, "l: 4", "l: 99999999999", 1), strings.Replace(framedRequest, "l: 4", "l: 4\r\nl: 0", 1),
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		messages, replies := readAnyhow(t, TCP, data)
		equal(t, strings.ReplaceAll(replies, pong, ""), "")
		for _, m := range messages {
			if m.fault != nil {
				continue
			}
			length, ok := m.contentLength()
			_, rest, found := bytes.Cut(data, m.body)
			if data = rest; !ok || !found || max(length, 0) != int64(len(m.body)) {
				t.Fatalf("the body %q is not the next %d bytes", m.body, length)
			}
		}
	})
}

func FuzzWebSocket(f *testing.F) {
	f.Add([]byte(framedRequest), uint16(9))
	f.Add([]byte(siptest.Frame(0x01, true, "a")+siptest.Frame(0x89, true, "b")+siptest.Frame(0x80, true, framedRequest)), uint16(0))
	f.Add([]byte(siptest.Frame(0x81, true, ping)+"\x82\xff\x7f\xff\xff\xff\xff\xff\xff\xff\x00\x00\x00\x00"), uint16(1))
	f.Fuzz(func(t *testing.T, data []byte, at uint16) {
		// As frames, the bytes make no reply longer than themselves.
		if _, replies := readAnyhow(t, WS, data); len(replies) > len(data) {
			t.Fatalf("%d bytes were answered with %d", len(data), len(replies))
		}
		// As a payload in two fragments, they are read as a datagram is.
		cut := int(at) % (len(data) + 1)
		frames := siptest.Frame(0x02, true, string(data[:cut])) + siptest.Frame(0x8A, true, "") + siptest.Frame(0x80, true, string(data[cut:]))
		got, _ := readAll(t, WS, strings.NewReader(frames))
		var want []*message
		if m, err := parseDatagram(bytes.TrimLeft(data, "\r\n")); err == nil {
			want = append(want, m)
		}
		equal(t, got, want)
	})
}
