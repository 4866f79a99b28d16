package sip

import (
	"context"
	"errors"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"
)

// Config sets up an endpoint.
type Config struct {
	// Listen needs at least one address. UDP and TCP with port 0 on one host get the same free port, because a peer sends a
	// large request by TCP to the port that it knows for UDP. An endpoint that listens on loopback alone sends only
	// to loopback, and looks up no names.
	Listen []Address
	// Identity is sent as From and P-Asserted-Identity.
	Identity Identity
	// Password answers digest challenges. Default: none is answered.
	Password string
	// TLS is needed to listen on tls or wss. Default: no certificate, and the system's authorities.
	TLS TLSConfig
	// Resolver is the DNS server. Default: the system's.
	Resolver netip.AddrPort
	// T1 is the estimate of the round trip from which all timers follow (RFC 3261 17.1.1.1). Default: 500 ms.
	T1 time.Duration
	// MaxPending bounds the requests that await an answer; one more gets 503. Default: 16,384.
	MaxPending int
	// Tap sees every message, on the goroutine that reads or sends it. Default: none.
	Tap func(Packet)
	// Log gets no bodies. Default: nothing is logged.
	Log zerolog.Logger
}

// Packet is one whole message on the wire. Data is valid only during the call.
type Packet struct {
	Sent   bool
	Local  Address
	Remote Address
	Data   []byte
}

// Handler serves a request. It is called once for each request, whatever was retransmitted, and in the order of
// arrival on each socket or connection, so it must not block. It must see that the request is answered, then or later.
type Handler func(*Incoming)

// Endpoint is a SIP user agent on some sockets.
type Endpoint struct {
	config  Config
	handler Handler
	log     zerolog.Logger // sampled, since peers decide how much there is to log

	ctx  context.Context
	stop context.CancelFunc

	sockets      []*socket
	listeners    []listener
	addresses    []Address
	loopbackOnly bool

	keys       keyring
	served     serverTransactions
	challenges challenges
	udpOnly    *cache[netip.AddrPort, bool]
	localIPs   *cache[netip.Addr, netip.Addr]
	counters   counters

	mu          sync.Mutex
	closed      bool
	workers     sync.WaitGroup
	connections map[ConnectionID]*connection
	byRemote    map[link]*connection
	dials       map[link]*dial
	awaited     map[string]chan reply // client transactions, by branch
	subscribers map[string]chan *Incoming
}

// Listen opens the sockets. Nothing is read from them until Serve.
func Listen(config Config) (*Endpoint, error) {
	if len(config.Listen) == 0 {
		return nil, errors.New("no address to listen on")
	}
	if config.T1 == 0 {
		config.T1 = 500 * time.Millisecond
	}
	if config.MaxPending == 0 {
		config.MaxPending = 16_384
	}
	e := &Endpoint{
		config:       config,
		log:          sampled(config.Log),
		loopbackOnly: !slices.ContainsFunc(config.Listen, func(a Address) bool { return !a.IsLoopback() }),
		challenges:   challenges{last: newCache[challenger, *challenge](time.Hour, 10_000)},
		udpOnly:      newCache[netip.AddrPort, bool](5*time.Minute, 100_000),
		localIPs:     newCache[netip.Addr, netip.Addr](time.Minute, 100_000),
		connections:  map[ConnectionID]*connection{},
		byRemote:     map[link]*connection{},
		dials:        map[link]*dial{},
		awaited:      map[string]chan reply{},
		subscribers:  map[string]chan *Incoming{},
	}
	e.served.init(e.timeout(), config.MaxPending)
	if err := e.SetTLS(config.TLS); err != nil {
		return nil, err
	}
	if err := e.bind(); err != nil {
		return nil, err
	}
	e.ctx, e.stop = context.WithCancel(context.Background())
	return e, nil
}

// sampled gives each level its own allowance, so that a flood of refusals hides no error.
func sampled(log zerolog.Logger) zerolog.Logger {
	burst := func() zerolog.Sampler { return &zerolog.BurstSampler{Burst: 20, Period: time.Second} }
	return log.Sample(zerolog.LevelSampler{DebugSampler: burst(), InfoSampler: burst(), WarnSampler: burst(), ErrorSampler: burst()})
}

// Serve starts reading, and returns. Call it once, before sending anything.
func (e *Endpoint) Serve(handler Handler) {
	e.handler = handler
	for _, s := range e.sockets {
		e.spawn(s.read)
	}
	for _, l := range e.listeners {
		e.spawn(func() { e.accept(l) })
	}
}

// Addresses returns the addresses listened on, in the order of Config.Listen and with their real ports.
func (e *Endpoint) Addresses() []Address {
	return slices.DeleteFunc(slices.Clone(e.addresses), func(a Address) bool { return a.Transport == dialOnly })
}

// Close sends what has been answered, closes the sockets, and waits for the endpoint's goroutines. A handler, a feed
// or a tap must therefore not call it.
func (e *Endpoint) Close() {
	e.stop()
	e.mu.Lock()
	e.closed = true
	for _, c := range e.connections {
		c.finish()
	}
	e.mu.Unlock()
	e.closeSockets()
	e.workers.Wait()
}

// spawn runs work in a goroutine that Close waits for, and returns false if the endpoint is closed.
func (e *Endpoint) spawn(work func()) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.closed {
		e.workers.Go(work)
	}
	return !e.closed
}

// whileOpen returns a context that also ends when the endpoint closes.
func (e *Endpoint) whileOpen(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	detach := context.AfterFunc(e.ctx, func() { cancel(ErrClosed) })
	return ctx, func() {
		detach()
		cancel(nil)
	}
}

// closure returns ErrClosed if that is why a context from whileOpen has ended, and otherwise nil.
func closure(ctx context.Context) error {
	if errors.Is(context.Cause(ctx), ErrClosed) {
		return ErrClosed
	}
	return nil
}

// timeout is Timer F, Timer J and Timer N.
func (e *Endpoint) timeout() time.Duration { return 64 * e.config.T1 }
