package lms

import (
	"errors"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/cluster"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// commit makes records last on behalf of a request. Once they are applied it calls answer, under the lock, so that no
// NOTIFY can go before the answer does. If they cannot be committed, the request gets 503.
func (s *Server) commit(c *call, answer func(), records ...*journal.Record) error {
	pinned := c.pinned.take()
	err := s.append(func(failure error) {
		defer s.unpin(pinned)
		if failure != nil {
			s.count(countUncommitted)
			c.Refuse(notCommitted(failure))
			return
		}
		answer()
	}, records...)
	if err != nil {
		s.unpin(pinned)
		return notCommitted(err)
	}
	return nil
}

func notCommitted(cause error) error {
	switch _, unavailable := errors.AsType[*cluster.Unavailable](cause); {
	case errors.Is(cause, journal.ErrClosed), errors.Is(cause, journal.ErrFull), unavailable:
		return sip.Overloaded(cause.Error())
	case errors.Is(cause, cluster.ErrTooLarge):
		return sip.Refuse(sip.StatusTooLarge, cause.Error())
	}
	return sip.Overloaded("the journal cannot commit")
}

func (s *Server) append(done func(error), records ...*journal.Record) error {
	now := time.Now()
	for _, record := range records {
		record.Time = now
	}
	return s.journal.Append(journal.Entry{Records: records, Done: done})
}

// await commits records, and returns once they and all before them are applied. The caller does not hold the lock.
func (s *Server) await(records ...*journal.Record) error {
	done := make(chan error, 1)
	if err := s.append(func(err error) { done <- err }, records...); err != nil {
		return err
	}
	return <-done
}

// note commits a record that nobody waits for, and whose loss a restart makes good.
func (s *Server) note(record *journal.Record) {
	if err := s.append(nil, record); err != nil && !errors.Is(err, journal.ErrClosed) {
		s.noisyLog.Warn().Err(err).Msg("a change was not recorded")
	}
}

func (s *Server) applyCommitted(entries []journal.Entry, failure error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, entry := range entries {
		if failure == nil {
			for _, record := range entry.Records {
				s.apply(record)
			}
		}
		if entry.Done != nil {
			entry.Done(failure)
		}
	}
	if len(s.unsaved.devices) >= checkpointUsers {
		signal(s.crowded)
	}
}

// apply is the only way in which lasting state changes, both while serving and in the replay after a restart.
func (s *Server) apply(r *journal.Record) {
	if s.applied = r.Seq; r.Under != nil && s.seats[r.Under.Seat].Term != r.Under.Term {
		return
	}
	switch {
	case r.Fix != nil:
		s.applyFix(r.Fix)
	case r.Registration != nil:
		s.applyRegistration(r.Registration, r.Time)
	case r.Configured != nil:
		s.applyConfigured(r.Configured)
	case r.Subscribed != nil:
		s.applySubscribed(r.Subscribed)
	case r.Reserved != nil:
		s.applyReserved(r.Reserved)
	case r.Cancelled != nil:
		s.applyCancelled(r.Cancelled)
	case r.Ended != "":
		s.applyEnded(r)
	case r.Membership != nil:
		s.applyMembership(r.Membership, r.Time)
	case r.Dissolved != "":
		s.applyDissolved(r.Dissolved)
	case r.Triggered != nil:
		s.applyTriggered(r.Triggered, r.Seq)
	case r.Fetched != nil:
		s.applyFetched(r.Fetched, r.Time)
	case r.Offered != nil:
		s.applyOffered(r.Offered, r.Time)
	case r.Exported != nil:
		s.applyExported(r.Exported)
	case r.Temporary != nil:
		s.applyTemporary(r.Temporary)
	case r.Logons != nil:
		s.applyLogons(r.Logons)
	case r.Erased != nil:
		s.applyErased(r.Erased)
	case r.Claimed != nil:
		s.applyClaimed(r.Under.Seat, journal.Holding{Node: r.Claimed.Node, Term: r.Seq})
	case r.Delivered != nil:
		s.applyDelivered(r.Under.Seat, r.Delivered)
	case r.Wanted != nil:
		s.applyWanted(r.Wanted)
	}
	if r.Foreign {
		s.followUp(r)
	} else if r.Audit != nil && s.serving {
		s.logAudit(r.Audit)
	}
}
