// Package lms is the location management server of TS 23.280 clause 10.9.
//
// [Start] runs one from a [Config]. The procedures happen over SIP, as docs/protocol.md describes; the methods of
// [Server] are the operator's.
package lms

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Server is a running location management server.
type Server struct {
	config   Config
	log      zerolog.Logger
	noisyLog zerolog.Logger // sampled, for what peers can cause at will
	proxy    sip.Destination
	expiry   sip.Expiry

	rules             atomic.Pointer[rules]
	draining, diskLow atomic.Bool

	endpoint *sip.Endpoint
	web      *web.Server // nil without an HTTP side
	store    *journal.Store
	journal  journal.Journal
	node     *node // nil unless it is in a cluster

	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup
	closing func() error

	maintenance sync.Mutex    // held by an erasure or a backup
	saving      sync.Mutex    // held by a checkpoint, and by retention
	crowded     chan struct{} // asks for a checkpoint

	// mu guards all below. Nothing that holds it waits for the network or the disk.
	mu        sync.Mutex
	serving   bool       // false during the replay, which must send nothing
	directory *directory // this and the next two are those of rules
	policy    policy.Policy
	byDefault *desired
	state
	polls       map[xmlschema.RequestID]*poll
	pushes      pushes
	histories   histories
	forwards    map[xmlschema.RequestID]*forward
	adjustments map[xmlschema.RequestID]*adjustment
	merged      map[string]*desired // by the orders that it was merged from
	couriers    map[sip.Identity]*courier
	turns       map[sip.Identity][]func() // the first is running
	accounts    map[account]time.Time
	streams     set[*stream]
	done        throughput
	inUse       usage
	counters    map[counter]uint64
}

// Start opens the store and the sockets, takes up the stored subscriptions, and serves until Close. A node of a cluster
// that is not ready within some seconds is returned all the same, and answers 503 until it is.
func Start(config Config, log zerolog.Logger) (*Server, error) {
	return start(config, journal.Options{Log: log})
}

func start(config Config, storage journal.Options) (*Server, error) {
	s, err := newServer(config, storage.Log)
	if err != nil {
		return nil, err
	}
	// The sockets come first, so that a second server fails on its port before it makes a data folder.
	sockets := sip.Config{
		Listen: config.Listen, Advertise: config.Advertise, Identity: config.Identity, Log: s.log,
		TLS: config.TLS, Origins: config.Origins, Resolver: config.Resolver, Urgent: urgent, Tap: config.Tap,
		Network: cmp.Or(config.Domain, config.Identity.Domain()), Core: config.Proxy,
		MaxConnections: config.Limits.Connections, MaxConnectionsPerHost: config.Limits.ConnectionsPerHost,
	}
	if config.Cluster != nil {
		sockets.StrayNotify = s.strayNotify
	}
	if s.endpoint, err = sip.Listen(sockets); err != nil {
		return nil, err
	}
	if err = s.listenHTTP(); err == nil {
		err = s.open(storage)
	}
	if err != nil {
		s.closeHTTP()
		s.endpoint.Close()
		return nil, err
	}
	s.closing = sync.OnceValue(s.shutDown)
	s.watchDisk()

	s.locked(s.beginServing)
	if s.node != nil {
		if err := s.joinCluster(); err != nil {
			return nil, errors.Join(err, s.Close())
		}
	}
	return s, nil
}

func (s *Server) beginServing() {
	s.serving = true
	s.endpoint.Serve(s.handle)
	s.resumeTemporaries()
	for _, p := range s.directory.partners {
		s.startProbes(p)
	}
	s.tidyRosters()
	if s.node == nil {
		s.takeUp(journal.CommonSeat)
	}
	s.spawn(s.keepHouse)
	if s.web != nil {
		s.web.Serve(operator{s})
	}
}

// open brings the state back from the store.
func (s *Server) open(storage journal.Options) (err error) {
	storage.Dir = s.config.Data
	if s.store, err = journal.Open(storage); err != nil {
		return err
	}
	if err = s.openJournal(); err == nil {
		if err = s.recover(); err != nil {
			s.journal.Close()
		}
	}
	if err != nil {
		return errors.Join(err, s.store.Close())
	}
	s.ctx, s.stop = context.WithCancel(context.Background())
	return nil
}

func newServer(config Config, log zerolog.Logger) (*Server, error) {
	config = config.withDefaults()
	r, err := config.check(sip.NewAuthenticator(cmp.Or(config.Domain, config.Identity.Domain())))
	if err != nil {
		return nil, err
	}
	s := &Server{
		config:      config,
		log:         log,
		noisyLog:    log.Sample(&zerolog.BurstSampler{Burst: 20, Period: time.Second}),
		proxy:       config.wayTo(sip.Address{}, ""),
		expiry:      sip.Expiry{Min: config.MinExpires, Max: config.MaxExpires},
		turns:       map[sip.Identity][]func(){},
		streams:     set[*stream]{},
		accounts:    map[account]time.Time{},
		state:       newState(),
		polls:       map[xmlschema.RequestID]*poll{},
		pushes:      pushes{byDevice: map[deviceKey]*push{}},
		merged:      map[string]*desired{},
		couriers:    map[sip.Identity]*courier{},
		histories:   newHistories(),
		forwards:    map[xmlschema.RequestID]*forward{},
		adjustments: map[xmlschema.RequestID]*adjustment{},
		crowded:     make(chan struct{}, 1),
		counters:    map[counter]uint64{},
	}
	s.adopt(r)
	return s, nil
}

// Addresses returns the addresses that the server listens on, with their real ports.
func (s *Server) Addresses() []sip.Address { return s.endpoint.Addresses() }

// Close answers what is waiting for the disk, and stops. Subscriptions stay stored, and go on after the next Start.
func (s *Server) Close() error { return s.closing() }

func (s *Server) shutDown() error {
	s.closeHTTP()
	s.leaveSeats()
	s.journal.Close()
	s.mu.Lock()
	s.stop()
	for _, sub := range s.subscriptions {
		sub.stopClock()
	}
	for _, r := range s.rosters {
		r.stopUpstream()
	}
	for _, t := range s.temporaries {
		t.stopTimer()
	}
	s.mu.Unlock()
	s.workers.Wait()
	s.endpoint.Close()
	s.maintenance.Lock()
	defer s.maintenance.Unlock()
	_, err := s.checkpoint()
	return cmp.Or(s.store.Close(), err)
}

// spawn runs work in a goroutine that Close waits for, unless the server is closing. The caller holds s.mu.
func (s *Server) spawn(work func()) {
	if s.ctx.Err() == nil {
		s.workers.Go(work)
	}
}

// locked runs f under the server's lock.
func (s *Server) locked(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f()
}
