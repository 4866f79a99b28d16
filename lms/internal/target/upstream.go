package target

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// startUpstream subscribes to a group's dynamic data (TS 23.280 10.1.5.6.4.1), or to an alias's holders (10.13.10).
func (s *Memberships) startUpstream(g *membership) {
	g.epoch = cmp.Or(g.epoch, newEpoch())
	g.recorded = maps.Clone(g.members)
	g.untold = s.rt.Replicated()
	g.distrust = s.rt.AfterFunc(s.rt.Until(g.confirmed.Add(s.timeout)), func() { s.distrust(g) })
	s.connectUpstream(g)
}

func (g *membership) stopUpstream() {
	if g.stop != nil {
		g.stop()
		g.distrust.Stop()
		g.stop, g.distrust = nil, nil
	}
}

func (s *Memberships) connectUpstream(g *membership) {
	var ctx context.Context
	ctx, g.stop = context.WithCancel(s.rt.Context())
	owner, _ := s.rules.Load().OwnerOf(g.id)
	if owner == nil { // a reload has come since it was asked for
		s.setResult(g, xmlschema.ResultRefused)
		return
	}
	s.rt.Spawn(func() {
		var backoff sip.Backoff
		for {
			err := s.subscribeUpstream(ctx, g, owner)
			if ctx.Err() != nil || s.refusedUpstream(g, err) || !s.rt.Sleep(ctx, backoff.Next(err)) {
				return
			}
		}
	})
}

func (s *Memberships) subscribeUpstream(ctx context.Context, g *membership, owner *directory.Server) error {
	info := &xmlschema.Info{Service: owner.Service, RequestURI: xmlschema.URI(g.id), CallingUser: xmlschema.URI(s.rules.Load().Self)}
	filter := &xmlschema.Filter{Service: owner.Service, Data: xmlschema.GroupDataAffiliation}
	if g.kind == journal.KindAlias {
		filter.Data, filter.Tuple = 0, xmlschema.URI(g.id)
	}
	body, err := mcsip.Write(xmlschema.LMSToMCS, info, filter)
	if err != nil {
		return err
	}
	return s.endpoint.Subscribe(ctx, sip.Subscription{
		To:    owner.Way,
		URI:   string(owner.Identity),
		Event: "presence",
		Header: append(mcsip.HeaderFor(owner.Service, xmlschema.LMSToMCS, nil),
			sip.Field{Name: "Accept", Value: string(xmlschema.MediaTypePresence)}),
		Expires:      core.ForEver,
		RefreshEvery: s.timeout / 3,
		Body:         func() sip.Body { return body },
		OnNotify:     func(n sip.Notification) error { return s.takeMembers(ctx, g, owner.Service, n) },
		OnFailure:    func(err error) { s.doubt(g, err) },
	})
}

// takeMembers takes a notification of group dynamic data (10.1.5.6.4.2). It is answered once it has been applied.
func (s *Memberships) takeMembers(ctx context.Context, g *membership, service xmlschema.Service, n sip.Notification) error {
	if n.Pending || len(n.Body.Data) == 0 {
		return nil
	}
	members, err := membersIn(n.Body, g.id, g.kind, service)
	if err != nil {
		s.doubt(g, err)
		return err
	}
	done := make(chan error, 1)
	s.rt.Locked(func() {
		if ctx.Err() != nil { // it was dropped, and a replay would give these members to the membership that takes its place
			done <- nil
		} else if err := s.recordMembers(g, members, true, func(err error) { done <- err }); err != nil {
			done <- err
		}
	})
	if err := <-done; err != nil {
		return core.NotCommitted(err)
	}
	return nil
}

