package lms

import (
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// checkpointEvery bounds the replay after a crash, and so the reports that a subscriber may then get twice.
const checkpointEvery = time.Second

// checkpointUsers brings a checkpoint forward, because reports wait while one is written.
const checkpointUsers = 512

func (s *Server) keepHouse() {
	sweepEvery := min(s.config.Retention/10, time.Minute)
	ticker := time.NewTicker(checkpointEvery)
	defer ticker.Stop()
	var swept time.Time
	var logged counts
	expiring := false
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-s.crowded:
			_, _ = s.checkpoint() // a failure lasts, and the next tick reports it
			continue
		case <-ticker.C:
		}
		if time.Since(swept) >= sweepEvery {
			swept, expiring = time.Now(), true
			if s.node.unready() == nil { // what it has yet to apply may renew what looks expired
				s.locked(s.sweep)
			}
			logged = s.logCounters(logged)
		}
		s.locked(s.closeAccounts)
		if s.watchDisk(); s.node != nil && s.node.Ready() == nil {
			s.locked(s.distrustOrphans)
		}
		saved, err := s.checkpoint()
		// A long expiry is spread out, so that checkpoints go on meanwhile.
		for began := time.Now(); err == nil && expiring && time.Since(began) < checkpointEvery/2; {
			s.saving.Lock()
			expiring, err = s.store.Expire(s.retainedSince(), saved)
			s.saving.Unlock()
		}
		if err != nil {
			s.log.Error().Err(err).Msg("checkpoints and retention have stopped")
			return
		}
	}
}

func (s *Server) retainedSince() time.Time { return time.Now().Add(-s.config.Retention) }

// sweep forgets what has expired. That follows from the time alone, so it needs no record.
func (s *Server) sweep() {
	now, since := time.Now(), s.retainedSince()
	s.expireLogons()
	for id, u := range s.users {
		if u.open != nil || u.packed.MayPrecede(since) {
			s.openDevices(id).expireDevices(since)
		}
		listed := s.directory.listed[id]
		loggedOn := s.logonsOf[id] != nil || listed != nil && s.identitiesOf(listed) != nil
		if u.expireContacts(now, listed != nil || s.ordersOn[id] != nil, loggedOn) {
			s.unsaved.contacts[id] = true
		}
		if u.expireCoverage(since) {
			s.unsaved.contacts[id] = true
		}
		if u.deviceCount() == 0 && u.Empty() {
			delete(s.users, id)
		}
	}
	clear(s.merged)
	s.configureAll()
}

func (u *user) expireDevices(since time.Time) {
	u.open = slices.DeleteFunc(u.open, func(d journal.Device) bool { return d.Heard.Before(since) })
	for i := range u.open {
		for _, fix := range []**journal.Fix{&u.open[i].Position, &u.open[i].Later} {
			if *fix != nil && (*fix).Received.Before(since) {
				*fix = nil
			}
		}
	}
}

func (u *user) expireContacts(now time.Time, expected, loggedOn bool) (changed bool) {
	count := len(u.Bindings) + len(u.Configured)
	u.Bindings = liveBindings(u.Bindings, now)
	maps.DeleteFunc(u.Configured, func(id journal.DeviceID, _ journal.Digest) bool {
		if loggedOn {
			return false
		} else if id == allDevices {
			return !expected && u.deviceCount()+len(u.Bindings) == 0
		}
		return u.binding(id) == nil && u.device(id) == nil
	})
	return len(u.Bindings)+len(u.Configured) != count
}

// counts is how often each bound and guard has acted.
type counts struct {
	server map[counter]uint64
	sip    sip.Counters
}

// logCounters writes one line if anything was counted since the last.
func (s *Server) logCounters(last counts) counts {
	now := counts{sip: s.endpoint.Counters()}
	s.locked(func() { now.server = maps.Clone(s.counters) })
	if now.sip != last.sip || !maps.Equal(now.server, last.server) {
		s.log.Info().Interface("server", now.server).Interface("sip", now.sip).Msg("counters")
	}
	return now
}
