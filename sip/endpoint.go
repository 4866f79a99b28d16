package sip

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"
)

// Config sets up an endpoint.
type Config struct {
	// Listen needs at least one address. Those with port 0 on one host get the same free port, because a peer sends a
	// large request by TCP to the port that it knows for UDP. An endpoint that listens on loopback alone sends only
	// to loopback, and looks up no names.
	Listen []Address
	// Identity is sent as From and P-Asserted-Identity.
	Identity Identity
	// Password answers digest challenges. Default: none is answered.
	Password string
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
	listeners    []net.Listener
	addresses    []Address
	loopbackOnly bool

	served     serverTransactions
	challenges challenges
	udpOnly    *cache[netip.AddrPort, bool]
	localIPs   *cache[netip.Addr, netip.Addr]
	counters   counters

	mu          sync.Mutex
	closed      bool
	workers     sync.WaitGroup
	connections map[ConnectionID]*connection
	byRemote    map[netip.AddrPort]*connection
	dials       map[netip.AddrPort]*dial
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
		log:          config.Log.Sample(&zerolog.BurstSampler{Burst: 20, Period: time.Second}),
		loopbackOnly: !slices.ContainsFunc(config.Listen, func(a Address) bool { return !a.IsLoopback() }),
		udpOnly:      newCache[netip.AddrPort, bool](5*time.Minute, 100_000),
		localIPs:     newCache[netip.Addr, netip.Addr](time.Minute, 100_000),
		connections:  map[ConnectionID]*connection{},
		byRemote:     map[netip.AddrPort]*connection{},
		dials:        map[netip.AddrPort]*dial{},
		awaited:      map[string]chan reply{},
		subscribers:  map[string]chan *Incoming{},
	}
	e.served.init(e.timeout(), config.MaxPending)
	if err := e.bind(); err != nil {
		return nil, err
	}
	e.ctx, e.stop = context.WithCancel(context.Background())
	return e, nil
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
func (e *Endpoint) Addresses() []Address { return slices.Clone(e.addresses) }

// Close sends what has been answered, closes the sockets, and waits for the endpoint's goroutines.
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

// timeout is Timer F, Timer J and Timer N.
func (e *Endpoint) timeout() time.Duration { return 64 * e.config.T1 }

func (e *Endpoint) bind() (err error) {
	// A free UDP port may be taken on TCP, so a few are tried.
	for range 20 {
		if err = e.bindAll(); err == nil {
			return nil
		}
		e.closeSockets()
		e.sockets, e.listeners, e.addresses = nil, nil, nil
		if !slices.ContainsFunc(e.config.Listen, func(a Address) bool { return a.Port == 0 }) {
			break
		}
	}
	return err
}

func (e *Endpoint) bindAll() error {
	chosen := map[netip.Addr]uint16{}
	for _, address := range e.config.Listen {
		ip, ok := address.ip()
		if !ok {
			return fmt.Errorf("listen on %s: the host must be an IP address", address)
		}
		port := address.Port
		if port == 0 {
			port = chosen[ip]
		}
		bound, err := e.bindOne(address.Transport, netip.AddrPortFrom(ip, port))
		if err != nil {
			if failed, ok := errors.AsType[*net.OpError](err); ok {
				err = failed.Err
			}
			return fmt.Errorf("listen on %s: %w", address, err)
		}
		if address.Port == 0 {
			chosen[ip] = bound
		}
		e.addresses = append(e.addresses, Address{address.Transport, ip.String(), bound})
	}
	return nil
}

func (e *Endpoint) bindOne(transport Transport, local netip.AddrPort) (port uint16, err error) {
	// Each family has its own socket, so that 0.0.0.0 and [::] can both be listed.
	network := string(transport) + "6"
	if local.Addr().Is4() {
		network = string(transport) + "4"
	}
	if transport == UDP {
		s, err := listenUDP(e, network, local)
		if err != nil {
			return 0, err
		}
		e.sockets = append(e.sockets, s)
		return s.local.Port(), nil
	}
	l, err := net.ListenTCP(network, net.TCPAddrFromAddrPort(local))
	if err != nil {
		return 0, err
	}
	e.listeners = append(e.listeners, l)
	return addrPort(l.Addr()).Port(), nil
}

func (e *Endpoint) closeSockets() {
	for _, s := range e.sockets {
		_ = s.conn.Close()
	}
	for _, l := range e.listeners {
		_ = l.Close()
	}
}
