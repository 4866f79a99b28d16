package lms

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// stream is an operator's view of where people are. Like a subscription it has an audience and a backlog, but nothing
// of it is stored.
type stream struct {
	server   *Server
	audience *audience // nil is everyone
	wake     chan struct{}

	state    []sighting // what was the latest when it began
	backlog  backlog
	statuses map[xmlschema.URI]xmlschema.Result
	gone     set[sip.Identity]
}

func (o operator) Follow(ctx context.Context, filter web.Filter) (web.Stream, error) {
	s := o.Server
	st := &stream{server: s, wake: make(chan struct{}, 1), statuses: map[xmlschema.URI]xmlschema.Result{}, gone: set[sip.Identity]{}}
	var named xmlschema.Targets
	for _, id := range filter.Targets {
		named.Users = append(named.Users, xmlschema.TargetUser{ID: xmlschema.URI(id)})
	}
	self := &party{Party: policy.Party{IDs: []sip.Identity{s.config.Identity}, Server: true}}

	s.mu.Lock()
	defer s.mu.Unlock()
	d := s.authoriseNamed(self, policy.Subscribe, named)
	d.refuse(func(t journal.Target) bool { return t.Abroad }) // a partner's positions are not kept here
	if len(s.rosters)+len(d.allowed) > maxRosters {
		return nil, s.overloaded(countRosters, "the server follows as many groups and aliases as it can")
	}
	pinned := s.pin(d.allowed)
	defer s.unpin(pinned)
	s.mu.Unlock()
	pinned.await(ctx, s.rosterWait())
	s.mu.Lock()
	d.refuse(func(t journal.Target) bool { return t.HasRoster() && s.rosters[t.ID].result == xmlschema.ResultRefused })
	if len(d.refused) > 0 {
		return nil, sip.Refuse(sip.StatusNotFound, string(d.refused[0])+" is no user, group or alias of this system")
	}

	users := maps.Keys(s.users)
	if len(d.allowed) > 0 {
		st.audience = s.newAudience(self, policy.Subscribe, d.allowed, st)
		users = maps.Keys(st.audience.members)
		for r, target := range st.audience.rosters {
			st.standing(target, r.result)
		}
	}
	for id := range users {
		st.state = append(st.state, s.sightings(id)...)
	}
	s.streams[st] = true
	return st, nil
}

func (st *stream) shows(g sighting) bool {
	return st.audience == nil || st.audience.memberFor(g) != nil
}

func (st *stream) add(g sighting) {
	if st.shows(g) {
		st.backlog.add(item{sighting: g, live: true})
		signal(st.wake)
	}
}

// forget takes a user off the reader's map.
func (st *stream) forget(user sip.Identity) {
	other := func(g sighting) bool { return g.fix.User != user }
	st.backlog.purge(other)
	st.state = slices.DeleteFunc(st.state, func(g sighting) bool { return !other(g) })
	st.gone[user] = true
	signal(st.wake)
}

func (st *stream) Wake() <-chan struct{} { return st.wake }

func (st *stream) Take() (news web.News) {
	var state []sighting
	var items []item
	st.server.locked(func() {
		for target, result := range st.statuses {
			news.Statuses = append(news.Statuses, xmlschema.Status{Target: target, Result: result})
		}
		news.Gone, news.Skipped = slices.Collect(maps.Keys(st.gone)), st.backlog.skipped
		state, items, st.state, st.backlog = st.state, st.backlog.items, nil, backlog{}
		clear(st.statuses)
		clear(st.gone)
	})
	slices.SortStableFunc(state, func(a, b sighting) int { return cmp.Compare(a.fix.User, b.fix.User) })
	for _, it := range items {
		state = append(state, it.sighting)
	}
	for _, g := range state {
		news.Sightings = append(news.Sightings, web.Sighting{Fix: g.fix, Later: g.later, Late: g.late})
	}
	return news
}

func (st *stream) Close() {
	st.server.locked(func() {
		if delete(st.server.streams, st); st.audience != nil {
			st.audience.observer = nil
			st.audience.close()
		}
	})
}

func (st *stream) track(user *party, followed bool) {
	if !followed {
		st.forget(user.id())
	}
}

func (st *stream) changed(changes []change) {
	for _, c := range changes {
		if c.newcomer != nil {
			for _, g := range st.server.sightings(c.newcomer.id()) {
				st.add(g)
			}
		}
	}
}

func (st *stream) standing(target journal.Target, result xmlschema.Result) {
	st.statuses[target.Name()] = result
	signal(st.wake)
}

func (st *stream) dissolved(target journal.Target) { st.standing(target, xmlschema.ResultRefused) }

func (*stream) ours() bool { return true }

// restate brings the reader up to date with a state that has replaced the one with these users.
func (st *stream) restate(before iter.Seq[sip.Identity]) {
	s := st.server
	for id := range before {
		if s.users[id] == nil && (st.audience == nil || st.audience.members[id] != nil) {
			st.gone[id] = true
		}
	}
	st.state, st.backlog = nil, backlog{}
	for id := range s.users {
		st.state = append(st.state, slices.DeleteFunc(s.sightings(id), func(g sighting) bool { return !st.shows(g) })...)
	}
	signal(st.wake)
}

func (st *stream) reconsider() {
	if a := st.audience; a != nil {
		a.reconsider(a.requester)
		for _, target := range a.revoked {
			st.dissolved(target)
		}
		a.revoked = nil
	}
}
