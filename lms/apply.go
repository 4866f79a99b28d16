package lms

import (
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

func (s *state) applyCommitted(entries []journal.Entry, failure error) {
	s.rt.Lock()
	defer s.rt.Unlock()
	for _, entry := range entries {
		if failure == nil {
			for _, record := range entry.Records {
				s.apply(record)
			}
		}
		if entry.Done != nil {
			entry.Done(failure)
		}
	}
	if s.users.Unsaved() >= checkpointUsers {
		core.Signal(s.crowded)
	}
}

// apply is the only way in which lasting state changes, both while serving and in the replay after a restart.
func (s *state) apply(r *journal.Record) {
	s.rt.SetApplied(r.Seq)
	if s.claims.Voids(r) {
		return
	}
	switch {
	case r.Fix != nil:
		s.reports.Apply(r.Fix)
	case r.Registration != nil:
		s.registry.ApplyRegistration(r.Registration, r.Time)
	case r.Configured != nil:
		s.devconf.ApplyConfigured(r.Configured)
	case r.Subscribed != nil:
		s.subscriptions.ApplySubscribed(r.Subscribed)
	case r.Reserved != nil:
		s.subscriptions.ApplyReserved(r.Reserved)
	case r.Cancelled != nil:
		s.cancels.Apply(r.Cancelled)
	case r.Ended != "":
		s.subscriptions.ApplyEnded(r)
	case r.Membership != nil:
		s.groups.Apply(r.Membership, r.Time)
	case r.Dissolved != "":
		s.groups.ApplyDissolved(r.Dissolved)
	case r.Triggered != nil:
		s.triggers.Apply(r.Triggered, r.Seq)
	case r.Fetched != nil:
		s.history.ApplyFetched(r.Fetched, r.Time)
	case r.Offered != nil:
		s.history.ApplyOffered(r.Offered, r.Time)
	case r.PartnerTriggered != nil:
		s.partnerTriggers.Apply(r.PartnerTriggered)
	case r.Temporary != nil:
		s.devconf.ApplyTemporary(r.Temporary)
	case r.Logons != nil:
		s.registry.ApplyLogons(r.Logons)
	case r.Erased != nil:
		s.applyErased(r.Erased)
	case r.Claimed != nil:
		s.claims.Apply(r)
		s.cluster.Claimed(r.Under.Shard, r.Claimed.Node)
	case r.Delivered != nil && s.rt.Replicated() && !s.rt.Holds(r.Under.Shard):
		s.subscriptions.ApplyDelivered(r.Under.Shard, r.Delivered)
		s.triggers.ApplyDelivered(r.Under.Shard, r.Delivered)
	case r.Wanted != nil:
		s.groups.ApplyWanted(r.Wanted)
	}
	if r.Foreign {
		s.followUp(r)
	} else if r.Audit != nil && s.rt.Serving() {
		s.rt.LogAudit(r.Audit)
	}
}

// followUp does, for a shard's owner, what a request would have done had it come to this node.
func (s *state) followUp(r *journal.Record) {
	switch {
	case r.Subscribed != nil:
		s.subscriptions.FollowUp(r.Subscribed)
	case !s.rt.Holds(journal.CommonShard):
	case r.Registration != nil:
		s.rt.AfterAnswer(func() { s.devconf.Configure(s.rules.Load().Find(r.Registration.User)) })
	case r.Logons != nil:
		s.rt.AfterAnswer(func() { s.registry.Announce(r.Logons.Identity, false) })
	case r.Configured != nil:
		s.devconf.Configure(s.rules.Load().Find(r.Configured.User))
	}
}

func (s *state) applyErased(ids []sip.Identity) {
	for _, id := range ids {
		s.subscriptions.Erase(id)
		s.registry.Erase(id)
		s.streams.Erase(id)
		s.users.Erase(id)
	}
	for _, id := range ids {
		s.triggers.Erase(id)
		s.devconf.Erase(id)
		s.history.Erase(id)
	}
	s.forgetTrace()
}

// forgetTrace empties the console's last messages, which may show a user who has been erased.
func (s *state) forgetTrace() {
	if s.trace != nil {
		s.trace.Forget()
	}
}
