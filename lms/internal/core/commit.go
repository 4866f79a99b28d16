package core

import (
	"errors"

	"github.com/mcxloc/mcxloc/lms/internal/cluster"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// NotCommitted is the refusal for a request whose records could not be committed.
func NotCommitted(cause error) error {
	switch _, unavailable := errors.AsType[*cluster.Unavailable](cause); {
	case errors.Is(cause, journal.ErrClosed), errors.Is(cause, journal.ErrFull), unavailable:
		return sip.Overloaded(cause.Error())
	case errors.Is(cause, cluster.ErrTooLarge):
		return sip.Refuse(sip.StatusTooLarge, cause.Error())
	}
	return sip.Overloaded("the journal cannot commit")
}

// Append commits records without waiting, and needs no lock. Unless it fails, done is called under the lock once they
// are applied or have failed.
func (s *Runtime) Append(done func(error), records ...*journal.Record) error {
	now := s.Now()
	for _, record := range records {
		record.Time = now
	}
	return s.Journal.Append(journal.Entry{Records: records, Done: done})
}

// Await commits records, and returns once they and all before them are applied. The caller does not hold the lock.
func (s *Runtime) Await(records ...*journal.Record) error {
	done := make(chan error, 1)
	if err := s.Append(func(err error) { done <- err }, records...); err != nil {
		return err
	}
	return <-done
}

// Note commits a record that nobody waits for, and whose loss a restart makes good.
func (s *Runtime) Note(record *journal.Record) {
	if err := s.Append(nil, record); err != nil && !errors.Is(err, journal.ErrClosed) {
		s.NoisyLog.Warn().Err(err).Msg("a change was not recorded")
	}
}

// Applied returns the last record that has been applied.
func (s *Runtime) Applied() journal.Seq { return s.applied }

// SetApplied is called as a record is applied, or a checkpoint loaded.
func (s *Runtime) SetApplied(seq journal.Seq) { s.applied = seq }
