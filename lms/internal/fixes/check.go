package fixes

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// gpsEra is the 1,024 weeks after which a receiver's week number rolls over.
const gpsEra = 1024 * 7 * 24 * time.Hour

// datedSet is a location set with a time that can be used, and the one that it claimed if that could not.
type datedSet struct {
	xmlschema.Location
	claimed time.Time
}

// Check gives every set a usable time, and puts the one that best says where the user is in front. A report with
// very many sets comes back as several fixes, the oldest first.
func Check(fix journal.Fix, tolerance time.Duration) []*journal.Fix {
	if len(fix.Report.Earlier) == 0 {
		set := dated(withoutNullIsland(fix.Report.Location), fix.Received, tolerance)
		only := fix
		only.Report.Location, only.Claimed = set.Location, set.claimed
		return []*journal.Fix{&only}
	}
	sets := make([]datedSet, 0, 1+len(fix.Report.Earlier))
	for _, location := range slices.Concat([]xmlschema.Location{fix.Report.Location}, fix.Report.Earlier) {
		sets = append(sets, dated(withoutNullIsland(location), fix.Received, tolerance))
	}
	if len(sets) > core.MaxSetsPerFix {
		slices.SortStableFunc(sets, func(a, b datedSet) int { return b.Time.Compare(a.Time) })
	}
	var fixes []*journal.Fix
	for chunk := range slices.Chunk(sets, core.MaxSetsPerFix) {
		part := fix
		if len(fixes) > 0 {
			part.Report.ID = "" // only the newest sets answer a request
		}
		best := bestSet(chunk)
		part.Report.Location = chunk[best].Location
		part.Claimed = chunk[best].claimed
		part.Report.Earlier = nil
		for i, other := range chunk {
			if i != best {
				part.Report.Earlier = append(part.Report.Earlier, other.Location)
			}
		}
		fixes = append(fixes, &part)
	}
	slices.Reverse(fixes)
	return fixes
}

// withoutNullIsland drops the 0, 0 that a receiver with no fix sends, and what it measured with it.
func withoutNullIsland(l xmlschema.Location) xmlschema.Location {
	if l.Point != nil && *l.Point == (xmlschema.Point{}) {
		l.Point, l.Altitude, l.HorizontalAccuracy, l.VerticalAccuracy, l.Velocity = nil, nil, nil, nil, nil
	}
	return l
}

func dated(l xmlschema.Location, received time.Time, tolerance time.Duration) datedSet {
	set := datedSet{Location: l}
	latest := received.Add(tolerance)
	switch rolled := l.Time.Add(gpsEra); {
	case l.Time.IsZero():
		set.Time, set.TimeOfReceipt = received, true
	case l.Time.After(latest):
		set.Time, set.TimeOfReceipt, set.claimed = received, true, l.Time
	case rolled.After(received.Add(-24*time.Hour)) && !rolled.After(latest):
		set.Time = rolled
	}
	return set
}

// bestSet prefers a position to none, a credible time to a future one, and then a later time of measurement.
func bestSet(sets []datedSet) (best int) {
	for i := range sets {
		a, b := &sets[i], &sets[best]
		var better bool
		switch {
		case a.HasPosition() != b.HasPosition():
			better = a.HasPosition()
		case a.Empty() != b.Empty():
			better = b.Empty()
		case a.claimed.IsZero() != b.claimed.IsZero():
			better = a.claimed.IsZero()
		default:
			better = !a.TimeOfReceipt && a.Time.After(b.Time)
		}
		if better {
			best = i
		}
	}
	return best
}
