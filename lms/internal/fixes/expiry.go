package fixes

import (
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Expire forgets what is past retention or its own expiry. What was sent to a user is remembered for longer if they are
// expected, as one who is listed or has a trigger is, or logged on.
func (s *Table) Expire(status func(sip.Identity) (expected, loggedOn bool)) {
	now, since := s.rt.Now(), s.RetainedSince()
	for id, u := range s.rows {
		if u.open != nil || u.packed.MayPrecede(since) {
			s.openDevices(id).expireDevices(since)
		}
		expected, loggedOn := status(id)
		contacts := u.expireContacts(now, expected, loggedOn)
		coverage := u.expireCoverage(since)
		if contacts || coverage {
			s.unsavedContacts[id] = true
		}
		if u.DeviceCount() == 0 && u.Empty() {
			delete(s.rows, id)
		}
	}
}

// RetainedSince returns the time of receipt before which fixes are no longer kept. It needs no lock.
func (s *Table) RetainedSince() time.Time { return s.rt.Now().Add(-s.retention) }

func (u *User) expireDevices(since time.Time) {
	u.open = slices.DeleteFunc(u.open, func(d journal.Device) bool { return d.Heard.Before(since) })
	for i := range u.open {
		for _, fix := range []**journal.Fix{&u.open[i].Position, &u.open[i].Later} {
			if *fix != nil && (*fix).Received.Before(since) {
				*fix = nil
			}
		}
	}
}

func (u *User) expireContacts(now time.Time, expected, loggedOn bool) (changed bool) {
	count := len(u.Bindings) + len(u.Configured)
	u.Bindings = LiveBindings(u.Bindings, now)
	maps.DeleteFunc(u.Configured, func(id journal.DeviceID, _ journal.Digest) bool {
		if loggedOn {
			return false
		} else if id == AllDevices {
			return !expected && u.DeviceCount()+len(u.Bindings) == 0
		}
		return u.binding(id) == nil && u.Device(id) == nil
	})
	return len(u.Bindings)+len(u.Configured) != count
}

func (u *User) expireCoverage(since time.Time) (changed bool) {
	count := len(u.Coverage)
	maps.DeleteFunc(u.Coverage, func(_ journal.DeviceID, c journal.Coverage) bool { return c.Changed.Before(since) })
	return len(u.Coverage) != count
}
