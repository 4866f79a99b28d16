// Package msserver is an MC service server for all that location needs: affiliation, functional aliases and group
// dynamic data (TS 23.280 10.1.5.6, TS 24.379 clauses 9 and 9A).
//
// [Start] runs one from a [Config]. Its state changes over SIP, as docs/msserver.md describes. A [Server] can also ask
// the LMS for locations, and a [Locator] does so in its name from another process.
package msserver

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/authn"
	"github.com/mcxloc/mcxloc/internal/kv"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
)

// Server is a running MC service server.
type Server struct {
	surroundings
	lmsUser
	config   Config // as at the start
	log      zerolog.Logger
	digest   *sip.Authenticator
	gate     atomic.Pointer[authn.Gate]
	endpoint *sip.Endpoint
	store    *kv.DB

	queue     chan job
	stop      chan struct{}
	stopped   chan struct{}
	closing   func() error
	reloading sync.Mutex

	// These belong to the goroutine that works off the queue.
	draft      *state // what requests are checked against: the settled state and the batch
	batch      batch
	failed     bool // the store has, so the draft is of no more use
	lastRank   uint64
	nextExpiry time.Time // no publication expires earlier; zero if none can
	feeds      map[sip.DialogID]*feed
	feedsOf    map[sip.Identity]int // how many each subscriber has
	watchers   map[topic]map[*feed]bool

	// mu guards what notifiers read, which only that goroutine writes. Nothing that holds it waits for the network or
	// the disk.
	mu        sync.RWMutex
	settled   *state // what is on the disk
	directory *directory
}

// surroundings are what a test replaces.
type surroundings struct {
	files    vfs.FS // nil is the disk
	now      func() time.Time
	capacity capacity
}

// Start opens the store and the sockets, takes up the stored subscriptions, and serves until Close.
func Start(config Config, log zerolog.Logger) (*Server, error) {
	return start(config, log, surroundings{now: time.Now, capacity: fullCapacity})
}

func start(config Config, log zerolog.Logger, around surroundings) (*Server, error) {
	err := config.Validate()
	if err != nil {
		return nil, err
	}
	directory, err := newDirectory(config.withDefaults())
	if err != nil {
		return nil, err
	}
	s := newServer(config.withDefaults(), directory, log, around)
	// The sockets come first, so that a second server fails on its port before it makes a data folder.
	if s.endpoint, err = sip.Listen(sip.Config{
		Listen: config.Listen, Identity: config.Identity, Password: directory.password(config.Identity), TLS: config.TLS,
		Advertise: config.Advertise, Origins: config.Origins, Resolver: config.Resolver, KeepAlive: config.KeepAlive,
		Tap: config.Tap, Log: log,
	}); err != nil {
		return nil, err
	}
	if s.store, err = kv.Open(format, kv.Options{Dir: s.config.Data, FS: s.files, Log: log}); err != nil {
		s.endpoint.Close()
		return nil, err
	}
	subscriptions, err := s.restore()
	if err != nil {
		s.endpoint.Close()
		return nil, errors.Join(fmt.Errorf("data folder %s: %w", s.config.Data, err), s.store.Close())
	}
	s.lmsUser = newLMSUser(config, requester.NewLink(s.endpoint, config.toLMS()), log)
	s.endpoint.Serve(s.handle)
	for _, stored := range subscriptions {
		s.resume(*stored)
	}
	go s.work()
	return s, nil
}

func newServer(config Config, directory *directory, log zerolog.Logger, around surroundings) *Server {
	s := &Server{
		surroundings: around, config: config, log: log, directory: directory,
		digest: sip.NewAuthenticator(cmp.Or(config.Domain, config.Identity.Domain())),
		queue:  make(chan job, maxQueued), stop: make(chan struct{}), stopped: make(chan struct{}),
		draft: newState(), settled: newState(),
		feeds: map[sip.DialogID]*feed{}, feedsOf: map[sip.Identity]int{}, watchers: map[topic]map[*feed]bool{},
	}
	s.digest.Offer(config.Digest)
	s.gate.Store(s.gateFor(config, directory))
	s.closing = sync.OnceValue(s.shutDown)
	return s
}

// Addresses returns the addresses that the server listens on, with their real ports.
func (s *Server) Addresses() []sip.Address { return s.endpoint.Addresses() }

// Close answers what is waiting for the disk, and stops. Subscriptions stay stored, and go on after the next Start.
func (s *Server) Close() error { return s.closing() }

func (s *Server) shutDown() error {
	close(s.stop)
	<-s.stopped
	s.endpoint.Close()
	return s.store.Close()
}
