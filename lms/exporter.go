package lms

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// The exporter keeps the triggers that stand at a partner equal to the orders here that reach its targets. It compares
// what is wanted with what the partner has been told, so an outage on either side loses neither a trigger nor its end.

// unconfirmed is the digest of an export that has been sent, and not answered.
const unconfirmed journal.Digest = 1

// exportKey names the last result of an export.
type exportKey struct {
	requester sip.Identity
	override  bool
	target    sip.Identity
}

// shipment is one message to a partner: the same configuration, or none, for some exports of one requester.
type shipment struct {
	requester xmlschema.User
	service   xmlschema.Service
	override  bool
	wanted    *desired // nil takes the exports back
	exports   []journal.Export
}

func (p *partner) exportsChanged() { signal(p.exports) }

func (s *Server) runExporter(p *partner) {
	var backoff sip.Backoff
	for s.ctx.Err() == nil {
		var shipments []*shipment
		var awaiting []chan struct{}
		s.locked(func() {
			shipments, awaiting, p.awaiting = s.shipmentsFor(p), p.awaiting, nil
		})
		var failure error
		for _, sh := range shipments {
			// After one failure the rest would only wait as long for the same.
			if failure == nil {
				failure = s.ship(p, sh)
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
		case <-s.ctx.Done():
		}
	}
}

func exportRequester(owner *party) sip.Identity {
	if owner.isUser() {
		return owner.id()
	}
	return ""
}

// wantedExports returns the orders that reach each of a partner's targets, oldest first.
func (s *Server) wantedExports(p *partner) map[journal.Export][]*order {
	wanted := map[journal.Export][]*order{}
	for id, orders := range s.ordersOn {
		if !p.has(id) {
			continue
		}
		for _, o := range inOrder(orders) {
			for _, target := range o.audience.members[id].targetsAbroad() {
				export := journal.Export{Requester: exportRequester(o.owner), Override: o.Override, Target: target}
				wanted[export] = append(wanted[export], o)
			}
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
	add := func(export journal.Export, sh shipment) {
		key := batch{export.Requester, export.Override, sh.digest()}
		if open[key] == nil || len(open[key].exports) == maxTargets {
			sh.requester.ID, sh.override = xmlschema.URI(export.Requester), export.Override
			open[key], shipments = &sh, append(shipments, &sh)
		}
		open[key].exports = append(open[key].exports, export)
	}
	wanted := s.wantedExports(p)
	for export := range s.exported {
		if wanted[export] == nil && p.has(export.Target.ID) {
			add(export, shipment{})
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
		if d != nil && d.digest != s.exported[export] {
			add(export, shipment{requester: xmlschema.User{Alias: newest.Alias}, service: newest.Service, wanted: d})
		}
	}
	return shipments
}

func (s *Server) mergeExport(orders []*order) *desired {
	configuration := *orders[len(orders)-1].configuration
	if len(orders) > 1 && !orders[0].Override {
		var layers []*xmlschema.Configuration
		for _, o := range orders {
			layers = append(layers, o.configuration)
		}
		configuration = reporting.Merge(layers...).Configuration
	}
	d, err := newDesired(configuration)
	if err != nil {
		s.noisyLog.Error().Err(err).Msg("triggers cannot be merged")
	}
	return d
}

func (sh *shipment) digest() journal.Digest {
	if sh.wanted == nil {
		return 0
	}
	return sh.wanted.digest
}

// documents takes triggers back in the standard's form, because a cancel would also end the requester's subscriptions.
func (sh *shipment) documents(id xmlschema.RequestID) []xmlschema.Document {
	var targets []journal.Target
	list, listed := &xmlschema.ResourceLists{}, set[sip.Identity]{}
	for _, export := range sh.exports {
		targets = append(targets, export.Target)
		if id := export.Target.ID; !listed[id] {
			list.URIs, listed[id] = append(list.URIs, xmlschema.URI(id)), true
		}
	}
	exchange, named := xmlschema.Exchange{ID: id, Requester: sh.requester}, documentTargets(targets)
	var configuration *xmlschema.Configuration
	if sh.wanted != nil {
		configuration = new(sh.wanted.configuration)
		configuration.Service = sh.service
	}
	switch {
	case sh.override:
		return []xmlschema.Document{&xmlschema.TriggerOverride{Exchange: exchange, Targets: named, Configuration: configuration}}
	case configuration != nil:
		return []xmlschema.Document{&xmlschema.ReportingTrigger{Exchange: exchange, Targets: named, Configuration: configuration}}
	}
	return []xmlschema.Document{&xmlschema.Info{CallingUser: sh.requester.ID}, list, &xmlschema.Configuration{}}
}

// ship returns an error only if the shipment is to be tried again.
func (s *Server) ship(p *partner, sh *shipment) error {
	record := func(digest journal.Digest) error {
		return s.await(&journal.Record{Exported: &journal.Exported{Exports: sh.exports, Digest: digest}})
	}
	// The partner may act on a message whose answer is lost, so from now on there is something to take back.
	var recorded bool
	s.locked(func() {
		recorded = !slices.ContainsFunc(sh.exports, func(e journal.Export) bool { return s.exported[e] != unconfirmed })
	})
	if !recorded {
		if err := record(unconfirmed); err != nil {
			return err
		}
	}
	results, all := map[sip.Identity]xmlschema.Result{}, xmlschema.ResultOK
	f, err := s.forwardTo(s.ctx, p, sh.service, sh.documents)
	switch {
	case sip.Transient(err):
		return err
	case err != nil:
		all = xmlschema.ResultRefused
	default:
		if f.concludes {
			s.awaitOutcome(f, results)
		}
		f.close()
	}
	s.locked(func() {
		for _, export := range sh.exports {
			key := exportKey{export.Requester, export.Override, export.Target.ID}
			if p.results[key] = cmp.Or(results[key.target], all); sh.wanted == nil {
				delete(p.results, key)
			}
		}
	})
	return record(sh.digest())
}

// awaitOutcome takes the statuses as given if they do not come soon. The reports of an alias's holders, which come
// first, are asked for apart.
func (s *Server) awaitOutcome(f *forward, results map[sip.Identity]xmlschema.Result) {
	ctx, cancel := context.WithTimeout(s.ctx, partnerGrace)
	defer cancel()
	_ = f.each(ctx, 0, func(answer xmlschema.Document) (bool, error) {
		outcome, ok := answer.(*xmlschema.Outcome)
		if ok {
			for _, status := range outcome.Statuses {
				id, _ := sip.ParseIdentity(string(status.Target))
				results[id] = status.Result
			}
		}
		return ok, nil
	})
}

func (s *Server) applyExported(e *journal.Exported) {
	for _, export := range e.Exports {
		if s.exported[export], s.unsaved.exports[export] = e.Digest, true; e.Digest == 0 {
			delete(s.exported, export)
		}
	}
}

// awaitExports returns the status of an instruction's targets abroad, once their partners have been tried. A trigger
// that a partner refuses is removed here too, and one that could not be delivered is "pending".
func (s *Server) awaitExports(ctx context.Context, i *instruction, change *journal.Triggered) (list []xmlschema.Status) {
	if change == nil {
		return nil
	}
	abroad := slices.DeleteFunc(slices.Clone(change.Targets), func(t journal.Target) bool { return !t.Abroad })
	rounds := map[*partner]chan struct{}{}
	s.locked(func() {
		for _, target := range abroad {
			if p := s.directory.partners[target.ID.Domain()]; rounds[p] == nil {
				rounds[p] = make(chan struct{})
				p.awaiting = append(p.awaiting, rounds[p])
				p.exportsChanged()
			}
		}
	})
	ctx, cancel := context.WithTimeout(ctx, s.rosterWait())
	defer cancel()
	for round := range maps.Values(rounds) {
		awaitClosed(ctx, round)
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	var refused []journal.Target
	for _, target := range abroad {
		export := journal.Export{Requester: exportRequester(i.from), Override: change.Override, Target: target}
		export.Target.Spelled = ""
		result := s.directory.partners[target.ID.Domain()].results[exportKey{export.Requester, export.Override, target.ID}]
		switch {
		case s.exported[export] == unconfirmed, result == "" && change.Reporting != "":
			result = xmlschema.ResultPending
		case result == xmlschema.ResultRefused:
			refused = append(refused, target)
		}
		if result != "" {
			list = append(list, xmlschema.Status{Target: target.Name(), Result: result})
		}
	}
	if len(refused) > 0 && change.Reporting != "" {
		s.note(&journal.Record{Triggered: &journal.Triggered{Order: journal.Order{Owner: change.Owner, Override: change.Override}, Targets: refused}})
	}
	return list
}
