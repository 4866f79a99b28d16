package lms

import (
	"errors"
	"fmt"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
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
	if err == nil {
		err = s.cluster.EraseElsewhere(seq)
	}
	return fixes, err
}

func (s *Server) eraseHere(user sip.Identity) (seq journal.Seq, fixes int, err error) {
	s.maintenance.Lock()
	defer s.maintenance.Unlock()
	if err := s.rt.Await(); err != nil { // the store may be closed
		return 0, 0, err
	}
	if err := s.roomToErase(); err != nil {
		return 0, 0, err
	}
	ids := []sip.Identity{user}
	s.rt.Locked(func() {
		if p := s.rules.Load().Listed(user); p != nil { // under any of them data may have been stored
			ids = p.IDs
		}
	})
	record := &journal.Record{
		Erased: ids,
		Audit:  &journal.Audit{Requester: s.config.Identity, Action: actionErase, Allowed: []xmlschema.URI{xmlschema.URI(user)}},
	}
	if err := s.rt.Await(record); err != nil {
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
	if fixes, err = s.store.Erase(s.rt.Context(), e.User, e.Seq); err != nil {
		return fixes, err
	}
	return fixes, s.store.Erased(e)
}

// roomToErase demands room for a second copy of the store. On a full disk the rewrite would hold up every change.
func (s *Server) roomToErase() error {
	needed := s.store.Size() + inbound.DiskReserve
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
	s, loaded, err := newServer(config, log, core.SystemClock{})
	if err != nil {
		return 0, err
	}
	if err := s.open(journal.Options{Log: log, Existing: true}, loaded.byDefault); err != nil {
		return 0, err
	}
	fixes, err = s.Erase(user)
	s.rt.Journal.Close()
	s.rt.Stop()
	return fixes, errors.Join(err, s.store.Close())
}

// Backup writes a copy of the store, as of one moment, to a folder that must not exist yet.
func (s *Server) Backup(folder string) error {
	s.maintenance.Lock()
	defer s.maintenance.Unlock()
	if err := s.rt.Await(); err != nil { // the store may be closed
		return err
	}
	return s.store.Backup(folder)
}
