package lms

import (
	"bytes"
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

var emergencySigns = [][]byte{[]byte(`"Emergency"`), []byte(`'Emergency'`), []byte("emergency-ind"), []byte("alert-ind"), []byte("imminentperil-ind")}

// urgent reports whether a request is among the last to be refused: an emergency, and what keeps the way open for one.
// It reads no XML, because it is asked when there is no time for that.
func urgent(in *sip.Incoming) bool {
	return in.Method == sip.Options || in.Method == sip.Subscribe && in.DialogID() != "" ||
		in.Method == sip.Message && slices.ContainsFunc(emergencySigns, func(sign []byte) bool { return bytes.Contains(in.Body.Data, sign) })
}

// burst is how long a sender's unused allowance is kept.
const burst = 10 * time.Second

// account is one sender's allowance. Urgent requests have their own, which the rest cannot use up.
type account struct {
	sender sip.Identity
	urgent bool
}

// admit holds a sender to its rate. It needs the lock.
func (s *Server) admit(c *call) error {
	rate, key := c.rules.limits.Rate, "rate"
	if !c.sender.isUser() {
		rate, key = c.rules.limits.ServerRate, "server-rate"
	}
	if rate == 0 {
		return nil
	}
	now := time.Now()
	spend := func(from account) bool {
		// An account is the time up to which the allowance is spent.
		spent := s.accounts[from]
		if spent.Before(now) {
			spent = now
		}
		if spent = spent.Add(time.Second / time.Duration(rate)); spent.Sub(now) > burst {
			return false
		}
		s.accounts[from] = spent
		return true
	}
	if spend(account{sender: c.identity}) || urgent(c.Incoming) && spend(account{c.identity, true}) {
		return nil
	}
	return s.throttled(countRate, "the sender is above its "+key+" limit")
}

// closeAccounts forgets the senders who have their whole allowance again.
func (s *Server) closeAccounts() {
	now := time.Now()
	maps.DeleteFunc(s.accounts, func(_ account, spent time.Time) bool { return spent.Before(now) })
}

// diskReserve is the free space that is kept for urgent requests, and for the store's own flushes.
const diskReserve = 64 << 20

// watchDisk stops ordinary writes before the disk is full, because a write that fails stops the store until a restart.
func (s *Server) watchDisk() {
	free, known := s.store.Free()
	if low := known && free < diskReserve; s.diskLow.Swap(low) == low {
		return
	} else if low {
		s.log.Error().Uint64("free", free).Msg("the disk is nearly full: only emergencies are taken")
	} else {
		s.log.Info().Uint64("free", free).Msg("the disk has room again")
	}
}

var errStopping = sip.Overloaded(journal.ErrClosed.Error())

// checkOpen refuses what a server that is short of disk or is stopping no longer takes.
func (s *Server) checkOpen(c *call) error {
	switch id, _ := answerID(c.Flow); {
	case !s.diskLow.Load() && !s.draining.Load(), urgent(c.Incoming):
		return nil
	case c.rules.isThirdParty(c.Incoming): // the core does not repeat it, and the radio may have changed hands
		return nil
	case s.diskLow.Load() && !s.draining.Load() && (c.Method == sip.Register || c.Method == sip.Publish):
		return nil // whoever has no log-on cannot send an emergency
	case s.diskLow.Load():
		s.locked(func() { s.count(countDiskLow) })
		return sip.Overloaded("the disk is nearly full")
	case id == "": // an answer lets a request that is under way finish
		return errStopping
	}
	return nil
}
