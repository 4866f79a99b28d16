package lms

import (
	"context"
	"errors"
	"fmt"

	"github.com/mcxloc/mcxloc/lms/internal/cluster"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/node"
	"github.com/mcxloc/mcxloc/sip"
)

// openJournal decides between the two journals, and so between a node and a server that runs alone.
func (s *Server) openJournal() error {
	replica, err := s.store.Replica()
	switch {
	case err != nil:
		return err
	case s.config.Cluster != nil:
		return s.connect(replica)
	case replica.Partial:
		return fmt.Errorf("data folder %s: it holds only a part of a cluster's store", s.config.Data)
	case replica.Cluster != "":
		s.rt.Log.Warn().Msg("the store has left its cluster, and is now this server's own")
		if err := s.store.SetReplica(journal.Replica{}); err != nil {
			return err
		}
	}
	s.cluster = node.Alone()
	s.rt.Shards, s.rt.Journal = s.cluster, journal.NewLocal(s.store, s.applyCommitted)
	return nil
}

func (s *Server) connect(replica journal.Replica) error {
	if replica.Partial {
		if err := s.store.Clear(context.Background(), replica.Cluster); err != nil {
			return err
		}
	}
	n, log, err := node.Connect(s.rt, cluster.Options{
		Settings: *s.config.Cluster, Identity: s.config.Identity, Retention: s.config.Retention, Store: s.store,
		Log: s.rt.Log, Apply: s.applyCommitted,
	}, &s.claims, s.groups, host{s})
	if err != nil {
		return err
	}
	s.cluster, s.rt.Shards, s.rt.Journal = n, n, log
	return nil
}

// host is the server as its node sees it.
type host struct{ *Server }

// TakeUp is the same after a restart as after another node's death.
func (s host) TakeUp(shard journal.Shard) {
	if shard == journal.CommonShard {
		s.groups.Resume()
	}
	s.subscriptions.Resume(shard)
	s.triggers.Resume(shard)
	if shard == journal.CommonShard {
		for p := range s.rules.Load().Partners() {
			s.partnerTriggers.Start(p)
		}
		s.devconf.ConfigureAll()
	}
}

func (s host) StandDown(shard journal.Shard) {
	s.subscriptions.StandDown(shard)
	s.triggers.StandDown(shard)
	if shard == journal.CommonShard {
		s.groups.Stop()
		for p := range s.rules.Load().Partners() {
			s.partnerTriggers.Stop(p)
		}
		s.devconf.AbandonPushes()
	}
}

func (s host) Delivered(shard journal.Shard) *journal.Delivered {
	d := &journal.Delivered{}
	notified := s.subscriptions.NoteDelivered(shard, d)
	triggered := s.triggers.NoteDelivered(shard, d)
	if !notified && !triggered {
		return nil
	}
	return d
}

func (s host) Takes(packed []byte, sender sip.Identity, answer func(sip.Refusal)) bool {
	in, err := s.endpoint.Unpack(packed, answer)
	switch {
	case err != nil:
		return false
	case in.Method == sip.Notify:
		return s.endpoint.TakeNotify(in)
	}
	return router{&s.state}.takes(in, sender)
}

func (s host) Replace(fill func() error) error {
	s.maintenance.Lock()
	defer s.maintenance.Unlock()
	s.saving.Lock()
	defer s.saving.Unlock()
	failure := fill()

	s.rt.Lock()
	defer s.rt.Unlock()
	before := s.users.IDs()
	s.rt.SetServing(false)
	s.reset()
	err := s.restore()
	s.rt.SetServing(true)
	s.devconf.ResumeTemporaries()
	s.groups.Tidy()
	s.streams.Restate(before)
	s.forgetTrace()
	return errors.Join(failure, err)
}

func (s host) RoomToErase() error { return s.roomToErase() }

func (s host) ErasePending() error {
	s.maintenance.Lock()
	defer s.maintenance.Unlock()
	var applied journal.Seq
	s.rt.Locked(func() { applied = s.rt.Applied() })
	pending, err := s.store.Erasures()
	for _, e := range pending {
		if err == nil && e.Seq <= applied {
			if err = s.roomToErase(); err == nil {
				_, err = s.scrub(e)
			}
		}
	}
	return err
}
