package history

import (
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// historyTrust is how long a device that has sent its history is taken to have stored nothing since. Its reports do not
// prolong that: the first after a tunnel comes before the status that says what was stored there.
const historyTrust = time.Minute

// endOfTime closes a span that has no end. It is a whole second, so that the instant after it can still be written.
var endOfTime = time.Date(9999, time.December, 31, 23, 59, 59, 0, time.UTC)

func earliest(a, b time.Time) time.Time { return slices.MinFunc([]time.Time{a, b}, time.Time.Compare) }

func latest(a, b time.Time) time.Time { return slices.MaxFunc([]time.Time{a, b}, time.Time.Compare) }

// newestGap returns the newest stretch of a span of which a device may hold fixes that the server does not. The
// further pieces count as held too.
func (s *Service) newestGap(
	key fixes.DeviceKey, within journal.Span, events []xmlschema.TriggerID, further ...journal.Piece,
) (gap journal.Span, open bool) {
	now, devices := s.rt.Now(), s.registry.DevicesBehind(key)
	pieces := slices.DeleteFunc(slices.Clone(s.users.Known(key.User).Coverage[key.Device].Pieces), func(p journal.Piece) bool {
		return !serves(p.Events, events) || lapsed(p, now) || max(p.Devices, 1) < devices
	})
	pieces = append(pieces, slices.DeleteFunc(slices.Clone(further), func(p journal.Piece) bool { return !serves(p.Events, events) })...)
	slices.SortFunc(pieces, func(a, b journal.Piece) int { return b.To.Compare(a.To) })
	gap = within
	for _, p := range pieces {
		if p.To.Before(gap.To) {
			gap.From = latest(gap.From, p.To.Add(time.Nanosecond))
			break
		}
		gap.To = earliest(gap.To, p.From.Add(-time.Nanosecond))
	}
	return gap, !gap.From.After(gap.To)
}

func lapsed(p journal.Piece, at time.Time) bool {
	return !p.AsOf.IsZero() && at.Sub(p.AsOf) > historyTrust
}

// serves reports whether what was fetched for some events holds all of those wanted. None means all.
func serves(fetched, wanted []xmlschema.TriggerID) bool {
	missing := func(event xmlschema.TriggerID) bool { return !slices.Contains(fetched, event) }
	return len(fetched) == 0 || len(wanted) > 0 && !slices.ContainsFunc(wanted, missing)
}

func (s *Service) changeCoverage(key fixes.DeviceKey, at time.Time, change func(*journal.Coverage)) {
	u := s.users.Change(key.User)
	if u.Coverage == nil {
		u.Coverage = map[journal.DeviceID]journal.Coverage{}
	}
	coverage, known := u.Coverage[key.Device]
	if !known && len(u.Coverage) == core.MaxDevices {
		delete(u.Coverage, slices.MinFunc(slices.Sorted(maps.Keys(u.Coverage)), func(a, b journal.DeviceID) int {
			return u.Coverage[a].Changed.Compare(u.Coverage[b].Changed)
		}))
	}
	coverage.Pieces, coverage.Changed = slices.Clone(coverage.Pieces), at
	change(&coverage)
	u.Coverage[key.Device] = coverage
}

// ApplyFetched notes which pieces of its history a device has sent.
func (s *Service) ApplyFetched(f *journal.Fetched, at time.Time) {
	if f.Retract {
		s.doubtTransfers(f.User)
	}
	s.changeCoverage(fixes.DeviceKey{User: f.User, Device: f.Device}, at, func(c *journal.Coverage) {
		// Lapsed pieces would crowd out those that hold for good.
		c.Pieces = slices.DeleteFunc(c.Pieces, func(p journal.Piece) bool { return f.Retract || lapsed(p, at) })
		for _, piece := range f.Pieces {
			c.Pieces = withPiece(c.Pieces, piece)
		}
	})
}

// withPiece joins a piece with those of its kind that it touches. To forget one only means fetching it again.
func withPiece(pieces []journal.Piece, piece journal.Piece) []journal.Piece {
	pieces = slices.DeleteFunc(pieces, func(p journal.Piece) bool {
		apart := p.From.After(piece.To.Add(time.Nanosecond)) || piece.From.After(p.To.Add(time.Nanosecond))
		if apart || !slices.Equal(p.Events, piece.Events) || !p.AsOf.Equal(piece.AsOf) || p.Devices != piece.Devices {
			return false
		}
		piece.From, piece.To = earliest(piece.From, p.From), latest(piece.To, p.To)
		return true
	})
	return append(pieces[max(0, len(pieces)-core.MaxPieces+1):], piece)
}

// ApplyOffered takes a status as word that the device has more.
func (s *Service) ApplyOffered(o *journal.Offered, at time.Time) {
	key := fixes.DeviceKey{User: o.User, Device: o.Device}
	s.overtake(key)
	another := s.registry.DevicesBehind(key) > 1 // the pieces may be those of another device
	s.changeCoverage(key, at, func(c *journal.Coverage) {
		c.Pieces = slices.DeleteFunc(c.Pieces, func(p journal.Piece) bool {
			// A clock that is wrong, or was put back, has stored fixes in what looked settled.
			wrong := o.Count > 0 && !o.Newest.IsZero() && p.To.After(o.Newest) ||
				c.Offered != nil && o.Count > c.Offered.Count && !o.Newest.After(c.Offered.Newest)
			return another || wrong || !p.AsOf.IsZero()
		})
		c.Offered = &o.Summary
	})
}

// DeviceRestarted forgets what may no longer hold: all of it, if another device may have taken the name.
func (s *Service) DeviceRestarted(key fixes.DeviceKey, same bool) {
	s.overtake(key)
	if coverage, known := s.users.Known(key.User).Coverage[key.Device]; known {
		s.changeCoverage(key, coverage.Changed, func(c *journal.Coverage) {
			c.Pieces = slices.DeleteFunc(c.Pieces, func(p journal.Piece) bool { return !same || !p.AsOf.IsZero() })
		})
	}
}

func (s *Service) overtake(key fixes.DeviceKey) {
	if f := s.fetches[key]; f != nil {
		f.overtaken = true
	}
}
