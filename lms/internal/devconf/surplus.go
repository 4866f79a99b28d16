package devconf

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/geo"
	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxEvents is how many triggering events one report can name.
const maxEvents = 64

// surplusWatches follow a user's surplus triggers, which the server evaluates because others' clients do not. They do
// not outlive the process: the stored position says on which side of a border a device was.
type surplusWatches struct{ list []*surplusWatch }

// surplusWatch is the state of one surplus trigger on one device.
type surplusWatch struct {
	device  journal.DeviceID
	trigger xmlschema.Trigger
	layer   journal.TriggerKey // that asked for it; empty for the default and a temporary configuration

	sighted   bool // a position has been held against the area
	announced bool // the server has fired the area's trigger, and the client has not yet said the same

	byClient bool             // the client evaluates this period or distance itself
	since    time.Time        // when the period last fired
	anchor   *xmlschema.Point // where the distance last fired
}

// step is a report beside the position that its device had before, which may be nil.
type step struct {
	report *xmlschema.Report
	from   *xmlschema.Point
}

// WithSurplusEvents returns the fix with the ID of each surplus trigger that it fires.
func (s *Service) WithSurplusEvents(fix *journal.Fix) *journal.Fix {
	d := s.desiredAt(s.configuredAs(fix))
	surplus, set := d.surplus, d.Configuration.Triggers
	if fix.Report.Emergency && len(d.Configuration.EmergencyTriggers) > 0 {
		surplus = d.emergencySurplus
		set = d.Configuration.EmergencyTriggers
	}
	if len(surplus) == 0 {
		return fix
	}
	u, move := s.users.Known(fix.User), step{report: &fix.Report}
	if device := u.Device(fix.Device); device != nil && device.Position != nil {
		if !fixes.Supersedes(fix, device.Position) {
			return fix
		}
		move.from = device.Position.Report.Location.Point
	}
	watches := s.watches[fix.User]
	if watches == nil {
		watches = &surplusWatches{}
		s.watches[fix.User] = watches
	}
	events := slices.Clone(fix.Report.Triggers)
	for _, t := range surplus {
		watch := watches.of(&u, fix.Device, t, d, move)
		crossed := t.Area != nil && watch.sighted && move.crosses(t.Area)
		events = withEvent(events, t.ID, watch.fires(t, move))
		if crossed {
			events = withEventsOfKind(events, set, xmlschema.TriggerAnyArea)
		}
	}
	if slices.Equal(events, fix.Report.Triggers) {
		return fix
	}
	marked := *fix
	marked.Report.Triggers = events
	return &marked
}

// configuredAs returns the key under which the fix's device would have a temporary configuration.
func (s *Service) configuredAs(fix *journal.Fix) fixes.DeviceKey {
	for _, device := range []journal.DeviceID{fix.Binding, fix.Device} {
		if key := (fixes.DeviceKey{User: fix.User, Device: device}); s.temporaries[key] != nil {
			return key
		}
	}
	return fixes.DeviceKey{User: fix.User, Device: fixes.AllDevices}
}

func withEvent(events []xmlschema.TriggerID, id xmlschema.TriggerID, fired bool) []xmlschema.TriggerID {
	switch {
	case !fired:
		return slices.DeleteFunc(events, func(event xmlschema.TriggerID) bool { return event == id })
	case slices.Contains(events, id), len(events) >= maxEvents:
		return events
	}
	return append(events, id)
}

func withEventsOfKind(events []xmlschema.TriggerID, set []xmlschema.Trigger, kind xmlschema.TriggerKind) []xmlschema.TriggerID {
	for _, t := range set {
		if t.Kind == kind {
			events = withEvent(events, t.ID, true)
		}
	}
	return events
}

