package trigger

import (
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// timed reports whether the passing of time fires the trigger.
func (w *watch) timed() bool {
	return w.Kind == xmlschema.TriggerPeriodic && w.Period > 0 || w.Kind == xmlschema.TriggerAdaptive && w.Adaptive != nil
}

// due returns when a timed trigger fires, the minimum interval aside.
func (w *watch) due(inactive bool) time.Time {
	if w.Kind == xmlschema.TriggerAdaptive {
		return w.adaptive.due(ruleOf(w.Adaptive, inactive))
	}
	return w.tick
}

// skipTicks moves a periodic trigger past now by whole periods, so that it neither drifts nor catches up.
func (w *watch) skipTicks(now time.Time) {
	if w.Period > 0 && !w.tick.After(now) {
		w.tick = now.Add(w.Period - now.Sub(w.tick)%w.Period)
	}
}

func (e *Engine) nextTimer() (next time.Time, ok bool) {
	for _, w := range e.active() {
		if !w.timed() {
			continue
		}
		if due := w.due(e.inactive); !ok || due.Before(next) {
			next, ok = due, true
		}
	}
	return next, ok
}

func (e *Engine) fireTimers() {
	for _, w := range e.active() {
		if w.timed() && !w.due(e.inactive).After(e.now) {
			w.skipTicks(e.now)
			e.fire(w)
		}
	}
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
