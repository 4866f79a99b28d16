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
	Partner
	grant policy.Rule
	sites []*site

	// The server's lock guards the rest.
	legs     set[*leg]
	exports  chan struct{}   // wakes the exporter
	awaiting []chan struct{} // closed when the exporter has next been through
	results  map[exportKey]xmlschema.Result
}

// site is one address of a partner.
type site struct {
	address sip.Address
	down    atomic.Bool
}

func newPartner(entry Partner, proxy sip.Address) *partner {
	p := &partner{
		Partner: entry, grant: policy.Rule{May: entry.May, Targets: entry.Targets},
		legs: set[*leg]{}, exports: make(chan struct{}, 1), results: map[exportKey]xmlschema.Result{},
	}
	p.Domain = strings.ToLower(p.Domain)
	if !proxy.IsZero() {
		p.Address = []sip.Address{proxy}
	}
	for _, address := range p.Address {
		p.sites = append(p.sites, &site{address: address})
	}
	return p
}

// party is the partner's server under its own identity, and one of its users under any other.
func (p *partner) party(id sip.Identity) *party {
	return &party{Party: policy.Party{IDs: []sip.Identity{id}, Grant: &p.grant}, identity: p.Identity, partner: p}
}

func (p *partner) has(id sip.Identity) bool { return id.Domain() == p.Domain && id != p.Identity }

// preferred lists the sites that are up first. The rest are still tried, since a probe can be wrong.
func (p *partner) preferred() []*site {
	var up, down []*site
	for _, site := range p.sites {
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
		contacts = append(contacts, to.at(allDevices, sip.Destination{Address: site.address}, xmlschema.MCPTT))
	}
	return contacts
}

// startPartners probes only where there is a choice to make.
func (s *Server) startPartners() {
	for _, p := range s.directory.partners {
		s.spawn(func() { s.runExporter(p) })
		if len(p.sites) > 1 {
			for _, site := range p.sites {
				s.spawn(func() { s.probe(p, site) })
			}
		}
	}
}

// probe takes any answer to OPTIONS as a sign of life, except one that says to try later.
func (s *Server) probe(p *partner, at *site) {
	ticker := time.NewTicker(s.config.ProbeInterval)
	defer ticker.Stop()
	for {
		ctx, cancel := context.WithTimeout(s.ctx, s.config.ProbeInterval)
		_, err := s.endpoint.Send(ctx, sip.Destination{Address: at.address}, sip.Request{Method: sip.Options, URI: string(p.Identity)})
		if cancel(); s.ctx.Err() != nil {
			return
		}
		s.locked(func() { s.markSite(p, at, err) })
		select {
		case <-ticker.C:
		case <-s.ctx.Done():
			return
		}
	}
}

// markSite notes how an address has fared, and moves the subscriptions away from one that has failed.
func (s *Server) markSite(p *partner, at *site, err error) {
	down := sip.Transient(err)
	if len(p.sites) == 1 || at.down.Swap(down) == down {
		return
	}
	s.noisyLog.Warn().Str("partner", p.Domain).Stringer("address", at.address).Bool("up", !down).Err(err).Msg("a partner's address has changed state")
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
		response, err = s.exchange(attempt, p.party(p.Identity).at(allDevices, sip.Destination{Address: site.address}, service), accept, docs...)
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
