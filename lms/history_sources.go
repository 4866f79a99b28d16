package lms

import (
	"maps"
	"slices"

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
	if len(contacts)+len(absent) == 0 || len(contacts) > 0 && s.isShared(deviceKey{p.id(), contacts[0].device}) {
		absent = append(absent, unknownDevice)
	}
	return contacts, absent
}

// isShared reports whether one contact stands for several devices, of which a fetch follows only the first to answer.
func (s *Server) isShared(key deviceKey) bool {
	return key.device == allDevices && s.known(key.user).deviceCount() > 1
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
