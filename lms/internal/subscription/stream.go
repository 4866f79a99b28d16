package subscription

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Streams holds the operator's streams.
type Streams struct {
	rt      *core.Runtime
	rules   *directory.InForce
	users   *fixes.Table
	targets *target.Resolver
	groups  *target.Memberships

	open core.Set[*stream]
}

// NewStreams returns Streams of which none is open.
func NewStreams(
	rt *core.Runtime, rules *directory.InForce, users *fixes.Table, targets *target.Resolver,
	groups *target.Memberships,
) *Streams {
	return &Streams{
		rt: rt, rules: rules, users: users, targets: targets, groups: groups,
		open: core.Set[*stream]{},
	}
}

// Follow starts a stream of some users, groups and aliases, or with none of everyone. It takes the lock.
func (s *Streams) Follow(ctx context.Context, targets []sip.Identity) (web.Stream, error) {
	st := &stream{svc: s, wake: make(chan struct{}, 1), statuses: map[xmlschema.URI]xmlschema.Result{}, gone: core.Set[sip.Identity]{}}
	var named xmlschema.Targets
	for _, id := range targets {
		named.Users = append(named.Users, xmlschema.TargetUser{ID: xmlschema.URI(id)})
	}
	self := &directory.Party{Party: policy.Party{IDs: []sip.Identity{s.rules.Load().Self}, Server: true}}

	s.rt.Lock()
	defer s.rt.Unlock()
	d := s.targets.Decide(self, policy.Subscribe, named)
	d.Refuse(func(t journal.Target) bool { return t.AtPartner }) // a partner's positions are not kept here
	pinned, err := s.groups.AwaitKnown(ctx, d)
	if err != nil {
		return nil, err
	}
	defer s.groups.Unpin(pinned)
	if len(d.Refused) > 0 {
		return nil, sip.Refuse(sip.StatusNotFound, string(d.Refused[0])+" is no user, group or alias of this system")
	}
	users := s.users.IDs()
	if len(d.Allowed) > 0 {
		st.set = s.targets.NewPassingSet(self, policy.Subscribe, d.Allowed, st)
		users = st.set.IDs()
		for _, t := range st.set.Allowed() {
			if t.HasMembers() {
				st.Standing(t, st.set.StandingOf(t))
			}
		}
	}
	for id := range users {
		st.state = append(st.state, s.users.Latest(id)...)
	}
	s.open[st] = true
	return st, nil
}

// Notify gives the streams a live report. If it is the device's latest they get the device's whole state, since a cell
// alone must not take the position off the map.
func (s *Streams) Notify(out fixes.Outgoing, device *journal.Device) {
	for st := range s.open {
		if !out.Late {
			out, _ = fixes.LatestOf(device)
		}
		st.add(out)
	}
}

// Erase takes a user off every stream.
func (s *Streams) Erase(user sip.Identity) {
	for st := range s.open {
		st.forget(user)
	}
}

// Reconsider holds every stream against rules that a reload has brought.
func (s *Streams) Reconsider() {
	for st := range s.open {
		st.reconsider()
		core.Signal(st.wake) // so that its reader checks its token
	}
}

// Reassociate has the streams that name a user by an identity follow whom that stands for now.
func (s *Streams) Reassociate(user, id sip.Identity) {
	for st := range s.open {
		if st.set != nil && st.set.Names(user, id) {
			st.reconsider()
		}
	}
}

// Restate brings the readers up to date with a state that has replaced the one with these users.
func (s *Streams) Restate(before iter.Seq[sip.Identity]) {
	for st := range s.open {
		st.restate(before)
	}
}

// stream is an operator's view of where people are. Like a subscription it has a target set and a backlog, but nothing
// of it is stored.
type stream struct {
	svc  *Streams
	set  *target.Set // nil is everyone
	wake chan struct{}

	state    []fixes.Outgoing // what was the latest when it began
	backlog  backlog
	statuses map[xmlschema.URI]xmlschema.Result
	gone     core.Set[sip.Identity]
}

func (st *stream) shows(out fixes.Outgoing) bool {
	return st.set == nil || st.set.MemberFor(out) != nil
}

func (st *stream) add(out fixes.Outgoing) {
	if st.shows(out) {
		st.backlog.add(item{Outgoing: out, live: true})
		core.Signal(st.wake)
	}
}

// forget takes a user off the reader's map.
func (st *stream) forget(user sip.Identity) {
	other := func(out fixes.Outgoing) bool { return out.Fix.User != user }
	st.backlog.purge(other)
	st.state = slices.DeleteFunc(st.state, func(out fixes.Outgoing) bool { return !other(out) })
	st.gone[user] = true
	core.Signal(st.wake)
}

func (st *stream) Wake() <-chan struct{} { return st.wake }

func (st *stream) Take() (news web.News) {
	var state []fixes.Outgoing
	var items []item
	st.svc.rt.Locked(func() {
		for target, result := range st.statuses {
			news.Statuses = append(news.Statuses, xmlschema.Status{Target: target, Result: result})
		}
		news.Gone, news.Skipped = slices.Collect(maps.Keys(st.gone)), st.backlog.skipped
		state = st.state
		items = st.backlog.items
		st.state = nil
		st.backlog = backlog{}
		clear(st.statuses)
		clear(st.gone)
	})
	slices.SortStableFunc(state, func(a, b fixes.Outgoing) int { return cmp.Compare(a.Fix.User, b.Fix.User) })
	for _, it := range items {
		state = append(state, it.Outgoing)
	}
	for _, out := range state {
		news.Fixes = append(news.Fixes, web.Outgoing{Fix: out.Fix, Later: out.Later, Late: out.Late})
	}
	return news
}

func (st *stream) Close() {
	st.svc.rt.Locked(func() {
		delete(st.svc.open, st)
		if st.set != nil {
			st.set.Abandon()
		}
	})
}

func (st *stream) Track(user *directory.Party, followed bool) {
	if !followed {
		st.forget(user.ID())
	}
}

func (st *stream) Changed(changes []target.Change) {
	for _, c := range changes {
		if c.Newcomer != nil {
			for _, out := range st.svc.users.Latest(c.Newcomer.ID()) {
				st.add(out)
			}
		}
	}
}

func (st *stream) Standing(target journal.Target, result xmlschema.Result) {
	st.statuses[target.Name()] = result
	core.Signal(st.wake)
}

func (st *stream) Dissolved(target journal.Target) { st.Standing(target, xmlschema.ResultRefused) }

func (*stream) Ours() bool { return true }

// restate brings the reader up to date with a state that has replaced the one with these users.
func (st *stream) restate(before iter.Seq[sip.Identity]) {
	s := st.svc
	for id := range before {
		if !s.users.Has(id) && (st.set == nil || st.set.Member(id) != nil) {
			st.gone[id] = true
		}
	}
	st.state, st.backlog = nil, backlog{}
	for id := range s.users.IDs() {
		st.state = append(st.state, slices.DeleteFunc(s.users.Latest(id), func(out fixes.Outgoing) bool { return !st.shows(out) })...)
	}
	core.Signal(st.wake)
}

func (st *stream) reconsider() {
	if set := st.set; set != nil {
		set.Reconsider(set.Requester())
		for _, target := range set.TakeRevoked() {
			st.Dissolved(target)
		}
	}
}
