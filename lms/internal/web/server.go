package web

import (
	"context"
	"crypto/tls"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/net/netutil"

	"github.com/mcxloc/mcxloc/sip"
)

//go:embed console openapi.yaml
var files embed.FS

const (
	maxConnections = 512
	maxStreams     = 64
	// writeTimeout is for each write, so that a long answer may take its time and a stalled reader may not.
	writeTimeout = 15 * time.Second
)

// Options are what does not change while the server runs.
type Options struct {
	Address     string
	Identity    sip.Identity
	Certificate func() *tls.Certificate // nil serves plain HTTP
	Trace       *Trace
	Log         zerolog.Logger
}

// Server is the HTTP side of one LMS.
type Server struct {
	Options
	source   Source
	listener net.Listener
	http     http.Server
	stop     context.CancelFunc
	working  sync.WaitGroup
	streams  chan struct{}
	glances  glances
}

// Listen opens the socket. Nothing is served until Serve.
func Listen(options Options) (*Server, error) {
	address, err := ParseAddress(options.Address)
	if err != nil {
		return nil, err
	}
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(address))
	if failed, ok := errors.AsType[*net.OpError](err); ok {
		return nil, fmt.Errorf("http: listen on %s: %w", address, failed.Err)
	} else if err != nil {
		return nil, err
	}
	s := &Server{Options: options, listener: netutil.LimitListener(listener, maxConnections), streams: make(chan struct{}, maxStreams)}
	if options.Certificate != nil {
		s.listener = tls.NewListener(s.listener, &tls.Config{
			GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return options.Certificate(), nil },
		})
	}
	return s, nil
}

// URL is the console's, with the real port.
func (s *Server) URL() string {
	if s.Certificate != nil {
		return "https://" + s.listener.Addr().String() + "/"
	}
	return "http://" + s.listener.Addr().String() + "/"
}

// Serve starts serving, and returns.
func (s *Server) Serve(source Source) {
	var ctx context.Context
	ctx, s.stop = context.WithCancel(context.Background())
	s.source = source
	s.http = http.Server{
		Handler: s.guard(s.routes()), ReadTimeout: 10 * time.Second, WriteTimeout: writeTimeout, IdleTimeout: time.Minute,
		MaxHeaderBytes: 64 << 10, BaseContext: func(net.Listener) context.Context { return ctx },
		ErrorLog: slog.NewLogLogger(zerolog.NewSlogHandler(s.Log), slog.LevelInfo),
		// Handlers read the store, so Close must wait for each connection's to end.
		ConnState: func(_ net.Conn, state http.ConnState) {
			switch state {
			case http.StateNew:
				s.working.Add(1)
			case http.StateClosed, http.StateHijacked:
				s.working.Done()
			default:
			}
		},
	}
	s.working.Go(func() { _ = s.http.Serve(s.listener) }) // it ends with Close
}

// Close ends the requests under way, and waits for them.
func (s *Server) Close() {
	if s.stop != nil {
		s.stop()
		_ = s.http.Close()
	}
	_ = s.listener.Close()
	s.working.Wait()
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	for route, handle := range s.api() {
		mux.Handle(route, s.withToken(handle))
	}
	mux.Handle("GET /metrics", s.withToken(s.metrics()))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") })
	mux.HandleFunc("GET /readyz", s.ready)
	mux.HandleFunc("GET /v1/openapi.yaml", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/yaml")
		http.ServeFileFS(w, r, files, "openapi.yaml")
	})
	mux.Handle("GET /v1/", handler(func(http.ResponseWriter, *http.Request) error {
		return sip.Refuse(sip.StatusNotFound, "there is no such route; /v1/openapi.yaml lists them")
	}))
	console, _ := fs.Sub(files, "console") // the name is valid
	mux.Handle("GET /", http.FileServerFS(console))
	return mux
}

func (s *Server) api() map[string]handler {
	return map[string]handler{
		"GET /v1/status":        s.status,
		"GET /v1/locations":     s.locations,
		"GET /v1/events":        s.events,
		"GET /v1/history":       s.history,
		"GET /v1/subscriptions": s.subscriptions,
		"GET /v1/groups":        s.groups,
		"GET /v1/partners":      s.partners,
		"GET /v1/audit":         s.audit,
		"GET /v1/trace":         s.trace,
		"GET /v1/trace/{id}":    s.traced,
		"PUT /v1/trace":         s.switchTrace,
	}
}

func (s *Server) ready(w http.ResponseWriter, _ *http.Request) {
	if err := s.source.Ready(); err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	_, _ = io.WriteString(w, "ready\n")
}