// membersIn takes the server's word for who is in, and so does not hold an "expires" against its own clock.
func membersIn(body sip.Body, id sip.Identity, kind journal.Kind, service xmlschema.Service) (core.Set[sip.Identity], error) {
	content, err := mcsip.Read(body, service)
	if err != nil {
		return nil, err
	}
	presence, ok := content.Flow.(*xmlschema.Presence)
	if !ok {
		return nil, sip.Refuse(sip.StatusBadRequest, "the NOTIFY holds no presence document")
	}
	if entity, _ := sip.ParseIdentity(string(presence.Entity)); entity != id {
		return nil, sip.Refuse(sip.StatusBadRequest, fmt.Sprintf("the presence document is not about %s", id))
	}
	members := core.Set[sip.Identity]{}
	add := func(uri xmlschema.URI, state, in xmlschema.MemberState) {
		// One entry that names nobody must not hide the rest.
		if user, err := sip.ParseIdentity(string(uri)); err == nil && user != id && (state == "" || state == in) {
			members[user] = true
		}
	}
	for _, tuple := range presence.Tuples {
		if kind == journal.KindGroup {
			for _, affiliation := range tuple.Affiliations {
				add(tuple.ID, affiliation.State, xmlschema.Affiliated)
			}
			continue
		}
		for _, activation := range tuple.Aliases {
			add(cmp.Or(activation.User, tuple.ID), activation.State, xmlschema.Activated)
		}
	}
	return members, nil
}

// doubt shows followers "pending". The members that were known go on counting until distrust.
func (s *Memberships) doubt(g *membership, cause error) {
	s.rt.Lock()
	defer s.rt.Unlock()
	if g.stop != nil && (g.result != xmlschema.ResultPending || !g.isSettled()) {
		s.rt.NoisyLog.Warn().Str(string(g.kind), string(g.id)).Err(cause).Msg("the MC service server gives no members")
		s.showDoubt(g)
	}
}

// showDoubt tells the other nodes too, by a record that confirms nothing.
func (s *Memberships) showDoubt(g *membership) {
	s.setResult(g, xmlschema.ResultPending)
	if s.rt.Replicated() {
		_ = s.recordMembers(g, g.recorded, false, nil) // the shard goes with a failure, and its next owner asks anew
	}
}

// distrust drops members of whom nothing has been heard for too long: they may have left.
func (s *Memberships) distrust(g *membership) {
	s.rt.Lock()
	defer s.rt.Unlock()
	if g.stop == nil || g.confirmed.IsZero() || g.result == xmlschema.ResultRefused {
		return
	}
	// A word that still waits for the disk counts, or the members that it confirms would be dropped right after it.
	if left := s.timeout - min(s.rt.Since(g.confirmed), s.rt.Since(g.heard)); left > 0 {
		g.distrust.Reset(left)
		return
	}
	if g.result == xmlschema.ResultOK {
		s.showDoubt(g)
	}
	if len(g.recorded) > 0 {
		s.rt.NoisyLog.Warn().Str(string(g.kind), string(g.id)).Msg("its members are too old to be trusted, and are dropped")
		if s.recordMembers(g, nil, false, nil) != nil {
			g.distrust.Reset(time.Second)
		}
	}
}

// refusedUpstream reports whether the server's answer is final. For a group that it has served, only a plain no is:
// a 404 may come from a proxy while the server restarts.
func (s *Memberships) refusedUpstream(g *membership, err error) bool {
	refusal, answered := errors.AsType[*sip.Refusal](err)
	var served bool
	s.rt.Locked(func() { served = !g.confirmed.IsZero() })
	if answered && served && refusal.Status != sip.StatusForbidden {
		s.doubt(g, err)
		return false
	}
	s.rt.Lock()
	defer s.rt.Unlock()
	if g.stop != nil {
		s.rt.NoisyLog.Warn().Str(string(g.kind), string(g.id)).Err(err).Msg("the MC service server refuses it")
		s.setResult(g, xmlschema.ResultRefused)
		s.rt.Note(&journal.Record{Dissolved: g.id, Under: s.rt.Under(journal.CommonShard)})
	}
	return true
}
