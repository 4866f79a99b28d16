package lms

import (
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// attribute says which device a report is from: the one of its label, else of its client ID, else of the registration
// or log-on that it came from. A user who gives none of these has one device.
func (s *Server) attribute(fix *journal.Fix, c *call) {
	clientID := strings.ToLower(string(c.Info.ClientID))
	u, home := s.known(fix.User), s.directory.homeOf(c.identity) == fix.User
	var implied journal.DeviceID
	if binding := u.bindingOf(c.Incoming, clientID); binding != nil && home {
		fix.Binding, implied = binding.Device, binding.Device
	} else if l, certain := s.logonOf(c, journal.DeviceID(clientID)); l != nil {
		if fix.Binding = s.logonDevice(c.identity, l); certain && l.Client != "" {
			implied = l.Client
		} else if !home {
			implied = journal.DeviceID(c.identity)
		}
	} else {
		fix.Source = c.Sender()
	}
	switch label := fix.Report.Reporter.Label; {
	case label != "":
		fix.Device = labelledDevice(label)
	case clientID != "":
		fix.Device = journal.DeviceID(clientID)
	case implied != "":
		fix.Device = implied
	default:
		fix.Device = numberedDevice(1)
	}
}

func labelledDevice(label xmlschema.Label) journal.DeviceID {
	return journal.DeviceID("label " + label)
}

func (u *user) device(id journal.DeviceID) *journal.Device {
	devices := u.devices()
	if i := slices.IndexFunc(devices, func(d journal.Device) bool { return d.ID == id }); i >= 0 {
		return &devices[i]
	}
	return nil
}

// hear notes that a device has reported, whatever the report holds.
func (s *Server) hear(fix *journal.Fix) *journal.Device {
	u := s.user(fix.User)
	if isPosition(fix) && u.packed.OutdatedBy(fix) { // the usual case, in which nothing of the old is worth decoding
		u.packed = journal.Packed{}
	}
	s.unpack(fix.User, u)
	device := u.device(fix.Device)
	if device == nil {
		if len(u.open) == maxDevices {
			s.count(countEvicted)
			slices.SortFunc(u.open, func(a, b journal.Device) int { return b.Heard.Compare(a.Heard) })
			u.open = u.open[:maxDevices-1]
		}
		u.open = append(u.open, journal.Device{ID: fix.Device})
		device = &u.open[len(u.open)-1]
	}
	device.Heard, device.Service, device.Source = fix.Received, fix.Report.Service, fix.Source
	if binding := u.binding(fix.Binding); binding != nil && binding.Service != fix.Report.Service {
		binding.Service, s.unsaved.contacts[fix.User] = fix.Report.Service, true
	}
	return device
}

// isPosition reports whether a fix replaces any that was measured before it.
func isPosition(fix *journal.Fix) bool {
	return fix.Report.Location.HasPosition() && !fix.Report.History && !fix.Misdated()
}

// keepIfLatest makes a fix the device's latest, unless it is late, dated in the future or empty.
func (s *Server) keepIfLatest(device *journal.Device, fix *journal.Fix) bool {
	location := &fix.Report.Location
	if fix.Misdated() {
		s.count(countMisdated)
		s.noisyLog.Warn().Str("user", string(fix.User)).Time("claimed", fix.Claimed).Msg("a report is dated in the future")
	}
	switch {
	case location.Empty() && !fix.Report.Emergency:
		s.count(countEmpty)
	case location.HasPosition() && supersedes(fix, device.Position):
		device.Position = fix
		if supersedes(fix, device.Later) {
			device.Later = nil
		}
		return true
	case !location.HasPosition() && supersedes(fix, device.Position) && supersedes(fix, device.Later):
		if location.Empty() && device.Later != nil && !device.Later.Report.Location.Empty() {
			// An emergency with no location must not erase the cell, which may be all that is known.
			fix = new(*device.Later)
			fix.Report.Emergency = true
		}
		device.Later = fix
		return true
	case !fix.Misdated():
		s.count(countLate)
	}
	return false
}

func supersedes(fix, held *journal.Fix) bool {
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

// sighting is what is passed on about a device: a fix, and perhaps a later one that has no position.
type sighting struct {
	fix    *journal.Fix
	later  *journal.Fix
	late   bool // the fix was not the latest when it came
	abroad bool // a partner sent it, and it is not stored here
}

func sightingOf(device *journal.Device) (sighting, bool) {
	if device.Position == nil {
		return sighting{fix: device.Later}, device.Later != nil
	}
	return sighting{fix: device.Position, later: device.Later}, true
}

func (g sighting) newest() *journal.Fix {
	if g.later != nil {
		return g.later
	}
	return g.fix
}

func (g sighting) device() deviceKey { return deviceKey{g.fix.User, g.fix.Device} }

func (g sighting) label() xmlschema.Label { return g.fix.Report.Reporter.Label }

// sightings returns the latest of each of a user's devices, the most recent last.
func (s *Server) sightings(id sip.Identity) []sighting {
	var all []sighting
	devices := s.known(id).devices()
	for i := range devices {
		if latest, known := sightingOf(&devices[i]); known && !latest.fix.Received.Before(s.retainedSince()) {
			all = append(all, latest)
		}
	}
	slices.SortStableFunc(all, func(a, b sighting) int { return a.fix.Report.Location.Time.Compare(b.fix.Report.Location.Time) })
	return all
}
