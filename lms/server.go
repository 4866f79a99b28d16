// Package lms is the location management server of TS 23.280 clause 10.9.
//
// [Start] runs one from a [Config]. Everything else happens over SIP, as docs/protocol.md describes.
package lms

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/authn"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Server is a running location management server.
type Server struct {
	config    Config
	log       zerolog.Logger
	noisyLog  zerolog.Logger // sampled, for what peers can cause at will
	directory *directory
	policy    policy.Policy
	gate      authn.Gate
	byDefault *desired
	expiry    sip.Expiry

	endpoint *sip.Endpoint
	store    *journal.Store
	journal  journal.Journal

	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup
	closing func() error

	// mu guards all below. Nothing that holds it waits for the network or the disk.
	mu      sync.Mutex
	serving bool // false during the replay, which must send nothing
	state
	polls       map[xmlschema.RequestID]*poll
	pushes      pushes
	histories   histories
	forwards    map[xmlschema.RequestID]*forward
	adjustments map[xmlschema.RequestID]*adjustment
	merged      map[string]*desired // by the orders that it was merged from
	couriers    map[sip.Identity]*courier
	inUse       usage
	counters    map[counter]uint64
}

// Start opens the store and the sockets, takes up the stored subscriptions, and serves until Close.
func Start(config Config, log zerolog.Logger) (*Server, error) {
	return start(config, journal.Options{Log: log})
}

func start(config Config, storage journal.Options) (*Server, error) {
	s, err := newServer(config, storage.Log)
	if err != nil {
		return nil, err
	}
	// The sockets come first, so that a second server fails on its port before it makes a data folder.
	s.endpoint, err = sip.Listen(sip.Config{Listen: config.Listen, Identity: config.Identity, Log: s.log})
	if err != nil {
		return nil, err
	}
	storage.Dir = s.config.Data
	if s.store, err = journal.Open(storage); err != nil {
		s.endpoint.Close()
		return nil, err
	}
	if err := s.recover(); err != nil {
		s.endpoint.Close()
		return nil, errors.Join(err, s.store.Close())
	}
	s.ctx, s.stop = context.WithCancel(context.Background())
	s.closing = sync.OnceValue(s.shutDown)
	s.journal = journal.NewLocal(s.store, s.applyCommitted)

	s.mu.Lock()
	defer s.mu.Unlock()
	s.serving = true
	s.endpoint.Serve(s.handle)
	s.resumeRosters()
	s.resumeSubscriptions()
	s.resumeOrders()
	s.resumeTemporaries()
	s.startPartners()
	s.configureAll()
	s.spawn(s.keepHouse)
	return s, nil
}

func newServer(config Config, log zerolog.Logger) (*Server, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	config = config.withDefaults()
	directory, directoryErr := newDirectory(config)
	byDefault, desiredErr := defaultDesired(config.Reporting)
	return &Server{
		config:    config,
		log:       log,
		noisyLog:  log.Sample(&zerolog.BurstSampler{Burst: 20, Period: time.Second}),
		directory: directory,
		policy:    policy.Policy{Rules: config.Policy, AllowAll: config.Lab},
		gate: authn.Gate{
			Trusted: config.Trusted, Lab: config.Lab, Password: directory.password,
			Digest: sip.NewAuthenticator(cmp.Or(config.Domain, config.Identity.Domain())),
		},
		byDefault:   byDefault,
		expiry:      sip.Expiry{Min: config.MinExpires, Max: config.MaxExpires},
		state:       newState(),
		polls:       map[xmlschema.RequestID]*poll{},
		pushes:      pushes{byDevice: map[deviceKey]*push{}},
		merged:      map[string]*desired{},
		couriers:    map[sip.Identity]*courier{},
		histories:   newHistories(),
		forwards:    map[xmlschema.RequestID]*forward{},
		adjustments: map[xmlschema.RequestID]*adjustment{},
		counters:    map[counter]uint64{},
	}, cmp.Or(directoryErr, desiredErr)
}

// Addresses returns the addresses that the server listens on, with their real ports.
func (s *Server) Addresses() []sip.Address { return s.endpoint.Addresses() }

// Close answers what is waiting for the disk, and stops. Subscriptions stay stored, and go on after the next Start.
func (s *Server) Close() error { return s.closing() }

func (s *Server) shutDown() error {
	s.journal.Close()
	s.mu.Lock()
	s.stop()
	for _, sub := range s.subscriptions {
		sub.stopClock()
	}
	for _, r := range s.rosters {
		r.distrust.Stop()
	}
	for _, t := range s.temporaries {
		t.stopTimer()
	}
	s.mu.Unlock()
	s.workers.Wait()
	s.endpoint.Close()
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
