package fixes

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Hear notes that a device has reported, whatever the report holds.
func (s *Table) Hear(fix *journal.Fix) *journal.Device {
	u := s.user(fix.User)
	if isPosition(fix) && u.packed.OutdatedBy(fix) { // the usual case, in which nothing of the old is worth decoding
		u.packed = journal.Packed{}
	}
	s.unpack(fix.User, u)
	device := u.Device(fix.Device)
	if device == nil {
		if len(u.open) == core.MaxDevices {
			s.rt.Count(core.CountEvicted)
			slices.SortFunc(u.open, func(a, b journal.Device) int { return b.Heard.Compare(a.Heard) })
			u.open = u.open[:core.MaxDevices-1]
		}
		u.open = append(u.open, journal.Device{ID: fix.Device})
		device = &u.open[len(u.open)-1]
	}
	device.Heard, device.Service, device.Source = fix.Received, fix.Report.Service, fix.Source
	if binding := u.binding(fix.Binding); binding != nil && binding.Service != fix.Report.Service {
		binding.Service = fix.Report.Service
		s.unsavedContacts[fix.User] = true
	}
	return device
}

// isPosition reports whether a fix replaces any that was measured before it.
func isPosition(fix *journal.Fix) bool {
	return fix.Report.Location.HasPosition() && !fix.Report.History && !fix.Misdated()
}

// KeepIfLatest makes a fix the device's latest, unless it is late, dated in the future or empty.
func (s *Table) KeepIfLatest(device *journal.Device, fix *journal.Fix) bool {
	location := &fix.Report.Location
	if fix.Misdated() {
		s.rt.Count(core.CountMisdated)
		s.rt.NoisyLog.Warn().Str("user", string(fix.User)).Time("claimed", fix.Claimed).Msg("a report is dated in the future")
	}
	switch {
	case location.Empty() && !fix.Report.Emergency:
		s.rt.Count(core.CountEmpty)
	case location.HasPosition() && Supersedes(fix, device.Position):
		device.Position = fix
		if Supersedes(fix, device.Later) {
			device.Later = nil
		}
		return true
	case !location.HasPosition() && Supersedes(fix, device.Position) && Supersedes(fix, device.Later):
		if location.Empty() && device.Later != nil && !device.Later.Report.Location.Empty() {
			// An emergency with no location must not erase the cell, which may be all that is known.
			fix = new(*device.Later)
			fix.Report.Emergency = true
		}
		device.Later = fix
		return true
	case !fix.Misdated():
		s.rt.Count(core.CountLate)
	}
	return false
}

// Supersedes reports whether a fix is newer than the held one, which may be nil.
func Supersedes(fix, held *journal.Fix) bool {
	switch {
	case held == nil, held.Misdated():
		return true
	case fix.Misdated():
		return false
	}
	measured := fix.Report.Location.Time
	if !measured.Before(held.Report.Location.Time) {
		return true
	}
	// The held fix was dated a little ahead. It must not block those of a clock that has since been put right.
	return !measured.Before(held.Received.Truncate(time.Second)) && !measured.After(fix.Received) &&
		held.Report.Location.Time.After(held.Received)
}

// Outgoing is what is passed on about a device: a fix, and perhaps a later one that has no position.
type Outgoing struct {
	Fix     *journal.Fix
	Later   *journal.Fix
	Late    bool // the fix was not the latest when it came
	Foreign bool // a partner sent it, and it is not stored here
}

// LatestOf returns where a device is, or false if that is unknown.
func LatestOf(device *journal.Device) (Outgoing, bool) {
	if device.Position == nil {
		return Outgoing{Fix: device.Later}, device.Later != nil
	}
	return Outgoing{Fix: device.Position, Later: device.Later}, true
}

// Newest returns the later fix, if there is one.
func (out Outgoing) Newest() *journal.Fix {
	if out.Later != nil {
		return out.Later
	}
	return out.Fix
}

// Device returns the device that the fix is from.
func (out Outgoing) Device() DeviceKey { return DeviceKey{out.Fix.User, out.Fix.Device} }

// Label returns the label that the device gave.
func (out Outgoing) Label() xmlschema.Label { return out.Fix.Report.Reporter.Label }

// Latest returns the latest of each of a user's devices, the most recent last.
func (s *Table) Latest(id sip.Identity) []Outgoing {
	var all []Outgoing
	devices := s.Known(id).Devices()
	for i := range devices {
		if latest, known := LatestOf(&devices[i]); known && !latest.Fix.Received.Before(s.RetainedSince()) {
			all = append(all, latest)
		}
	}
	slices.SortStableFunc(all, func(a, b Outgoing) int { return a.Fix.Report.Location.Time.Compare(b.Fix.Report.Location.Time) })
	return all
}

// SequelOf returns the latest fix to follow a late emergency, since whoever acts on that must go to where the user is
// now.
func (s *Table) SequelOf(out Outgoing) (latest Outgoing, owed bool) {
	if !out.Late || !out.Fix.Report.Emergency {
		return Outgoing{}, false
	}
	u := s.Known(out.Fix.User)
	return LatestOf(u.Device(out.Fix.Device))
}

// FromPartner wraps a partner's report. Its own server has judged it, and here it only gets a time if it has none.
func FromPartner(user sip.Identity, report *xmlschema.Report, received time.Time) Outgoing {
	fix := &journal.Fix{User: user, Device: journal.DeviceID(report.Reporter.Label), Received: received, Report: *report}
	date := func(l *xmlschema.Location) {
		if l.Time.IsZero() {
			l.Time, l.TimeOfReceipt = fix.Received, true
		}
	}
	date(&fix.Report.Location)
	for i := range fix.Report.Earlier {
		date(&fix.Report.Earlier[i])
	}
	return Outgoing{Fix: fix, Late: report.History, Foreign: true}
}
