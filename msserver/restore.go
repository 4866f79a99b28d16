package msserver

import (
	"cmp"
)

// restore loads the state, drops what has expired or the configuration no longer allows, and returns the
// subscriptions to resume.
func (s *Server) restore() ([]*subscription, error) {
	publications, publicationsErr := load[publication](s.store, tablePublications)
	groups, groupsErr := load[groupState](s.store, tableGroupStates)
	subscriptions, subscriptionsErr := load[subscription](s.store, tableSubscriptions)
	if err := cmp.Or(publicationsErr, groupsErr, subscriptionsErr); err != nil {
		return nil, err
	}
	for _, p := range publications {
		s.restorePublication(p)
	}
	for _, g := range groups {
		s.draft.setGroup(*g)
		s.settled.setGroup(*g)
	}
	s.dropRevoked()
	b, err := s.flush()
	if err != nil {
		return nil, err
	}
	s.settle(b)
	s.log.Info().Int("publications", len(s.settled.byTag)).Int("subscriptions", len(subscriptions)).
		Int("changed", len(b.writes)).Msg("state restored")
	return subscriptions, nil
}

func (s *Server) restorePublication(p *publication) {
	s.draft.apply(change{publication: p})
	s.settled.apply(change{publication: p})
	s.expectExpiry(p.Expires)
	for _, e := range p.Entries {
		s.lastRank = max(s.lastRank, e.Rank)
	}
}

// trimHolders applies a lowered max-holders. The oldest stay, as they would have under that limit.
func (s *Server) trimHolders() {
	for what, users := range s.draft.users {
		if alias, _ := s.directory.alias(what.id); what.kind == ofAliases && alias.MaxHolders > 0 && len(users) > alias.MaxHolders {
			for _, user := range s.draft.holders(what.id)[alias.MaxHolders:] {
				s.deactivate(user, what.id)
			}
		}
	}
}

// resume goes on in a stored dialog. One that is no longer allowed stays stored until its subscriber has been told.
func (s *Server) resume(stored subscription) {
	reason := s.directory.revocation(stored)
	f := s.addFeed(stored)
	f.stored = true
	f.ending.Store(reason != "")
	f.start(stored.Dialog, stored.Terms)
	if reason != "" {
		f.notifier.End(reason)
	}
}
