package trigger

import (
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Answer returns the on-demand report (TS 23.280 10.9.3.2), or false if the filter excludes it, as an unknown area
// or an unknown position does. Before the first point its location is empty.
//
// It changes nothing, so one user's requests cannot hold back the triggered reports that another relies on.
func (e *Engine) Answer(filter *xmlschema.AreaFilter) (Firing, bool) {
	if filter != nil && areaSide(e.area(filter.Area), e.location.Point) != sideOf(filter.Inside) {
		return Firing{}, false
	}
	return e.firing(e.emergency), true
}

// area looks in both sets, and first in the one that applies.
func (e *Engine) area(id xmlschema.TriggerID) *xmlschema.Area {
	for _, w := range slices.Concat(e.active(), e.allWatches()) {
		if w.ID == id && w.Area != nil {
			return w.Area
		}
	}
	return nil
}

// Reporting reports whether the configuration asks for live reports.
func (e *Engine) Reporting() bool { return !e.stopped() }
