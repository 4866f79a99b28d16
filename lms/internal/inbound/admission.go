package inbound

import (
	"bytes"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Admission refuses what is above a sender's rate, and what a server that is short of disk or is stopping cannot take.
type Admission struct {
	rt    *core.Runtime
	store *journal.Store

	draining, diskLow atomic.Bool
	accounts          map[account]time.Time // the time up to which each allowance is spent
}

// NewAdmission returns an Admission under which every sender has its whole allowance.
func NewAdmission(rt *core.Runtime, store *journal.Store) *Admission {
	return &Admission{
		rt: rt, store: store,
		accounts: map[account]time.Time{},
	}
}

var emergencySigns = [][]byte{[]byte(`"Emergency"`), []byte(`'Emergency'`), []byte("emergency-ind"), []byte("alert-ind"), []byte("imminentperil-ind")}

// Urgent reports whether a request is among the last to be refused: an emergency, and what keeps the way open for one.
// It reads no XML, because it is asked when there is no time for that.
func Urgent(in *sip.Incoming) bool {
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

// Admit holds a sender to its rate. It needs the lock.
func (s *Admission) Admit(req *Request) error {
	rate, key := req.Rules.Limits.Rate, "rate"
	if !req.Party.IsUser() {
		rate, key = req.Rules.Limits.ServerRate, "server-rate"
	}
	if rate == 0 {
		return nil
	}
	now := s.rt.Now()
	spend := func(from account) bool {
		spent := s.accounts[from]
		if spent.Before(now) {
			spent = now
		}
		spent = spent.Add(time.Second / time.Duration(rate))
		if spent.Sub(now) > burst {
			return false
		}
		s.accounts[from] = spent
		return true
	}
	if spend(account{sender: req.Identity}) || Urgent(req.Incoming) && spend(account{req.Identity, true}) {
		return nil
	}
	return s.rt.Throttled(core.CountRate, "the sender is above its "+key+" limit")
}

// CloseAccounts forgets the senders who have their whole allowance again.
func (s *Admission) CloseAccounts() {
	now := s.rt.Now()
	maps.DeleteFunc(s.accounts, func(_ account, spent time.Time) bool { return spent.Before(now) })
}

// DiskReserve is the free space that is kept for urgent requests, and for the store's own flushes.
const DiskReserve = 64 << 20

// WatchDisk stops ordinary writes before the disk is full, because a write that fails stops the store until a restart.
func (s *Admission) WatchDisk() {
	free, known := s.store.Free()
	low := known && free < DiskReserve
	was := s.diskLow.Swap(low)
	if low && !was {
		s.rt.Log.Error().Uint64("free", free).Msg("the disk is nearly full: only emergencies are taken")
	} else if was && !low {
		s.rt.Log.Info().Uint64("free", free).Msg("the disk has room again")
	}
}

// ErrStopping is the refusal of a server that drains.
var ErrStopping = sip.Overloaded(journal.ErrClosed.Error())

// CheckOpen refuses what a server that is short of disk or is stopping no longer takes.
func (s *Admission) CheckOpen(req *Request) error {
	switch id, _ := AnswerID(req.Flow); {
	case !s.diskLow.Load() && !s.draining.Load(), Urgent(req.Incoming):
		return nil
	case req.Rules.IsThirdParty(req.Incoming): // the core does not repeat it, and the radio may have changed hands
		return nil
	case s.diskLow.Load() && !s.draining.Load() && (req.Method == sip.Register || req.Method == sip.Publish):
		return nil // whoever has no log-on cannot send an emergency
	case s.diskLow.Load():
		s.rt.Locked(func() { s.rt.Count(core.CountDiskLow) })
		return sip.Overloaded("the disk is nearly full")
	case id == "": // an answer lets a request that is under way finish
		return ErrStopping
	}
	return nil
}

// Drain has all but urgent requests and answers refused from now on. Like Draining and DiskLow it needs no lock.
func (s *Admission) Drain() { s.draining.Store(true) }

// Draining reports whether Drain has been called.
func (s *Admission) Draining() bool { return s.draining.Load() }

// DiskLow reports whether only the reserve is left.
func (s *Admission) DiskLow() bool { return s.diskLow.Load() }
