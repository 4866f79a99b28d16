package lms

import (
	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func exportRequester(owner *party) sip.Identity {
	if owner.isUser() {
		return owner.id()
	}
	return ""
}

func (o *order) exportsOf(m *member) (exports []journal.Export) {
	for _, target := range m.targetsAbroad() {
		exports = append(exports, journal.Export{Requester: exportRequester(o.owner), Override: o.Override, Target: target})
	}
	return exports
}

// wantedExports returns the orders that reach each of a partner's targets, oldest first. The partner keeps one override
// for a target, so only the newest goes.
func (s *Server) wantedExports(p *partner) map[journal.Export][]*order {
	wanted := map[journal.Export][]*order{}
	for id, orders := range s.ordersOn {
		if !p.has(id) {
			continue
		}
		want := func(o *order) {
			for _, export := range o.exportsOf(o.audience.members[id]) {
				wanted[export] = append(wanted[export], o)
			}
		}
		var override *order
		for _, o := range inOrder(orders) {
			if o.Override {
				override = o
			} else {
				want(o)
			}
		}
		if override != nil {
			want(override)
		}
	}
	return wanted
}

// shipmentsFor puts what is taken back first, since a partner takes a user's devices back with the user.
func (s *Server) shipmentsFor(p *partner) (shipments []*shipment) {
	type batch struct {
		requester sip.Identity
		override  bool
		digest    journal.Digest
	}
	open := map[batch]*shipment{}
	add := func(export journal.Export, sh shipment) *shipment {
		key := batch{export.Requester, export.Override, sh.digest()}
		if open[key] == nil || len(open[key].exports) == maxTargets {
			sh.requester.ID, sh.override = xmlschema.URI(export.Requester), export.Override
			open[key], shipments = &sh, append(shipments, &sh)
		}
		open[key].exports = append(open[key].exports, export)
		return open[key]
	}
	wanted, takenBack := s.wantedExports(p), map[exportKey]*shipment{}
	for export := range s.exported {
		if wanted[export] == nil && p.has(export.Target.ID) {
			takenBack[keyOf(export)] = add(export, shipment{})
		}
	}
	alone := map[*order]*desired{} // for the usual case, in which a group's members all get one order
	for export, orders := range wanted {
		newest := orders[len(orders)-1]
		d := alone[newest]
		if d == nil || len(orders) > 1 {
			if d = s.mergeExport(orders); len(orders) == 1 {
				alone[newest] = d
			}
		}
		sweeping := takenBack[keyOf(export)]
		if sweeping != nil {
			sweeping.swept = append(sweeping.swept, export)
		}
		if d != nil && (d.digest != s.exported[export] || sweeping != nil) {
			add(export, shipment{requester: xmlschema.User{Alias: newest.Alias}, service: newest.Service, wanted: d})
		}
	}
	return shipments
}

func (s *Server) mergeExport(orders []*order) *desired {
	configuration := *orders[len(orders)-1].configuration
	if len(orders) > 1 {
		var layers []*xmlschema.Configuration
		for _, o := range orders {
			layers = append(layers, o.configuration)
		}
		configuration = reporting.Merge(layers...).Configuration
	}
	d, err := desiredAsIs(configuration, xmlschema.Release18)
	if err != nil {
		s.noisyLog.Error().Err(err).Msg("triggers cannot be merged")
	}
	return d
}
