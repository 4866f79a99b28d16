// Package lms is the location management server of TS 23.280 clause 10.9.
//
// [Start] runs one from a [Config]. The procedures happen over SIP, as docs/protocol.md describes; the methods of
// [Server] are the operator's.
package lms

import (
	"cmp"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/devconf"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
)

// Server is a running location management server.
type Server struct {
	state
	config      Config
	webSettings atomic.Pointer[web.Settings]
	endpoint    *sip.Endpoint
	web         *web.Server // nil without an HTTP side
	closing     func() error

	maintenance sync.Mutex // held by an erasure or a backup
	saving      sync.Mutex // held by a checkpoint, and by retention
}

// Start opens the store and the sockets, takes up the stored subscriptions, and serves until Close. A node of a cluster
// that is not ready within some seconds is returned all the same, and answers 503 until it is.
func Start(config Config, log zerolog.Logger) (*Server, error) {
	return start(config, journal.Options{Log: log}, core.SystemClock{})
}

func start(config Config, storage journal.Options, clock core.Clock) (*Server, error) {
	s, loaded, err := newServer(config, storage.Log, clock)
	if err != nil {
		return nil, err
	}
	// The sockets come first, so that a second server fails on its port before it makes a data folder.
	sockets := sip.Config{
		Listen: config.Listen, Advertise: config.Advertise, Identity: config.Identity, Log: s.rt.Log,
		TLS: config.TLS, Origins: config.Origins, Resolver: config.Resolver, Urgent: inbound.Urgent, Tap: config.Tap,
		Network: cmp.Or(config.Domain, config.Identity.Domain()), Core: config.Proxy,
		MaxConnections: config.Limits.Connections, MaxConnectionsPerHost: config.Limits.ConnectionsPerHost,
	}
	if config.Cluster != nil {
		sockets.StrayNotify = router{&s.state}.strayNotify
	}
	if s.endpoint, err = sip.Listen(sockets); err != nil {
		return nil, err
	}
	if err = s.listenHTTP(); err == nil {
		err = s.open(storage, loaded.byDefault)
	}
	if err != nil {
		s.closeHTTP()
		s.endpoint.Close()
		return nil, err
	}
	s.closing = sync.OnceValue(s.shutDown)
	s.admission.WatchDisk()
	s.rt.Locked(s.beginServing)
	if err := s.cluster.Join(); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Server) beginServing() {
	s.rt.SetServing(true)
	s.endpoint.Serve(router{&s.state}.handle)
	s.devconf.ResumeTemporaries()
	for p := range s.rules.Load().Partners() {
		s.exchange.Probe(p)
	}
	s.groups.Tidy()
	if s.rt.Holds(journal.CommonShard) {
		host{s}.TakeUp(journal.CommonShard)
	}
	s.rt.Spawn(s.keepHouse)
	if s.web != nil {
		s.web.Serve(operator{s})
	}
}

// open brings the state back from the store.
func (s *Server) open(storage journal.Options, byDefault *devconf.Desired) (err error) {
	storage.Dir = s.config.Data
	if s.store, err = journal.Open(storage); err != nil {
		return err
	}
	s.wire(s.config, s.endpoint, byDefault)
	if err = s.openJournal(); err == nil {
		if err = s.restore(); err != nil {
			s.rt.Journal.Close()
		}
	}
	if err != nil {
		return errors.Join(err, s.store.Close())
	}
	return nil
}

func newServer(config Config, log zerolog.Logger, clock core.Clock) (*Server, *loadedConfig, error) {
	config = config.withDefaults()
	loaded, err := config.check(sip.NewAuthenticator(cmp.Or(config.Domain, config.Identity.Domain())))
	if err != nil {
		return nil, nil, err
	}
	s := &Server{config: config, state: state{rt: core.New(clock, log), rules: new(directory.InForce)}}
	s.adopt(loaded)
	return s, loaded, nil
}

// Addresses returns the addresses that the server listens on, with their real ports.
func (s *Server) Addresses() []sip.Address { return s.endpoint.Addresses() }

// Close answers what is waiting for the disk, and stops. Subscriptions stay stored, and go on after the next Start.
func (s *Server) Close() error { return s.closing() }

func (s *Server) shutDown() error {
	s.closeHTTP()
	s.cluster.Leave()
	s.rt.Journal.Close()
	s.rt.Locked(func() {
		s.rt.Stop()
		s.subscriptions.StopTimers()
		s.groups.Stop()
		s.devconf.StopTimers()
	})
	s.rt.Wait()
	s.endpoint.Close()
	s.maintenance.Lock()
	defer s.maintenance.Unlock()
	_, err := s.checkpoint()
	return cmp.Or(s.store.Close(), err)
}