// of returns a trigger's watch. To make one is the time to drop those whose trigger or device has gone.
func (all *surplusWatches) of(u *fixes.User, device journal.DeviceID, t reporting.Surplus, d *Desired, move step) *surplusWatch {
	watches := func(w *surplusWatch, t reporting.Surplus) bool {
		return w.trigger == t.Trigger || w.trigger.ID == t.ID && reflect.DeepEqual(w.trigger, t.Trigger)
	}
	for _, w := range all.list {
		if w.device == device && watches(w, t) {
			w.trigger = t.Trigger // so that the next comparison is of pointers
			return w
		}
	}
	current, devices := slices.Concat(d.surplus, d.emergencySurplus), u.Devices()
	all.list = slices.DeleteFunc(all.list, func(w *surplusWatch) bool {
		if w.device != device {
			return !slices.ContainsFunc(devices, func(known journal.Device) bool { return known.ID == w.device })
		}
		return !slices.ContainsFunc(current, func(t reporting.Surplus) bool { return watches(w, t) })
	})
	w := &surplusWatch{device: device, trigger: t.Trigger, anchor: cmp.Or(move.from, move.report.Location.Point)}
	if l := d.layerOf(t.ID); l != nil {
		w.layer, w.sighted = l.Key, l.Restored
	}
	all.list = append(all.list, w)
	return w
}

func (w *surplusWatch) fires(t reporting.Surplus, move step) bool {
	claimed := slices.Contains(move.report.Triggers, t.ID)
	if t.StandIn.ID == "" {
		return w.areaFires(move, claimed)
	}
	w.byClient = w.byClient || claimed
	if w.byClient || !slices.Contains(move.report.Triggers, t.StandIn.ID) {
		return claimed
	}
	switch location := &move.report.Location; {
	case t.Period > t.StandIn.Period:
		return w.periodFires(location.Time, t.StandIn.Period)
	case t.Distance > t.StandIn.Distance:
		return w.distanceFires(location.Point)
	}
	return true
}

// areaFires follows the client's own rules: to be inside at first sight is to enter, and an unknown side is no exit.
func (w *surplusWatch) areaFires(move step, claimed bool) bool {
	to := move.report.Location.Point
	if to == nil {
		return claimed
	}
	enters := w.trigger.Kind == xmlschema.TriggerEnterArea
	arrived := geo.Contains(w.trigger.Area, *to) == enters
	crossed := arrived && (w.sighted && move.crosses(w.trigger.Area) || enters && (!w.sighted || move.from == nil))
	repeated := claimed && arrived && !crossed && w.announced
	w.sighted, w.announced = true, !claimed && arrived && (crossed || w.announced)
	return crossed || claimed && !repeated
}

func (move step) crosses(area *xmlschema.Area) bool {
	to := move.report.Location.Point
	return move.from != nil && to != nil && geo.Contains(area, *move.from) != geo.Contains(area, *to)
}

// periodFires picks the stand-in's report that is nearest to the end of each period.
func (w *surplusWatch) periodFires(now time.Time, standIn time.Duration) bool {
	if w.since.IsZero() || w.since.After(now) {
		w.since = now.Add(-standIn)
	}
	if now.Sub(w.since) < w.trigger.Period-standIn/2 {
		return false
	}
	w.since = now
	return true
}

func (w *surplusWatch) distanceFires(at *xmlschema.Point) bool {
	if at == nil {
		return false
	}
	fires := w.anchor != nil && geo.Distance(*w.anchor, *at) >= float64(w.trigger.Distance)
	if fires || w.anchor == nil {
		w.anchor = at
	}
	return fires
}

// MayHaveSurplus reports whether a user who has no standing trigger may have one that the server evaluates.
func (s *Service) MayHaveSurplus() bool { return len(s.temporaries) > 0 || s.byDefault.hasSurplus() }

// ForgetWatches drops the watches of a standing trigger that has ended, so that the same one set again starts afresh.
func (s *Service) ForgetWatches(user sip.Identity, layer journal.TriggerKey) {
	if all := s.watches[user]; all != nil {
		all.list = slices.DeleteFunc(all.list, func(w *surplusWatch) bool { return w.layer == layer })
	}
}
