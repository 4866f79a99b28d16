package sip

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"reflect"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// TestMain shows that no endpoint, notifier or subscriber of any test leaves a goroutine behind.
func TestMain(m *testing.M) {
	testprog.Overlap(8)
	goleak.VerifyTestMain(m)
}

const (
	// shortT1 is for tests that wait for a timer. Timer F is then 1.6 s.
	shortT1 = 25 * time.Millisecond
	// endlessT1 keeps every timer from firing, so that what happens must have another cause.
	endlessT1 = time.Hour
)

const messageHead = `MESSAGE sip:lms@mc.example.org SIP/2.0
Via: [via]
From: <sip:ana@mc.example.org>;tag=a
To: <sip:lms@mc.example.org>
Call-ID: [unique]
CSeq: 1 MESSAGE
Content-Type: text/plain`

// rig is an endpoint on loopback.
type rig struct {
	*Endpoint
	addr     string
	incoming chan *Incoming // filled unless the test has its own handler
}

func start(t *testing.T, config Config, handler Handler) *rig {
	if config.Listen == nil {
		config.Listen = []Address{{UDP, "127.0.0.1", 0}, {TCP, "127.0.0.1", 0}}
	}
	if config.Identity == "" {
		config.Identity = "sip:lms@mc.example.org"
	}
	e, err := Listen(config)
	must(t, err)
	t.Cleanup(e.Close)
	r := &rig{e, e.addresses[0].hostPort(), make(chan *Incoming, 4096)}
	if handler == nil {
		handler = func(in *Incoming) { r.incoming <- in }
	}
	e.Serve(handler)
	return r
}

func acceptAll(in *Incoming) { in.Accept() }

// accept answers the next request, which must have the body.
func (r *rig) accept(t *testing.T, body string) *Incoming {
	t.Helper()
	in := next(t, r.incoming)
	if got := string(in.Body.Data); got != body {
		t.Fatalf("the handler got %d bytes %.40q, want %d bytes %.40q", len(got), got, len(body), body)
	}
	in.Accept()
	return in
}

// send sends a MESSAGE in the background.
func (r *rig) send(t *testing.T, to Destination, body string, header ...Field) <-chan error {
	return background(t.Context(), func(ctx context.Context) error {
		_, err := r.Send(ctx, to, Request{Method: Message, URI: "sip:ana@mc.example.org", Header: header, Body: text(body)})
		return err
	})
}

func background(ctx context.Context, work func(context.Context) error) <-chan error {
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	return done
}

func text(data string) Body { return Body{"text/plain", []byte(data)} }

func at(t *testing.T, peer *siptest.Peer) Destination {
	address, err := ParseAddress(peer.Address())
	must(t, err)
	return Destination{Address: address}
}

func eachTransport(t *testing.T, test func(*testing.T, *siptest.Peer)) {
	t.Parallel()
	for _, transport := range []string{"udp", "tcp"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			test(t, siptest.New(t, transport))
		})
	}
}

// with replaces the lines of the same names in a head, or adds them. A name alone removes its line.
func with(head string, lines ...string) string {
	var kept []string
	dropped := map[string]bool{}
	for _, line := range lines {
		name, _, _ := strings.Cut(line, ":")
		dropped[name] = true
	}
	for line := range strings.SplitSeq(head, "\n") {
		if name, _, _ := strings.Cut(line, ":"); !dropped[name] {
			kept = append(kept, line)
		}
	}
	for _, line := range lines {
		if strings.Contains(line, ":") {
			kept = append(kept, line)
		}
	}
	return strings.Join(kept, "\n")
}

// incomingFrom passes a request through an endpoint, and returns it unanswered.
func incomingFrom(t *testing.T, peer *siptest.Peer, head string) *Incoming {
	t.Helper()
	r := start(t, Config{}, nil)
	peer.Send(r.addr, head, "")
	return next(t, r.incoming)
}

// dialRaw is for what a [siptest.Peer] is too well-behaved to do.
func dialRaw(t *testing.T, addr string) net.Conn {
	conn, err := net.Dial("tcp", addr)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	must(t, conn.SetDeadline(time.Now().Add(siptest.Patience)))
	return conn
}

func writeRaw(t *testing.T, conn net.Conn, data string) {
	t.Helper()
	_, err := io.WriteString(conn, data)
	must(t, err)
}

// readToEnd returns all that comes until the endpoint closes the connection.
func readToEnd(t *testing.T, conn net.Conn) string {
	t.Helper()
	data, err := io.ReadAll(conn)
	if failed, ok := errors.AsType[net.Error](err); ok && failed.Timeout() {
		t.Fatalf("the connection stayed open after %.200q", data)
	}
	return string(data)
}

func next[T any](t *testing.T, from <-chan T) T {
	t.Helper()
	select {
	case value := <-from:
		return value
	case <-time.After(siptest.Patience):
		t.Fatalf("waited in vain for a %s", reflect.TypeFor[T]())
		panic("unreachable")
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %.500s\nwant %.500s", fmt.Sprintf("%#v", got), fmt.Sprintf("%#v", want))
	}
}

func contains(t *testing.T, got, part string) {
	t.Helper()
	if !strings.Contains(got, part) {
		t.Errorf("%.1000q lacks %q", got, part)
	}
}

func wantError(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got %v, want %v", err, want)
	}
}

func wantRefusal(t *testing.T, err error, status Status) {
	t.Helper()
	_ = refusalIn(t, err, status)
}

func refusalIn(t *testing.T, err error, status Status) *Refusal {
	t.Helper()
	refusal, ok := errors.AsType[*Refusal](err)
	if !ok || refusal.Status != status {
		t.Fatalf("got %v, want %s", err, status)
	}
	return refusal
}
