package lms

import (
	"fmt"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// restore loads the checkpoint and replays the log after it.
func (s *state) restore() error {
	saved, err := s.store.Load()
	if err == nil {
		err = s.restoreFrom(saved)
	}
	if err != nil {
		return fmt.Errorf("load the store: %w", err)
	}
	return s.store.Records(saved.Applied, func(record *journal.Record) error {
		s.apply(record)
		return nil
	})
}

func (s *state) restoreFrom(saved *journal.Checkpoint) error {
	s.rt.SetApplied(saved.Applied)
	s.claims.Restore(saved)
	s.users.Restore(saved)
	s.registry.Restore(saved)
	s.groups.Restore(saved)
	if err := s.triggers.Restore(saved); err != nil {
		return err
	}
	s.devconf.Restore(saved)
	return s.subscriptions.Restore(saved, s.store.Fix)
}

// reset forgets all that follows from records.
func (s *state) reset() {
	s.subscriptions.Reset()
	s.triggers.Reset()
	s.devconf.Reset()
	s.groups.Reset()
	empty := journal.NewCheckpoint(0)
	s.rt.SetApplied(0)
	s.claims.Restore(empty)
	s.users.Restore(empty)
	s.registry.Restore(empty)
}

// takeChanges copies what will change again, because the checkpoint is encoded without the lock.
func (s *state) takeChanges() *journal.Checkpoint {
	s.rt.Lock()
	defer s.rt.Unlock()
	c := journal.NewCheckpoint(s.rt.Applied())
	s.claims.Save(c)
	s.users.Save(c)
	s.registry.Save(c)
	s.groups.Save(c)
	s.triggers.Save(c)
	s.devconf.Save(c)
	s.subscriptions.Save(c)
	return c
}

// checkpoint saves what has changed, and returns the last record that it covers.
func (s *Server) checkpoint() (journal.Seq, error) {
	s.saving.Lock() // an older one must not overwrite a newer
	defer s.saving.Unlock()
	c := s.takeChanges()
	return c.Applied, s.store.Save(c)
}
