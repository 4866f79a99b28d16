package explain

import (
	"cmp"
	"fmt"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func (r *reader) configuration(d *xmlschema.Configuration) (f fields) {
	f.add("scope", when(d.Update, "update: merges into the stored one")+when(!d.Update, "full: replaces the stored one"))
	f.add("effect", when(d.Empty() && !d.Update, "asks for nothing, so reporting stops"))
	f.add("reports hold", requested(d.NonEmergency))
	triggers(&f, "trigger", d.Triggers)
	f.add("emergency reports hold", requested(d.Emergency))
	triggers(&f, "emergency trigger", d.EmergencyTriggers)
	if d.NotReporting != nil {
		var stored fields
		triggers(&stored, "trigger", d.NotReporting.Triggers)
		f.group("store while not reporting", string(d.NotReporting.Store), stored)
	}
	return f
}

var elementNames = []struct {
	element xmlschema.Elements
	name    string
}{
	{xmlschema.ElementCoordinate, "coordinates"},
	{xmlschema.ElementVelocity, "velocity"},
	{xmlschema.ElementServingECGI, "serving ECGI"},
	{xmlschema.ElementNeighbouringECGI, "neighbouring ECGIs"},
	{xmlschema.ElementServingNCGI, "serving NCGI"},
	{xmlschema.ElementNeighbouringNCGI, "neighbouring NCGIs"},
	{xmlschema.ElementMBMSSAI, "MBMS SAI"},
	{xmlschema.ElementMBSFNArea, "MBSFN area"},
	{xmlschema.ElementMBSArea, "5G MBS area"},
}

func requested(q *xmlschema.Requested) string {
	if q == nil {
		return ""
	}
	var names []string
	for _, e := range elementNames {
		names = append(names, when(q.Elements&e.element != 0, e.name))
	}
	return cmp.Or(phrase(names...), "no element") + when(q.MinimumInterval > 0, "; at least "+duration(q.MinimumInterval)+" apart")
}

func triggers(f *fields, name string, list []xmlschema.Trigger) {
	for _, t := range list {
		var details fields
		if t.Area != nil {
			details = area(t.Area)
		}
		if t.Adaptive != nil {
			details = adaptiveRule(t.Adaptive.AdaptiveRule)
			if t.Adaptive.Inactive != nil {
				details.group("in RRC_INACTIVE", "", adaptiveRule(*t.Adaptive.Inactive))
			}
		}
		f.group(name, criterion(t)+" ("+cmp.Or(labelled("ID", string(t.ID)), "no ID")+")", details)
	}
}

func criterion(t xmlschema.Trigger) string {
	switch t.Kind {
	case xmlschema.TriggerPeriodic:
		return "every " + duration(t.Period)
	case xmlschema.TriggerDistance:
		return fmt.Sprintf("every %d m", t.Distance)
	case xmlschema.TriggerEnterCell, xmlschema.TriggerExitCell, xmlschema.TriggerEnterNRCell, xmlschema.TriggerExitNRCell,
		xmlschema.TriggerEnterTrackingArea, xmlschema.TriggerExitTrackingArea, xmlschema.TriggerEnterPLMN, xmlschema.TriggerExitPLMN:
		return string(t.Kind) + " " + radioID(string(t.Zone))
	}
	return string(t.Kind) + labelled("", string(t.Zone))
}

func area(a *xmlschema.Area) (f fields) {
	for _, corner := range a.Polygon {
		f.add("corner", point(corner))
	}
	if arc := a.Arc; arc != nil {
		f.add("centre", point(arc.Center))
		f.add("radius", fmt.Sprintf("%d m (some peers read the code as %d m)", arc.Radius, 5*uint64(arc.Radius)))
		f.add("offset angle", fmt.Sprintf("%d° (code %d)", 2*int(arc.OffsetAngle), arc.OffsetAngle))
		f.add("included angle", fmt.Sprintf("%d° (code %d)", 2*(int(arc.IncludedAngle)+1), arc.IncludedAngle))
	}
	if a.InnerBorderWidth != nil {
		f.add("inner border", fmt.Sprintf("code %d", *a.InnerBorderWidth))
	}
	if a.OuterBorderWidth != nil {
		f.add("outer border", fmt.Sprintf("code %d", *a.OuterBorderWidth))
	}
	return f
}

func point(p xmlschema.Point) string {
	return fmt.Sprintf("%.6f°, %.6f° (codes %d, %d)", p.Latitude.Degrees(), p.Longitude.Degrees(), p.Latitude, p.Longitude)
}

func adaptiveRule(rule xmlschema.AdaptiveRule) (f fields) {
	f.add("minimum period", duration(rule.MinPeriod))
	f.add("minimum distance", when(rule.MinDistance > 0, fmt.Sprintf("%d m", rule.MinDistance)))
	f.add("persistence period", duration(rule.PersistencePeriod))
	f.add("additional time", duration(cmp.Or(rule.AdditionalTime, time.Second)))
	return f
}
