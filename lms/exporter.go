package lms

import (
	"cmp"
	"context"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// The exporter keeps the triggers that stand at a partner equal to the orders here that reach its targets. It compares
// what is wanted with what the partner has been told, so an outage on either side loses neither a trigger nor its end.

// unconfirmed is the digest of an export that has been sent, and not answered.
const unconfirmed journal.Digest = 1

// exportKey names the exports that a partner takes back together: one requester's on all devices of a user, or
// anyone's override.
type exportKey struct {
	requester sip.Identity
	override  bool
	target    sip.Identity
}

func keyOf(e journal.Export) exportKey {
	if e.Override {
		e.Requester = ""
	}
	return exportKey{e.Requester, e.Override, e.Target.ID}
}

func (p *partner) exportsChanged() { signal(p.exports) }

func (s *Server) startExporter(p *partner) {
	if s.holds(journal.CommonSeat) {
		ctx, stop := context.WithCancel(s.ctx)
		under := s.under(journal.CommonSeat)
		p.stop = stop
		s.spawn(func() { s.runExporter(ctx, p, under) })
	}
}

func (p *partner) stopExporter() {
	if p.stop != nil {
		p.stop()
		p.stop = nil
	}
}

func (s *Server) runExporter(ctx context.Context, p *partner, under *journal.Tenure) {
	var backoff sip.Backoff
	for ctx.Err() == nil {
		var shipments []*shipment
		var awaiting []chan struct{}
		s.locked(func() {
			shipments, awaiting, p.awaiting = s.shipmentsFor(p), p.awaiting, nil
		})
		var failure error
		for _, sh := range shipments {
			// After any other failure the rest would only wait as long for the same.
			if failure == nil || mayPass(failure) {
				failure = cmp.Or(s.ship(ctx, p, sh, under), failure)
			}
		}
		for _, done := range awaiting {
			close(done)
		}
		var retry <-chan time.Time
		if failure != nil {
			retry = time.After(backoff.Next(failure))
		} else {
			backoff = sip.Backoff{}
		}
		select {
		case <-p.exports:
		case <-retry:
		case <-ctx.Done():
		}
	}
}

func (s *Server) applyExported(e *journal.Exported) {
	for i, export := range e.Exports {
		if p := s.directory.partners[export.Target.ID.Domain()]; p != nil && i < len(e.Results) {
			if p.results[keyOf(export)] = e.Results[i]; e.Digest == 0 {
				delete(p.results, keyOf(export))
			}
		}
		if s.exported[export], s.unsaved.exports[export] = e.Digest, true; e.Digest == 0 {
			delete(s.exported, export)
		}
	}
}

// exportAgain has a repeated order sent though it is unchanged, since the partner may have dropped it.
func (s *Server) exportAgain(o *order) {
	if m := o.audience.members[o.Target.ID]; m != nil && o.Target.Abroad && s.serving {
		for _, export := range o.exportsOf(m) {
			if s.exported[export] != 0 {
				s.exported[export] = unconfirmed
			}
		}
	}
}
