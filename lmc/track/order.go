package track

import (
	"fmt"
	"slices"
	"time"
)

// longestGap catches a wrong year, at which a replay would wait for good.
const longestGap = 300 * day

// chronological returns the points oldest first. It reverses a track that is wholly newest first, and refuses any
// other disorder, as sorting would hide a wrong time.
func chronological(entries []entry) ([]Point, error) {
	timed := slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return e.Time.IsZero() })
	newestFirst := len(timed) > 1 && timed[0].Time.After(timed[len(timed)-1].Time) &&
		slices.IsSortedFunc(timed, func(a, b entry) int { return b.Time.Compare(a.Time) })
	for i := 1; i < len(timed); i++ {
		before, this := timed[i-1], timed[i]
		gap := this.Time.Sub(before.Time)
		switch {
		case gap < 0 && !newestFirst:
			return nil, disorder("the time runs backwards", before, this)
		case gap.Abs() > longestGap:
			return nil, disorder(fmt.Sprintf("the time jumps by more than %d days", longestGap/day), before, this)
		}
	}
	points := make([]Point, len(entries))
	for i, e := range entries {
		points[i] = e.Point
	}
	if newestFirst {
		slices.Reverse(points)
	}
	return points, nil
}

func disorder(fault string, before, this entry) error {
	return &lineError{this.line, fmt.Errorf("%s: %s follows %s on line %d",
		fault, this.Time.Format(time.RFC3339Nano), before.Time.Format(time.RFC3339Nano), before.line)}
}
