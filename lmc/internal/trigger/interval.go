package trigger

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// waiter is a trigger that has fired and is not yet reported.
type waiter struct {
	id    xmlschema.TriggerID
	watch *watch // nil for the start of an emergency
	firm  bool   // it holds whatever the device does next
}

// Pending reports whether an event has fired, still holds, and is not yet reported. Periodic and adaptive triggers
// do not count, since they never run out.
func (e *Engine) Pending() bool {
	return e.observed && slices.ContainsFunc(e.waiting, func(w waiter) bool {
		return (w.watch == nil || !w.watch.timed()) && e.holds(w)
	})
}

// expiry returns the end of the minimum interval, which is 0 in an emergency (TS 23.280 10.9.2.1).
func (e *Engine) expiry() time.Time {
	if !e.reported || e.emergency || e.urgent || e.config.NonEmergency == nil {
		return e.reportedAt
	}
	return e.reportedAt.Add(e.config.NonEmergency.MinimumInterval)
}

func (e *Engine) fire(w *watch) {
	firm := isSignal(w.Kind) || w.timed() || !e.expiry().After(e.now)
	e.urgent = e.urgent || e.emergency
	if i := slices.IndexFunc(e.waiting, func(other waiter) bool { return other.watch == w }); i >= 0 {
		e.waiting[i].firm = e.waiting[i].firm || firm
		return
	}
	e.waiting = append(e.waiting, waiter{w.ID, w, firm})
}

// holds reports whether a waiting trigger is still true against the last report.
func (e *Engine) holds(w waiter) bool { return w.firm || w.watch.met(w.watch.base, e.known, e.anchor) }

// advance sets the time, and drops what waited for an interval at whose end nothing held.
func (e *Engine) advance(now time.Time) {
	e.now = now
	expiry := e.expiry()
	if len(e.waiting) == 0 || expiry.After(now) || slices.ContainsFunc(e.waiting, e.holds) {
		return
	}
	if due, ok := e.nextTimer(); !ok || due.After(expiry) {
		e.waiting = nil
	}
}

// forgetRemoved drops what waits for a trigger that is no longer configured.
func (e *Engine) forgetRemoved() {
	configured := e.allWatches()
	e.waiting = slices.DeleteFunc(e.waiting, func(w waiter) bool {
		return w.watch != nil && !slices.Contains(configured, w.watch)
	})
	e.urgent = e.urgent && slices.ContainsFunc(e.waiting, e.holds)
}
