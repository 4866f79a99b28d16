package lms

import (
	"errors"
	"fmt"

	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
)

// Console returns the URL of the HTTP side, with its real port, or "" if there is none.
func (s *Server) Console() string {
	if s.web == nil {
		return ""
	}
	return s.web.URL()
}

func (s *Server) listenHTTP() (err error) {
	if s.config.HTTP == "" {
		return nil
	}
	trace, own := &web.Trace{}, s.config.Tap
	trace.Switched = func(on bool) {
		switch {
		case !on:
			s.endpoint.SetTap(own)
		case own == nil:
			s.endpoint.SetTap(trace.Add)
		default:
			s.endpoint.SetTap(func(p sip.Packet) {
				own(p)
				trace.Add(p)
			})
		}
	}
	trace.Switch(s.config.Trace)
	s.trace = trace
	options := web.Options{Address: s.config.HTTP, Identity: s.config.Identity, Trace: trace, Log: s.rt.NoisyLog}
	if s.config.Web.TLS {
		options.Certificate = s.endpoint.Certificate
	}
	s.web, err = web.Listen(options)
	return err
}

func (s *Server) closeHTTP() {
	if s.web != nil {
		s.web.Close()
	}
}

func (c Config) webSettings() (web.Settings, error) {
	switch address, err := web.ParseAddress(c.HTTP); {
	case c.HTTP == "":
		return web.Settings{}, nil
	case c.Web.TLS && c.TLS.Certificate == "":
		return web.Settings{}, errors.New("web: tls needs tls.certificate and tls.key")
	case c.Lab && err == nil && !address.Addr().IsLoopback():
		return web.Settings{}, fmt.Errorf("http: %s is not loopback, and this is a lab server", c.HTTP)
	}
	return web.Resolve(c.Web, c.HTTP)
}
