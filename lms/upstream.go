package lms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// forEver is the only expiry that TS 24.379 allows in a subscription to presence.
const forEver = math.MaxUint32 * time.Second

// startUpstream subscribes to a group's dynamic data (TS 23.280 10.1.5.6.4.1), or to an alias's holders (10.13.10).
func (s *Server) startUpstream(r *roster) {
	r.epoch, r.recorded, r.untold = cmp.Or(r.epoch, newEpoch()), maps.Clone(r.members), s.node != nil
	r.distrust = time.AfterFunc(time.Until(r.confirmed.Add(s.config.MembershipTimeout)), func() { s.distrust(r) })
	s.connectUpstream(r)
}

func (r *roster) stopUpstream() {
	if r.stop != nil {
		r.stop()
		r.distrust.Stop()
		r.stop, r.distrust = nil, nil
	}
}

func (s *Server) connectUpstream(r *roster) {
	var ctx context.Context
	ctx, r.stop = context.WithCancel(s.ctx)
	owner, _ := s.directory.ownerOf(r.id)
	if owner == nil { // a reload has come since it was asked for
		s.setResult(r, xmlschema.ResultRefused)
		return
	}
	s.spawn(func() {
		var backoff sip.Backoff
		for {
			err := s.subscribeUpstream(ctx, r, owner)
			if ctx.Err() != nil || s.refusedUpstream(r, err) || !backoff.Wait(ctx, err) {
				return
			}
		}
	})
}

func (s *Server) subscribeUpstream(ctx context.Context, r *roster, owner *MCServer) error {
	info := &xmlschema.Info{Service: owner.Service, RequestURI: xmlschema.URI(r.id), CallingUser: xmlschema.URI(s.config.Identity)}
	filter := &xmlschema.Filter{Service: owner.Service, Data: xmlschema.GroupDataAffiliation}
	if r.kind == journal.KindAlias {
		filter.Data, filter.Tuple = 0, xmlschema.URI(r.id)
	}
	body, err := mcsip.Write(xmlschema.LMSToMCS, info, filter)
	if err != nil {
		return err
	}
	return s.endpoint.Subscribe(ctx, sip.Subscription{
		To:    s.config.wayTo(owner.Address, owner.Certificate),
		URI:   string(owner.Identity),
		Event: "presence",
		Header: append(mcsip.HeaderFor(owner.Service, xmlschema.LMSToMCS, nil),
			sip.Field{Name: "Accept", Value: string(xmlschema.MediaTypePresence)}),
		Expires:      forEver,
		RefreshEvery: s.config.MembershipTimeout / 3,
		Body:         func() sip.Body { return body },
		OnNotify:     func(n sip.Notification) error { return s.takeMembers(ctx, r, owner.Service, n) },
		OnFailure:    func(err error) { s.doubt(r, err) },
	})
}

// takeMembers takes a notification of group dynamic data (10.1.5.6.4.2). It is answered once it has been applied.
func (s *Server) takeMembers(ctx context.Context, r *roster, service xmlschema.Service, n sip.Notification) error {
	if n.Pending || len(n.Body.Data) == 0 {
		return nil
	}
	members, err := membersIn(n.Body, r.id, r.kind, service)
	if err != nil {
		s.doubt(r, err)
		return err
	}
	done := make(chan error, 1)
	s.locked(func() {
		if ctx.Err() != nil { // it was dropped, and a replay would give these members to the roster that takes its place
			done <- nil
		} else if err := s.recordMembers(r, members, true, func(err error) { done <- err }); err != nil {
			done <- err
		}
	})
	if err := <-done; err != nil {
		return notCommitted(err)
	}
	return nil
}

// membersIn takes the server's word for who is in, and so does not hold an "expires" against its own clock.
func membersIn(body sip.Body, id sip.Identity, kind journal.Kind, service xmlschema.Service) (set[sip.Identity], error) {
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
	members := set[sip.Identity]{}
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
func (s *Server) doubt(r *roster, cause error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r.stop != nil && (r.result != xmlschema.ResultPending || !r.isSettled()) {
		s.noisyLog.Warn().Str(string(r.kind), string(r.id)).Err(cause).Msg("the MC service server gives no members")
		s.showDoubt(r)
	}
}

// showDoubt tells the other nodes too, by a record that confirms nothing.
func (s *Server) showDoubt(r *roster) {
	if s.setResult(r, xmlschema.ResultPending); s.node != nil {
		_ = s.recordMembers(r, r.recorded, false, nil) // the seat goes with a failure, and its next holder asks anew
	}
}

// distrust drops members of whom nothing has been heard for too long: they may have left.
func (s *Server) distrust(r *roster) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r.stop == nil || r.confirmed.IsZero() || r.result == xmlschema.ResultRefused {
		return
	}
	// A word that still waits for the disk counts, or the members that it confirms would be dropped right after it.
	if left := s.config.MembershipTimeout - min(time.Since(r.confirmed), time.Since(r.heard)); left > 0 {
		r.distrust.Reset(left)
		return
	}
	if r.result == xmlschema.ResultOK {
		s.showDoubt(r)
	}
	if len(r.recorded) > 0 {
		s.noisyLog.Warn().Str(string(r.kind), string(r.id)).Msg("its members are too old to be trusted, and are dropped")
		if s.recordMembers(r, nil, false, nil) != nil {
			r.distrust.Reset(time.Second)
		}
	}
}

// refusedUpstream reports whether the server's answer is final. For a group that it has served, only a plain no is:
// a 404 may come from a proxy while the server restarts.
func (s *Server) refusedUpstream(r *roster, err error) bool {
	refusal, answered := errors.AsType[*sip.Refusal](err)
	var served bool
	s.locked(func() { served = !r.confirmed.IsZero() })
	if answered && served && refusal.Status != sip.StatusForbidden {
		s.doubt(r, err)
		return false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if r.stop != nil {
		s.noisyLog.Warn().Str(string(r.kind), string(r.id)).Err(err).Msg("the MC service server refuses it")
		s.setResult(r, xmlschema.ResultRefused)
		s.note(&journal.Record{Dissolved: r.id, Under: s.under(journal.CommonSeat)})
	}
	return true
}
