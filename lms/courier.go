package lms

import (
	"errors"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// courier takes a requester the reports that its triggers cause, in order (table 10.9.2.2-2, 10.9.3.8.2). Unlike a
// subscription it does not outlive the process.
type courier struct {
	parcels []parcel // the first stays until it has been taken or given up
}

type parcel struct {
	sighting
	order    *order
	triggers []xmlschema.TriggerID // as the requester named them
	at       journal.Seq           // the last record applied when it came
}

// sendTriggered passes a fix to each requester whose trigger caused it, unless a subscription does so.
func (s *Server) sendTriggered(g sighting) {
	report, d := &g.fix.Report, s.desiredFor(g.fix.User)
	parcels := map[sip.Identity]*parcel{}
	parcelFor := func(o *order) *parcel {
		if parcels[o.Owner] == nil {
			parcels[o.Owner] = &parcel{sighting: g, order: o}
		}
		return parcels[o.Owner]
	}
	for _, id := range report.Triggers {
		for _, origin := range d.origins[id] {
			if origin.Layer == 0 || !d.orders[origin.Layer-1].mayDeliver(g) {
				continue
			}
			if p := parcelFor(d.orders[origin.Layer-1]); !slices.Contains(p.triggers, origin.ID) {
				p.triggers = append(p.triggers, origin.ID)
			}
		}
	}
	if report.Emergency {
		for _, o := range d.orders {
			if o.mayDeliver(g) {
				parcelFor(o)
			}
		}
	}
	for owner, p := range parcels {
		// Only a partner can tell which of its servers has subscribed, and what its own policy lets a subscription deliver.
		if (p.order.owner.partner != nil || !s.isSubscribed(owner, g)) && len(s.pathsFor(p.order)) > 0 {
			s.entrust(*p)
			if latest, owed := s.sequelOf(g); owed {
				s.entrust(parcel{sighting: latest, order: p.order})
			}
		}
	}
}

func (s *Server) isSubscribed(owner sip.Identity, g sighting) bool {
	for sub := range s.byOwner[owner] {
		if !g.abroad && sub.audience.memberFor(g) != nil {
			return true
		}
		if l := sub.legs[s.directory.partners[g.fix.User.Domain()]]; l != nil && l.delivers(g) {
			return true
		}
	}
	return false
}

func (s *Server) pathsFor(o *order) []contact {
	paths := s.contactsOf(o.owner)
	if o.replyTo != (sip.Destination{}) && s.isAt(o.owner, o.owner.identity) {
		paths = append(paths, o.owner.at(allDevices, o.replyTo, o.Service))
	}
	for i := range paths {
		paths[i].service = o.Service
	}
	if o.owner.partner == nil {
		slices.Reverse(paths) // the most recent first
	}
	return paths
}

func (s *Server) dispatch(p parcel) {
	owner := p.order.Owner
	c := s.couriers[owner]
	if c == nil {
		c = &courier{}
		s.couriers[owner] = c
		s.spawn(func() { s.runCourier(owner, c) })
	}
	if len(c.parcels) > maxParcels { // the first is on its way
		s.count(countParcels)
		oldest := 1 + max(slices.IndexFunc(c.parcels[1:], func(p parcel) bool { return !p.fix.Report.Emergency }), 0)
		c.parcels = slices.Delete(c.parcels, oldest, oldest+1)
	}
	c.parcels = append(c.parcels, p)
}

// handOverParcels keeps the reports that wait under the order that this one replaces.
func (s *Server) handOverParcels(o *order) {
	if c, old := s.couriers[o.Owner], s.orders[o.key]; c != nil {
		for i := range c.parcels {
			if c.parcels[i].order == old {
				c.parcels[i].order = o
			}
		}
	}
}

// purgeParcels drops the waiting reports of those who have left, so that they do not go out should that user return.
func (s *Server) purgeParcels(o *order) {
	if c := s.couriers[o.Owner]; c != nil {
		c.parcels = slices.DeleteFunc(c.parcels, func(p parcel) bool { return p.order == o && o.audience.memberFor(p.sighting) == nil })
	}
}

func (s *Server) runCourier(owner sip.Identity, c *courier) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer delete(s.couriers, owner)
	var retry reportRetries
	for len(c.parcels) > 0 && s.ctx.Err() == nil {
		p := c.parcels[0]
		if s.carry(p, &retry) {
			continue
		}
		if len(c.parcels) > 0 && c.parcels[0].fix == p.fix { // unless it has been purged meanwhile
			c.parcels = c.parcels[1:]
		}
	}
}

// carry makes one attempt at a parcel, and reports whether to make another. It lets go of the lock meanwhile.
func (s *Server) carry(p parcel, retry *reportRetries) (again bool) {
	report, paths := s.reportOf(p), s.pathsFor(p.order)
	if report == nil {
		return false
	}
	s.mu.Unlock()
	err := s.sendByAny(paths, report)
	again = retry.again(s.ctx, err)
	s.mu.Lock()
	if _, answered := errors.AsType[*sip.Refusal](err); err != nil && !answered { // the address may be another's by now
		p.order.replyTo = sip.Destination{}
	}
	if err != nil && (!again || len(s.pathsFor(p.order)) == 0) {
		s.count(countParcels)
		s.noisyLog.Warn().Str("requester", string(p.order.Owner)).Err(err).Msg("a triggered report was not delivered")
		return false
	}
	return again
}

// mayDeliver reports whether the order takes in the device, and its owner may request both its target and the member.
func (o *order) mayDeliver(g sighting) bool {
	s, m := o.server, o.audience.memberFor(g)
	return m != nil && s.allows(o.owner, policy.Request, o.Target) && s.permits(o.owner, policy.Request, m.party)
}

// reportOf returns nil unless the order still stands, and may deliver the parcel.
func (s *Server) reportOf(p parcel) *xmlschema.Report {
	o := p.order
	if s.orders[o.key] != o || !o.mayDeliver(p.sighting) {
		return nil
	}
	report := o.audience.relay(p.sighting, o.audience.memberFor(p.sighting), o.Service)
	if len(p.triggers) > 0 {
		report.Triggers = p.triggers
	} else if len(report.Triggers) == 0 {
		report.Triggers = []xmlschema.TriggerID{eventUnspecified}
	}
	report.Requester, _ = requesterOf(o.owner, xmlschema.User{Alias: o.Alias})
	return report
}

func (s *Server) sendByAny(paths []contact, doc xmlschema.Document) (err error) {
	for _, path := range paths {
		if err = s.send(s.ctx, path, doc); err == nil {
			break
		}
	}
	return err
}
