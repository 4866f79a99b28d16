package sip

import (
	"context"
	"errors"
	"hash/maphash"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/sip/internal/cache"
	"github.com/mcxloc/mcxloc/sip/internal/dns"
)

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
	own     string // the identity as an address
	handler Handler
	idle    chan func() // to a goroutine that waits for work
	idlers  atomic.Int32
	tapping atomic.Pointer[func(Packet)]
	log     zerolog.Logger // sampled, since peers decide how much there is to log

	ctx  context.Context
	stop context.CancelFunc

	sockets      []*socket
	listeners    []listener
	addresses    []Address
	loopbackOnly bool

	keys       keyring
	served     serverTransactions
	challenges *challenges
	udpOnly    *cache.Cache[netip.AddrPort, bool]
	localIPs   *cache.Cache[netip.Addr, netip.Addr]
	counters   counters
	names      *dns.Resolver
	failed     *cache.Cache[link, time.Time] // when a host of a name last failed
	lots       maphash.Seed
	nowhere    string // our host where we take no connections (RFC 7118 5.2)
	busy       *answer

	receiving, sending budget
	lateAnswers        chan struct{}

	mu          sync.Mutex
	closed      bool
	workers     sync.WaitGroup
	connections map[ConnectionID]*connection
	byRemote    map[link]*connection
	perHost     map[netip.Addr]int // accepted connections
	dials       map[link]*dial
	awaited     map[string]*clientTransaction // by branch
	subscribers map[string]chan *Incoming
	resumed     time.Time // when the next stored subscription may go on
}

// Listen opens the sockets. Nothing is read from them until Serve.
func Listen(config Config) (*Endpoint, error) {
	if err := config.complete(); err != nil {
		return nil, err
	}
	e := &Endpoint{
		config:       config,
		own:          "<" + string(config.Identity) + ">",
		log:          sampled(config.Log),
		loopbackOnly: !slices.ContainsFunc(config.Listen, func(a Address) bool { return !a.IsLoopback() }),
		challenges:   newChallenges(config),
		udpOnly:      cache.New[netip.AddrPort, bool](5*time.Minute, 100_000),
		localIPs:     cache.New[netip.Addr, netip.Addr](time.Minute, 100_000),
		failed:       cache.New[link, time.Time](4*64*config.t1, maxFailedHosts),
		lots:         maphash.MakeSeed(),
		nowhere:      newToken() + ".invalid",
		lateAnswers:  make(chan struct{}, maxLateAnswers),
		perHost:      map[netip.Addr]int{},
		connections:  map[ConnectionID]*connection{},
		byRemote:     map[link]*connection{},
		dials:        map[link]*dial{},
		awaited:      map[string]*clientTransaction{},
		subscribers:  map[string]chan *Incoming{},
	}
	e.idle = make(chan func())
	e.SetTap(config.Tap)
	e.served.init(e.timeout(), config.maxPending)
	e.receiving.left.Store(budgetSize)
	e.sending.left.Store(budgetSize)
	e.busy = e.refusal(Overloaded("the server is overloaded"))
	if err := e.SetTLS(config.TLS); err != nil {
		return nil, err
	}
	if err := e.bind(); err != nil {
		return nil, err
	}
	e.ctx, e.stop = context.WithCancel(context.Background())
	e.names = newResolver(e.ctx, config, e.spawn)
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
func (e *Endpoint) timeout() time.Duration { return 64 * e.config.t1 }
