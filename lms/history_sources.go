package lms

import (
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// unknownDevice stands for devices of which nothing can be said. It never has any coverage.
const unknownDevice journal.DeviceID = ""

// sourcesOf returns the ways to the devices that may hold a user's history, or that of one label, and the names of
// those that cannot be asked. It needs the lock.
func (s *Server) sourcesOf(p *party, label xmlschema.Label) (contacts []contact, absent []journal.DeviceID) {
	u, contacts := s.known(p.id()), s.contactsOf(p)
	for _, device := range u.devices() {
		if label != "" && device.ID != labelledDevice(label) {
			continue
		}
		switch i := slices.IndexFunc(contacts, func(c contact) bool { return c.leadsTo(&device) }); {
		case i < 0:
			absent = append(absent, contactName(&device))
		case label != "":
			contacts = contacts[i : i+1]
		}
	}
	if len(contacts) == 0 && (label == "" || len(absent) == 0) {
		absent = slices.AppendSeq(absent, maps.Keys(u.Coverage))
	}
	if len(contacts)+len(absent) == 0 {
		absent = append(absent, unknownDevice)
	}
	return contacts, absent
}

// mayFork reports whether the contact leads to a SIP identity, and so to each device that has registered it.
func (c contact) mayFork() bool {
	return c.device == allDevices || c.device == journal.DeviceID(c.identity)
}

// devicesBehind returns how many devices a contact's name stands for: those that have reported, or those that are
// registered if they are more.
func (s *Server) devicesBehind(key deviceKey) int {
	if key.device != allDevices {
		return max(1, s.logons[sip.Identity(key.device)].contactCount())
	}
	u := s.known(key.user)
	count := max(1, u.deviceCount(), len(liveBindings(u.Bindings, time.Now())))
	for identity := range s.logonsOf[key.user] {
		count = max(count, s.logons[identity].contactCount())
	}
	return count
}

func (c contact) leadsTo(device *journal.Device) bool {
	return c.device == allDevices || c.device == device.ID || c.device == contactName(device) ||
		device.Source != (sip.Destination{}) && c.to.Reaches(device.Source)
}

// contactName is the name under which contactsOf listed a device when it last reported.
func contactName(device *journal.Device) journal.DeviceID {
	if last, known := sightingOf(device); known && last.newest().Binding != "" {
		return last.newest().Binding
	}
	return device.ID
}
