// Package hss is a home subscriber server for tests, on loopback. It speaks as much Diameter Cx (RFC 6733, TS 29.229)
// as an S-CSCF needs to register users.
package hss

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"strconv"
	"sync"
	"sync/atomic"
)

// Server is a running HSS.
type Server struct {
	lms       string
	log       *slog.Logger
	stop      context.CancelFunc
	workers   sync.WaitGroup
	connected atomic.Bool

	mu       sync.Mutex
	accounts map[string]*account // by private identity
}

// Start serves subscribers on a TCP port of 127.0.0.1. Their filter criteria lead to lms, which is a SIP URI.
func Start(port int, subscribers []Subscriber, lms string, log *slog.Logger) (*Server, error) {
	listener, err := net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(port)))
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{lms: lms, log: log, stop: stop, accounts: map[string]*account{}}
	for _, subscriber := range subscribers {
		s.accounts[subscriber.PrivateIdentity] = &account{Subscriber: subscriber}
	}
	s.workers.Go(func() {
		<-ctx.Done()
		_ = listener.Close()
	})
	s.workers.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			s.workers.Go(func() { s.serve(ctx, conn) })
		}
	})
	return s, nil
}

// Close ends the server and its connections.
func (s *Server) Close() {
	s.stop()
	s.workers.Wait()
}

// Connected reports whether an S-CSCF has connected and is ready to ask.
func (s *Server) Connected() bool { return s.connected.Load() }

// SQN returns the sequence number of the last AKA vector for a private identity, or 0.
func (s *Server) SQN(privateIdentity string) uint64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	if user, known := s.accounts[privateIdentity]; known {
		return user.sqn
	}
	return 0
}

func (s *Server) serve(ctx context.Context, conn net.Conn) {
	ctx, done := context.WithCancel(ctx)
	defer done()
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	if err := s.answerAll(conn); ctx.Err() == nil && !errors.Is(err, io.EOF) {
		s.log.Warn("connection lost", "error", err)
	}
}

func (s *Server) answerAll(conn net.Conn) error {
	for {
		m, err := readMessage(conn)
		if err != nil {
			return err
		}
		if m.flags&flagRequest == 0 {
			s.log.Info("S-CSCF connected")
			s.connected.Store(true)
			continue
		}
		out := s.answer(m).encode()
		// The answer to this watchdog, the HSS's only request, shows that the peer has taken the capabilities.
		if m.command == capabilitiesExchange {
			out = append(out, message{flags: flagRequest, command: deviceWatchdog, avps: origin}.encode()...)
		}
		if _, err := conn.Write(out); err != nil {
			return err
		}
	}
}
