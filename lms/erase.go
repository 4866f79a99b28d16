package lms

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// actionErase is an erasure, as the audit record names it.
const actionErase journal.Action = "erase"

// Erase removes a user's fixes, devices, registrations, log-ons, subscriptions and triggers from the server and from its
// files, and returns how many fixes that was. Audit entries stay. It reads the whole log, while the server goes on.
func (s *Server) Erase(user sip.Identity) (fixes int, err error) {
	seq, fixes, err := s.eraseHere(user)
	if err == nil && s.node != nil {
		err = s.eraseElsewhere(seq)
	}
	return fixes, err
}

func (s *Server) eraseHere(user sip.Identity) (seq journal.Seq, fixes int, err error) {
	s.maintenance.Lock()
	defer s.maintenance.Unlock()
	if err := s.await(); err != nil { // the store may be closed
		return 0, 0, err
	}
	if err := s.roomToErase(); err != nil {
		return 0, 0, err
	}
	ids := []sip.Identity{user}
	s.locked(func() {
		if p := s.directory.listed[user]; p != nil { // under any of them data may have been stored
			ids = p.IDs
		}
	})
	record := &journal.Record{
		Erased: ids,
		Audit:  &journal.Audit{Requester: s.config.Identity, Action: actionErase, Allowed: []xmlschema.URI{xmlschema.URI(user)}},
	}
	if err := s.await(record); err != nil {
		return 0, 0, err
	}
	fixes, err = s.scrub(journal.Erasure{Seq: record.Seq, User: ids})
	return record.Seq, fixes, err
}

// scrub carries out an erasure that has been applied. It needs the lock on maintenance.
func (s *Server) scrub(e journal.Erasure) (fixes int, err error) {
	// The records can go once a checkpoint has made their replay needless.
	if _, err := s.checkpoint(); err != nil {
		return 0, err
	}
	if fixes, err = s.store.Erase(s.ctx, e.User, e.Seq); err != nil {
		return fixes, err
	}
	return fixes, s.store.Erased(e)
}

// roomToErase demands room for a second copy of the store. On a full disk the rewrite would hold up every change.
func (s *Server) roomToErase() error {
	needed := s.store.Size() + diskReserve
	if free, known := s.store.Free(); known && free < needed {
		return fmt.Errorf("an erasure needs %d MiB of free disk, and there are %d", needed>>20+1, free>>20)
	}
	return nil
}

// Erase is [Server.Erase] for a server that is not running. It opens no socket.
func Erase(config Config, user sip.Identity, log zerolog.Logger) (fixes int, err error) {
	if config.Cluster != nil {
		return 0, errors.New("in a cluster a user is erased through a node that is running")
	}
	s, err := newServer(config, log)
	if err != nil {
		return 0, err
	}
	if err := s.open(journal.Options{Log: log, Existing: true}); err != nil {
		return 0, err
	}
	fixes, err = s.Erase(user)
	s.journal.Close()
	s.stop()
	return fixes, errors.Join(err, s.store.Close())
}

// Backup writes a copy of the store, as of one moment, to a folder that must not exist yet.
func (s *Server) Backup(folder string) error {
	s.maintenance.Lock()
	defer s.maintenance.Unlock()
	if err := s.await(); err != nil { // the store may be closed
		return err
	}
	return s.store.Backup(folder)
}

func (s *Server) applyErased(ids []sip.Identity) {
	theirs := func(id sip.Identity) bool { return slices.Contains(ids, id) }
	for _, id := range ids {
		for sub := range s.byOwner[id] {
			s.endSubscription(sub, sip.ReasonRejected)
		}
		for identity := range s.logonsOf[id] {
			s.setLogons(identity, s.logons[identity].without(func(l journal.Logon) bool { return theirs(l.User) }))
		}
		for sub := range s.watchers[id] {
			sub.backlog.purge(func(g sighting) bool { return g.fix.User != id })
			s.unsaved.backlogs[sub] = true
		}
		for st := range s.streams {
			st.forget(id)
		}
		delete(s.users, id)
		s.unsaved.devices[id], s.unsaved.contacts[id] = &user{}, true
	}
	if s.web != nil {
		s.web.Trace.Forget()
	}
	for key, o := range s.orders {
		if theirs(o.Owner) {
			s.removeOrder(key)
		}
	}
	for _, c := range s.couriers {
		c.parcels = slices.DeleteFunc(c.parcels, func(p parcel) bool { return theirs(p.fix.User) })
	}
	if s.node != nil {
		for seat, parcels := range s.node.parcels {
			s.node.parcels[seat] = slices.DeleteFunc(parcels, func(p parcel) bool { return theirs(p.fix.User) })
		}
	}
	for key, t := range s.temporaries {
		if theirs(key.user) {
			t.stopTimer()
			delete(s.temporaries, key)
			s.unsaved.temporaries[key] = true
		}
	}
	for _, t := range s.histories.transfers {
		if theirs(t.member.id()) {
			t.stop()
		}
	}
}
