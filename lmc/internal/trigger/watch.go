package trigger

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/geo"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// watch is a configured trigger with its state.
type watch struct {
	xmlschema.Trigger
	areas []*xmlschema.Area // all those of its set

	base     facts     // at the last report, or else the first known
	placed   bool      // an enter trigger has had an observation that tells on which side the device is
	tick     time.Time // the next of a periodic trigger
	adaptive adaptiveState
}

// start begins the trigger's periods and takes its baseline.
func (w *watch) start(now time.Time, known facts) {
	w.tick = now.Add(w.Period)
	w.restart(now, known)
}

// restart moves what is measured from the last report.
func (w *watch) restart(now time.Time, known facts) {
	w.adaptive = adaptiveState{since: now}
	if w.placed || !w.enters() {
		w.base = known
	}
}

// observe reports whether the trigger fires on a point that holds seen.
func (w *watch) observe(now time.Time, before, seen facts, anchor *xmlschema.Point, inactive bool) bool {
	switch {
	case w.Kind == xmlschema.TriggerAdaptive:
		if w.Adaptive != nil && seen.position != nil {
			w.adaptive.observe(now, ruleOf(w.Adaptive, inactive), geo.Distance(*anchor, *seen.position))
		}
		return false
	case !w.enters():
		w.base = w.base.orElse(seen)
	case !w.placed:
		// To be inside at the first sight counts as entering.
		w.placed, before = w.side(seen) != unknown, facts{}
	}
	return w.met(before, seen, anchor)
}

// met reports whether going from one state to another meets the trigger.
func (w *watch) met(from, to facts, anchor *xmlschema.Point) bool {
	switch {
	case w.enters():
		return w.side(to) == inside && w.side(from) != inside
	case w.exits():
		return w.side(to) == outside && w.side(from) == inside
	case w.Kind == xmlschema.TriggerAnyArea:
		return slices.ContainsFunc(w.areas, func(area *xmlschema.Area) bool {
			a, b := areaSide(area, from.position), areaSide(area, to.position)
			return a != unknown && b != unknown && a != b
		})
	case w.Kind == xmlschema.TriggerAnyRAT:
		return ratChanged(from, to)
	case w.Kind == xmlschema.TriggerDistance:
		return anchor != nil && to.position != nil && geo.Distance(*anchor, *to.position) >= float64(max(w.Distance, 1))
	}
	l, radio := zoneLayers[w.Kind]
	return radio && l.changed(from, to)
}

func (w *watch) side(f facts) side {
	if l, radio := zoneLayers[w.Kind]; radio {
		return l.side(f, w.Zone)
	}
	return areaSide(w.Area, f.position)
}

func areaSide(area *xmlschema.Area, position *xmlschema.Point) side {
	if area == nil || position == nil {
		return unknown
	}
	return sideOf(geo.Contains(area, *position))
}

func (w *watch) enters() bool {
	switch w.Kind {
	case xmlschema.TriggerEnterCell, xmlschema.TriggerEnterNRCell, xmlschema.TriggerEnterTrackingArea,
		xmlschema.TriggerEnter5GTrackingArea, xmlschema.TriggerEnterPLMN, xmlschema.TriggerEnterMBMSArea,
		xmlschema.TriggerEnterMBSFNArea, xmlschema.TriggerEnterMBSArea, xmlschema.TriggerEnterArea:
		return true
	default:
		return false
	}
}

func (w *watch) exits() bool {
	switch w.Kind {
	case xmlschema.TriggerExitCell, xmlschema.TriggerExitNRCell, xmlschema.TriggerExitTrackingArea,
		xmlschema.TriggerExit5GTrackingArea, xmlschema.TriggerExitPLMN, xmlschema.TriggerExitMBMSArea,
		xmlschema.TriggerExitMBSFNArea, xmlschema.TriggerExitMBSArea, xmlschema.TriggerExitArea:
		return true
	default:
		return false
	}
}
