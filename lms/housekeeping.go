package lms

import (
	"maps"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/sip"
)

// checkpointEvery bounds the replay after a crash, and so the reports that a subscriber may then get twice.
const checkpointEvery = time.Second

// checkpointUsers brings a checkpoint forward, because reports wait while one is written.
const checkpointUsers = 512

func (s *Server) keepHouse() {
	sweepEvery := min(s.config.Retention/10, time.Minute)
	tick := s.rt.After(checkpointEvery)
	var swept time.Time
	var logged counts
	expiring := false
	for {
		select {
		case <-s.rt.Context().Done():
			return
		case <-s.crowded:
			_, _ = s.checkpoint() // a failure lasts, and the next tick reports it
			continue
		case <-tick:
			tick = s.rt.After(checkpointEvery)
		}
		if s.rt.Since(swept) >= sweepEvery {
			swept = s.rt.Now()
			expiring = true
			if s.cluster.Unready() == nil { // what it has yet to apply may renew what looks expired
				s.rt.Locked(s.sweep)
			}
			logged = s.logCounters(logged)
		}
		s.rt.Locked(s.admission.CloseAccounts)
		s.admission.WatchDisk()
		if s.cluster.Following() {
			s.rt.Locked(s.groups.DistrustOrphans)
		}
		saved, err := s.checkpoint()
		// A long expiry is spread out, so that checkpoints go on meanwhile.
		for began := s.rt.Now(); err == nil && expiring && s.rt.Since(began) < checkpointEvery/2; {
			s.saving.Lock()
			expiring, err = s.store.Expire(s.users.RetainedSince(), saved)
			s.saving.Unlock()
		}
		if err != nil {
			s.rt.Log.Error().Err(err).Msg("checkpoints and retention have stopped")
			return
		}
	}
}

// counts is how often each bound and guard has acted.
type counts struct {
	server map[core.Counter]uint64
	sip    sip.Counters
}

// logCounters writes one line if anything was counted since the last.
func (s *Server) logCounters(last counts) counts {
	now := counts{sip: s.endpoint.Counters()}
	s.rt.Locked(func() { now.server = s.rt.Counters() })
	if now.sip != last.sip || !maps.Equal(now.server, last.server) {
		s.rt.Log.Info().Interface("server", now.server).Interface("sip", now.sip).Msg("counters")
	}
	return now
}

// sweep forgets what has expired. That follows from the time alone, so it needs no record.
func (s *state) sweep() {
	s.registry.ExpireLogons()
	s.users.Expire(func(id sip.Identity) (expected, loggedOn bool) {
		listed := s.rules.Load().Listed(id)
		return listed != nil || s.triggers.AppliesTo(id), s.registry.IsLoggedOn(id) || listed != nil && s.registry.IdentitiesOf(listed) != nil
	})
	s.devconf.Sweep()
}
