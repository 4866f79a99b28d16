package siptest

import (
	"crypto/rand"
	"crypto/tls"
	"net"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

// Patience is how long a test waits for what must happen.
const Patience = 20 * time.Second

// Peer is one SIP party on a loopback port of its own. It speaks one transport, and retransmits nothing.
type Peer struct {
	t         testing.TB
	transport string
	tls       *tls.Config
	local     string
	requests  chan *Message
	responses chan *Message
	done      chan struct{}
	workers   sync.WaitGroup

	socket   net.PacketConn
	listener net.Listener

	mu      sync.Mutex
	closed  bool
	open    []net.Conn
	dialled map[string]net.Conn
	seen    map[string]bool // the top Via of each request
	repeats bool
	pings   int
}

// New starts a peer for "udp", "tcp" or "ws" on 127.0.0.1. It stops with the test.
func New(t testing.TB, transport string) *Peer { return NewAt(t, transport, "127.0.0.1:0") }

// NewAt is New for a given loopback address, such as "[::1]:0" or "127.0.0.2:0".
func NewAt(t testing.TB, transport, address string) *Peer { return newPeer(t, transport, address, nil) }

// NewTLS starts a peer for "tls" or "wss". The settings serve both for dialling and for accepting.
func NewTLS(t testing.TB, transport string, config *tls.Config) *Peer {
	return newPeer(t, transport, "127.0.0.1:0", config)
}

func newPeer(t testing.TB, transport, address string, config *tls.Config) *Peer {
	t.Helper()
	const queued = 1 << 15
	p := &Peer{
		t: t, transport: transport, tls: config, requests: make(chan *Message, queued), responses: make(chan *Message, queued),
		done: make(chan struct{}), dialled: map[string]net.Conn{}, seen: map[string]bool{},
	}
	if err := p.listen(address); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

// Addr returns the peer's host and port.
func (p *Peer) Addr() string { return p.local }

// Address returns the peer's address as a configuration file has it.
func (p *Peer) Address() string { return p.transport + "://" + p.local }

// KeepRepeats makes retransmitted requests come out of Request too. By default only the first copy does.
func (p *Peer) KeepRepeats() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.repeats = true
}

// Pings returns how many CRLF keep-alives have come. None is answered.
func (p *Peer) Pings() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.pings
}

func (p *Peer) countPing() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.pings++
}

func (p *Peer) expand(text string) string {
	return strings.NewReplacer(
		"[via]", "SIP/2.0/"+strings.ToUpper(p.transport)+" "+p.local+";branch=z9hG4bK"+rand.Text(),
		"[contact]", "<sip:peer@"+p.local+";transport="+p.transport+">",
		"[local]", p.local,
		"[unique]", rand.Text(),
	).Replace(text)
}

// Format makes the bytes of a message from its head, written with LF, and its body. It adds Content-Length, and fills
// in [via], [contact], [local] and [unique].
func (p *Peer) Format(head, body string) string {
	head = strings.ReplaceAll(p.expand(strings.TrimSpace(head)), "\n", "\r\n")
	return head + "\r\nContent-Length: " + strconv.Itoa(len(body)) + "\r\n\r\n" + body
}

// Send formats a message and sends it to a host and port.
func (p *Peer) Send(to, head, body string) {
	p.t.Helper()
	p.Write(to, p.Format(head, body))
}

// Write sends bytes as they are.
func (p *Peer) Write(to, data string) {
	p.t.Helper()
	if err := p.write(to, []byte(data)); err != nil {
		p.t.Fatalf("sending to %s: %v", to, err)
	}
}

// Ask sends a request, and returns the next response, which must have the status.
func (p *Peer) Ask(to string, status int, head, body string) *Message {
	p.t.Helper()
	p.Send(to, head, body)
	return p.Response(status)
}

// Response returns the next final response, which must have the status.
func (p *Peer) Response(status int) *Message {
	p.t.Helper()
	m := p.next(p.responses, "a response")
	if m.Status() != status {
		p.t.Fatalf("want status %d, got:\n%s", status, m)
	}
	return m
}

// Request returns the next request, which must have the method. It is not answered.
func (p *Peer) Request(method string) *Message {
	p.t.Helper()
	m := p.next(p.requests, method)
	if m.Method() != method {
		p.t.Fatalf("want %s, got:\n%s", method, m)
	}
	return m
}

// Accept is Request, and answers 200.
func (p *Peer) Accept(method string) *Message {
	p.t.Helper()
	m := p.Request(method)
	m.Reply(200)
	return m
}

// Requests gives the requests that have not been taken, for a test that must select or count.
func (p *Peer) Requests() <-chan *Message { return p.requests }

// Responses gives the final responses that have not been taken.
func (p *Peer) Responses() <-chan *Message { return p.responses }

func (p *Peer) next(from chan *Message, what string) *Message {
	p.t.Helper()
	select {
	case m := <-from:
		return m
	case <-time.After(Patience):
		p.t.Fatalf("%s waited in vain for %s", p.Address(), what)
		return nil
	}
}

// Eventually polls until a condition holds, and fails the test if it does not in time.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	tick, deadline := time.Tick(5*time.Millisecond), time.After(Patience)
	for !holds() {
		select {
		case <-tick:
		case <-deadline:
			t.Fatalf("waited in vain until %s", what)
		}
	}
}
