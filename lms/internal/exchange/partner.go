package exchange

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Observer is told, under the lock, of a partner's addresses.
type Observer interface {
	// SitesChanged says that an address has failed or come back, and that one is up.
	SitesChanged(p *directory.Partner)
}

// Probe tries a partner's addresses from now on, if there is a choice to make.
func (s *Service) Probe(p *directory.Partner) {
	s.StopProbes(p)
	if len(p.Sites()) < 2 {
		return
	}
	var ctx context.Context
	ctx, s.probes[p] = context.WithCancel(s.rt.Context())
	for _, site := range p.Sites() {
		s.rt.Spawn(func() { s.probe(ctx, p, site) })
	}
}

// probe takes any answer to OPTIONS as a sign of life, except one that says to try later.
func (s *Service) probe(ctx context.Context, p *directory.Partner, at *directory.Site) {
	for ctx.Err() == nil {
		next := s.rt.Now().Add(s.probeEvery)
		attempt, cancel := s.rt.WithTimeout(ctx, s.probeEvery)
		_, err := s.endpoint.Send(attempt, at.To, sip.Request{Method: sip.Options, URI: string(p.Identity)})
		cancel()
		if ctx.Err() == nil {
			s.rt.Locked(func() { s.MarkSite(p, at, err) })
			s.rt.Sleep(ctx, s.rt.Until(next))
		}
	}
}

// MarkSite notes how an address has fared.
func (s *Service) MarkSite(p *directory.Partner, at *directory.Site, err error) {
	down := sip.Transient(err)
	if !p.Mark(at, down) {
		return
	}
	s.rt.NoisyLog.Warn().Str("partner", p.Domain).Stringer("address", at.To.Address).Bool("up", !down).Err(err).
		Msg("a partner's address has changed state")
	if !p.Preferred()[0].Down() {
		s.observer.SitesChanged(p)
	}
}

// SendToPartner sends a flow to the first of a partner's addresses that takes it or refuses it for good.
func (s *Service) SendToPartner(
	ctx context.Context, p *directory.Partner, service xmlschema.Service, docs ...xmlschema.Document,
) (response *sip.Response, err error) {
	accept := sip.Header{{Name: "Accept", Value: string(xmlschema.MediaTypeProfile)}}
	if _, bare := docs[len(docs)-1].(*xmlschema.Configuration); bare {
		accept = nil // it has no ID that an outcome could repeat
	}
	sites := p.Preferred()
	for _, site := range sites {
		attempt, cancel := s.rt.WithTimeout(ctx, s.timeout/time.Duration(len(sites)))
		response, err = s.transact(attempt, registrar.At(p.Party(p.Identity), fixes.AllDevices, site.To, service), accept, docs...)
		cancel()
		if ctx.Err() != nil {
			break
		}
		s.rt.Locked(func() { s.MarkSite(p, site, err) })
		if !sip.Transient(err) {
			break
		}
	}
	return response, err
}

// ResultOf says what a failed request to a partner means for its targets.
func ResultOf(err error) xmlschema.Result {
	refusal, answered := errors.AsType[*sip.Refusal](err)
	if answered && slices.Contains([]sip.Status{sip.StatusForbidden, sip.StatusNotFound}, refusal.Status) {
		return xmlschema.ResultRefused
	}
	return xmlschema.ResultUnreachable
}

// StopProbes undoes Probe.
func (s *Service) StopProbes(p *directory.Partner) {
	if stop := s.probes[p]; stop != nil {
		stop()
		delete(s.probes, p)
	}
}
