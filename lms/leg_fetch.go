package lms

import (
	"context"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// fetchAbroad has each partner's part of a fetch brought in, and then sends the state. It needs the lock.
func (s *Server) fetchAbroad(sub *subscription, refused []xmlschema.URI) {
	conclude := func() {
		defer sub.audience.close()
		brought := sub.backlog.items
		sub.backlog.items = nil // the subscription response comes first
		s.notifyState(sub, refused, true)
		for _, it := range brought {
			s.enqueue(sub, it)
		}
	}
	for p, targets := range sub.targetsAbroad() {
		sub.newLeg(p).setTargets(targets)
	}
	if len(sub.legs) == 0 {
		conclude()
		return
	}
	s.spawn(func() {
		var all sync.WaitGroup
		for _, l := range sub.legs {
			all.Go(l.fetch)
		}
		all.Wait()
		s.locked(conclude)
	})
}

// fetch tries the partner's addresses in turn.
func (l *leg) fetch() {
	s, sites := l.sub.server, l.partner.preferred()
	var result xmlschema.Result
	for _, at := range sites {
		ctx, cancel := context.WithTimeout(s.ctx, (s.rosterWait()+partnerGrace)/time.Duration(len(sites)))
		err := l.subscribe(ctx, at, 0)
		late := ctx.Err() != nil
		cancel()
		switch {
		case late:
			result = xmlschema.ResultTimeout
		case err == nil:
			return
		default:
			result = resultOf(err)
		}
		if !late && !sip.Transient(err) {
			break
		}
	}
	s.locked(func() { l.setAll(result) })
}
