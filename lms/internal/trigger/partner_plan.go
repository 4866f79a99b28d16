package trigger

import (
	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/devconf"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func partnerRequester(owner *directory.Party) sip.Identity {
	if owner.IsUser() {
		return owner.ID()
	}
	return ""
}

func (st *standing) atPartner(m *target.Member) (triggers []journal.PartnerTrigger) {
	for _, target := range m.PartnerTargets() {
		triggers = append(triggers, journal.PartnerTrigger{Requester: partnerRequester(st.Requester), Override: st.Override, Target: target})
	}
	return triggers
}

// wanted returns the standing triggers that reach each of a partner's targets, oldest first. The partner keeps one
// override for a target, so only the newest goes.
func (s *Partners) wanted(p *directory.Partner) map[journal.PartnerTrigger][]*standing {
	wanted := map[journal.PartnerTrigger][]*standing{}
	for id, triggers := range s.on {
		if !p.Has(id) {
			continue
		}
		want := func(st *standing) {
			for _, pt := range st.atPartner(st.set.Member(id)) {
				wanted[pt] = append(wanted[pt], st)
			}
		}
		var override *standing
		for _, st := range inOrder(triggers) {
			if st.Override {
				override = st
			} else {
				want(st)
			}
		}
		if override != nil {
			want(override)
		}
	}
	return wanted
}

// batchesFor puts what is taken back first, since a partner takes a user's devices back with the user.
func (s *Partners) batchesFor(p *directory.Partner) (batches []*batch) {
	type batchKey struct {
		requester sip.Identity
		override  bool
		digest    journal.Digest
	}
	open := map[batchKey]*batch{}
	add := func(pt journal.PartnerTrigger, b batch) *batch {
		key := batchKey{pt.Requester, pt.Override, b.digest()}
		if open[key] == nil || len(open[key].triggers) == core.MaxTargets {
			b.requester.ID, b.override = xmlschema.URI(pt.Requester), pt.Override
			open[key] = &b
			batches = append(batches, &b)
		}
		open[key].triggers = append(open[key].triggers, pt)
		return open[key]
	}
	wanted, takenBack := s.wanted(p), map[partnerKey]*batch{}
	for pt := range s.told {
		if wanted[pt] == nil && p.Has(pt.Target.ID) {
			takenBack[keyOf(pt)] = add(pt, batch{})
		}
	}
	alone := map[*standing]*devconf.Desired{} // for the usual case, in which a group's members all get one standing trigger
	for pt, triggers := range wanted {
		newest := triggers[len(triggers)-1]
		d := alone[newest]
		if d == nil || len(triggers) > 1 {
			d = s.merge(triggers)
			if len(triggers) == 1 {
				alone[newest] = d
			}
		}
		sweeping := takenBack[keyOf(pt)]
		if sweeping != nil {
			sweeping.swept = append(sweeping.swept, pt)
		}
		if d != nil && (d.Digest != s.told[pt] || sweeping != nil) {
			add(pt, batch{requester: xmlschema.User{Alias: newest.Alias}, service: newest.Service, wanted: d})
		}
	}
	return batches
}

func (s *Partners) merge(triggers []*standing) *devconf.Desired {
	configuration := *triggers[len(triggers)-1].Configuration
	if len(triggers) > 1 {
		var layers []*xmlschema.Configuration
		for _, st := range triggers {
			layers = append(layers, st.Configuration)
		}
		configuration = reporting.Merge(layers...).Configuration
	}
	d, err := devconf.AsIs(configuration, xmlschema.Release18)
	if err != nil {
		s.rt.NoisyLog.Error().Err(err).Msg("triggers cannot be merged")
	}
	return d
}

// Owes reports whether a partner has yet to be told something.
func (s *Partners) Owes(p *directory.Partner) bool { return len(s.batchesFor(p)) > 0 }
