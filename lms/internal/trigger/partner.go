package trigger

import (
	"cmp"
	"context"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Partners keeps the triggers that stand at each partner equal to those here that reach its targets. It compares what
// is wanted with what the partner has been told, so an outage on either side loses neither a trigger nor its end.
type Partners struct {
	rt       *core.Runtime
	rules    *directory.InForce
	groups   *target.Memberships
	exchange *exchange.Service
	on       Index

	told    map[journal.PartnerTrigger]journal.Digest
	unsaved core.Set[journal.PartnerTrigger]
	links   map[*directory.Partner]*link
}

// NewPartners returns a table in which no partner has been told anything.
func NewPartners(
	rt *core.Runtime, rules *directory.InForce, groups *target.Memberships, exchange *exchange.Service,
	on Index,
) *Partners {
	return &Partners{
		rt: rt, rules: rules, groups: groups, exchange: exchange, on: on,
		told: map[journal.PartnerTrigger]journal.Digest{}, unsaved: core.Set[journal.PartnerTrigger]{}, links: map[*directory.Partner]*link{},
	}
}

// unconfirmed is the digest of a partner trigger that has been sent, and not answered.
const unconfirmed journal.Digest = 1

// partnerKey names the partner triggers that a partner takes back together: one requester's on all devices of a user, or
// anyone's override.
type partnerKey struct {
	requester sip.Identity
	override  bool
	target    sip.Identity
}

func keyOf(e journal.PartnerTrigger) partnerKey {
	if e.Override {
		e.Requester = ""
	}
	return partnerKey{e.Requester, e.Override, e.Target.ID}
}

// Start has a partner told from now on, if this node has the common shard.
func (s *Partners) Start(p *directory.Partner) {
	if !s.rt.Holds(journal.CommonShard) {
		return
	}
	l, under := s.linkTo(p), s.rt.Under(journal.CommonShard)
	var ctx context.Context
	ctx, l.stop = context.WithCancel(s.rt.Context())
	s.rt.Spawn(func() { s.run(ctx, p, l, under) })
}

func (s *Partners) run(ctx context.Context, p *directory.Partner, l *link, under *journal.Ownership) {
	var backoff sip.Backoff
	for ctx.Err() == nil {
		var batches []*batch
		var awaiting []chan struct{}
		s.rt.Locked(func() {
			batches = s.batchesFor(p)
			awaiting = l.awaiting
			l.awaiting = nil
		})
		var failure error
		for _, b := range batches {
			// After any other failure the rest would only wait as long for the same.
			if failure == nil || mayPass(failure) {
				failure = cmp.Or(s.send(ctx, p, b, under), failure)
			}
		}
		for _, done := range awaiting {
			close(done)
		}
		var retry <-chan time.Time
		if failure != nil {
			retry = s.rt.After(backoff.Next(failure))
		} else {
			backoff = sip.Backoff{}
		}
		select {
		case <-l.wake:
		case <-retry:
		case <-ctx.Done():
		}
	}
}

// Apply notes what a partner has been told, and what it has answered.
func (s *Partners) Apply(e *journal.PartnerTriggered) {
	for i, pt := range e.PartnerTriggers {
		if p := s.rules.Load().PartnerOf(pt.Target.ID); p != nil && i < len(e.Results) {
			s.linkTo(p).results[keyOf(pt)] = e.Results[i]
			if e.Digest == 0 {
				delete(s.linkTo(p).results, keyOf(pt))
			}
		}
		s.told[pt] = e.Digest
		s.unsaved[pt] = true
		if e.Digest == 0 {
			delete(s.told, pt)
		}
	}
}

// sendAgain has a repeated standing trigger sent though it is unchanged, since the partner may have dropped it.
func (s *Partners) sendAgain(st *standing) {
	if m := st.set.Member(st.Target.ID); m != nil && st.Target.AtPartner && s.rt.Serving() {
		for _, pt := range st.atPartner(m) {
			if s.told[pt] != 0 {
				s.told[pt] = unconfirmed
			}
		}
	}
}

// link is the state of the worker that tells one partner.
type link struct {
	stop     context.CancelFunc // nil if no worker runs
	wake     chan struct{}
	awaiting []chan struct{} // closed when the worker has next been through
	results  map[partnerKey]xmlschema.Result
}

func (s *Partners) linkTo(p *directory.Partner) *link {
	if s.links[p] == nil {
		s.links[p] = &link{wake: make(chan struct{}, 1), results: map[partnerKey]xmlschema.Result{}}
	}
	return s.links[p]
}

// Stop undoes Start.
func (s *Partners) Stop(p *directory.Partner) {
	if l := s.links[p]; l != nil && l.stop != nil {
		l.stop()
		l.stop = nil
	}
}

// Remove is Stop for a partner that the configuration no longer has.
func (s *Partners) Remove(p *directory.Partner) {
	s.Stop(p)
	delete(s.links, p)
}

// Wake has a partner's triggers compared again.
func (s *Partners) Wake(p *directory.Partner) {
	if l := s.links[p]; l != nil {
		core.Signal(l.wake)
	}
}
