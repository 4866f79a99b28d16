package track

import (
	"cmp"
	"strings"
	"time"
)

// epoch is what one or more sentences say of one measurement.
type epoch struct {
	point Point         // without its time
	clock time.Duration // since midnight in UTC, if timed
	timed bool
	date  time.Time
	void  bool   // a sentence says that there is no fix
	kinds string // of the sentences so far
	line  int
}

// reports tells whether the epoch has either a position or word that there is none.
func (e *epoch) reports() bool { return e.void || e.point.Position != nil }

// takes tells whether the next sentence is of the same measurement.
func (e *epoch) takes(next epoch) bool {
	switch {
	case next.kinds == "VTG": // has no time, and follows its position
		return true
	case e.timed && next.timed:
		// Some receivers give the fraction of a second in one kind of sentence only.
		cut := e.clock%time.Second == 0 || next.clock%time.Second == 0
		return e.clock == next.clock ||
			cut && e.clock/time.Second == next.clock/time.Second && !strings.Contains(e.kinds, next.kinds)
	case next.timed:
		return false
	}
	return !strings.Contains(e.kinds, next.kinds)
}

func (e *epoch) merge(next epoch) {
	p, q := &e.point, next.point
	p.Position, p.Altitude = cmp.Or(p.Position, q.Position), cmp.Or(p.Altitude, q.Altitude)
	p.Accuracy, p.VerticalAccuracy = cmp.Or(p.Accuracy, q.Accuracy), cmp.Or(p.VerticalAccuracy, q.VerticalAccuracy)
	p.Speed, p.Bearing = cmp.Or(p.Speed, q.Speed), cmp.Or(p.Bearing, q.Bearing)
	e.date = cmp.Or(e.date, next.date)
	e.void = e.void || next.void
	if !strings.Contains(e.kinds, next.kinds) {
		e.kinds += " " + next.kinds
	}
}

// add merges a sentence, or starts the next epoch with it and returns the one that it ends.
func (e *epoch) add(next epoch) (finished epoch) {
	if e.kinds != "" && e.takes(next) {
		e.merge(next)
		return epoch{}
	}
	finished, *e = *e, next
	return finished
}

// pointNear returns the point. If it has no date, it takes the one that puts it closest to the reference.
func (e *epoch) pointNear(reference time.Time) Point {
	point := e.point
	if e.void {
		point.dropFix()
	}
	switch {
	case !e.timed:
	case e.void || e.date.IsZero():
		point.Time = nearest(reference, e.clock)
	default:
		point.Time = e.date.Add(e.clock)
	}
	return point
}
