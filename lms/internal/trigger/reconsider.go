package trigger

import (
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/devconf"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
)

// Reconsider holds every standing trigger against rules that a reload has brought.
func (s *Table) Reconsider() {
	var moved []*standing
	for key, st := range s.byKey {
		owner := s.rules.Load().Find(st.Owner)
		if owner != nil {
			st.Requester = owner
		}
		// Another node may have accepted what the old file refused, and the user's first ID may have changed.
		refused := len(st.set.Revoked()) > 0
		st.set.Reconsider(owner)
		if refused || s.keyFor(st.Owner, st.Override, st.Target) != key {
			moved = append(moved, st)
		}
	}
	for _, st := range moved {
		key := s.keyFor(st.Owner, st.Override, st.Target)
		s.add(&standing{Layer: devconf.Layer{Trigger: st.Trigger, Key: key, Configuration: st.Configuration}})
		if key != st.Key {
			s.remove(st.Key)
		}
	}
	for _, st := range s.byKey {
		s.revoke(st)
	}
}

// revoke removes a standing trigger that a changed policy no longer allows.
func (s *Table) revoke(st *standing) {
	if revoked := st.set.Revoked(); len(revoked) > 0 {
		s.rt.Note(&journal.Record{
			Triggered: &journal.Triggered{TriggerRequest: journal.TriggerRequest{Owner: st.Owner, Override: st.Override}, Targets: revoked},
			Audit:     &journal.Audit{Requester: st.Owner, Action: journal.Action(st.set.Action()), Refused: target.NamesOf(revoked)},
		})
	}
}

// Reassociate has the triggers that name a user by an identity follow whom that stands for now.
func (s *Table) Reassociate(user, id sip.Identity) {
	for _, st := range slices.Collect(maps.Keys(s.on[user])) {
		if st.set.Names(user, id) {
			st.set.Reconsider(st.Requester)
			if st.Ours() {
				s.revoke(st)
			}
		}
	}
}

// ForgetReplyPaths forgets where some owners sent their triggers from.
func (s *Table) ForgetReplyPaths(owners core.Set[sip.Identity]) {
	for _, st := range s.byKey {
		if owners[st.Owner] {
			st.replyTo = sip.Destination{}
		}
	}
}

// Erase removes a user's triggers, and drops the queued reports about them.
func (s *Table) Erase(user sip.Identity) {
	for key, st := range s.byKey {
		if st.Owner == user {
			s.remove(key)
		}
	}
	theirs := func(p queuedReport) bool { return p.Fix.User == user }
	for _, c := range s.queues {
		c.reports = slices.DeleteFunc(c.reports, theirs)
	}
	for shard, reports := range s.kept {
		s.kept[shard] = slices.DeleteFunc(reports, theirs)
	}
}
