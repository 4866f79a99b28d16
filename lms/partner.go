package lms

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// partner is a partner MC system (TS 23.280 10.9.3.10): a place where targets live, and a requester.
type partner struct {
	Domain   string
	Identity sip.Identity
	sites    atomic.Pointer[[]*site]

	// The server's lock guards the rest.
	grant      policy.Rule
	stop       context.CancelFunc // ends the exporter; nil if none runs
	stopProbes context.CancelFunc
	legs       set[*leg]
	exports    chan struct{}   // wakes the exporter
	awaiting   []chan struct{} // closed when the exporter has next been through
	results    map[exportKey]xmlschema.Result
}

// site is one address of a partner.
type site struct {
	to   sip.Destination
	down atomic.Bool
}

func newPartner(entry Partner, c Config) *partner {
	p := &partner{
		Domain: strings.ToLower(entry.Domain), Identity: entry.Identity,
		grant: policy.Rule{May: entry.May, Targets: entry.Targets},
		legs:  set[*leg]{}, exports: make(chan struct{}, 1), results: map[exportKey]xmlschema.Result{},
	}
	var sites []*site
	for _, address := range entry.Address {
		sites = append(sites, &site{to: c.wayTo(address, entry.Certificate)})
	}
	if way := c.wayTo(sip.Address{}, entry.Certificate); !way.Address.IsZero() {
		sites = []*site{{to: way}}
	}
	p.sites.Store(&sites)
	return p
}

// party is the partner's server under its own identity, and one of its users under any other.
func (p *partner) party(id sip.Identity) *party {
	return &party{
		Party: policy.Party{IDs: []sip.Identity{id}, Grant: &p.grant}, identity: p.Identity, partner: p,
		certificate: (*p.sites.Load())[0].to.Certificate,
	}
}

func (p *partner) has(id sip.Identity) bool { return id.Domain() == p.Domain && id != p.Identity }

// preferred lists the sites that are up first. The rest are still tried, since a probe can be wrong.
func (p *partner) preferred() []*site {
	var up, down []*site
	for _, site := range *p.sites.Load() {
		if site.down.Load() {
			down = append(down, site)
		} else {
			up = append(up, site)
		}
	}
	return append(up, down...)
}

func (p *partner) contacts(to *party) (contacts []contact) {
	for _, site := range p.preferred() {
		contacts = append(contacts, to.at(allDevices, site.to, xmlschema.MCPTT))
	}
	return contacts
}

// startProbes probes only where there is a choice to make.
func (s *Server) startProbes(p *partner) {
	var ctx context.Context
	ctx, p.stopProbes = context.WithCancel(s.ctx)
	if sites := *p.sites.Load(); len(sites) > 1 {
		for _, site := range sites {
			s.spawn(func() { s.probe(ctx, p, site) })
		}
	}
}

// probe takes any answer to OPTIONS as a sign of life, except one that says to try later.
func (s *Server) probe(ctx context.Context, p *partner, at *site) {
	ticker := time.NewTicker(s.config.ProbeInterval)
	defer ticker.Stop()
	for {
		attempt, cancel := context.WithTimeout(ctx, s.config.ProbeInterval)
		_, err := s.endpoint.Send(attempt, at.to, sip.Request{Method: sip.Options, URI: string(p.Identity)})
		if cancel(); ctx.Err() != nil {
			return
		}
		s.locked(func() { s.markSite(p, at, err) })
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
	}
}

// markSite notes how an address has fared, and moves the subscriptions away from one that has failed.
func (s *Server) markSite(p *partner, at *site, err error) {
	down := sip.Transient(err)
	if len(*p.sites.Load()) == 1 || at.down.Swap(down) == down {
		return
	}
	s.noisyLog.Warn().Str("partner", p.Domain).Stringer("address", at.to.Address).Bool("up", !down).Err(err).Msg("a partner's address has changed state")
	if best := p.preferred()[0]; !best.down.Load() {
		for l := range p.legs {
			l.leaveIfDown()
		}
	}
}

// sendAbroad sends a flow to the first of a partner's addresses that takes it or refuses it for good.
func (s *Server) sendAbroad(ctx context.Context, p *partner, service xmlschema.Service, docs ...xmlschema.Document) (response *sip.Response, err error) {
	accept := sip.Header{{Name: "Accept", Value: string(xmlschema.MediaTypeProfile)}}
	if _, bare := docs[len(docs)-1].(*xmlschema.Configuration); bare {
		accept = nil // it has no ID that an outcome could repeat
	}
	sites := p.preferred()
	for _, site := range sites {
		attempt, cancel := context.WithTimeout(ctx, s.config.RequestTimeout/time.Duration(len(sites)))
		response, err = s.exchange(attempt, p.party(p.Identity).at(allDevices, site.to, service), accept, docs...)
		if cancel(); ctx.Err() != nil {
			break
		}
		s.locked(func() { s.markSite(p, site, err) })
		if !sip.Transient(err) {
			break
		}
	}
	return response, err
}

// resultOf says what a failed request to a partner means for its targets.
func resultOf(err error) xmlschema.Result {
	refusal, answered := errors.AsType[*sip.Refusal](err)
	if answered && slices.Contains([]sip.Status{sip.StatusForbidden, sip.StatusNotFound}, refusal.Status) {
		return xmlschema.ResultRefused
	}
	return xmlschema.ResultUnreachable
}
