package devconf

import (
	"errors"
	"iter"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Layer is a standing trigger as a part of its users' configuration.
type Layer struct {
	journal.Trigger
	Key           journal.TriggerKey
	Requester     *directory.Party // nil if the configuration no longer knows them
	Configuration *xmlschema.Configuration
	Restored      bool // from the store, and nobody has joined since; so its users have been seen under it
}

// Triggers says which standing triggers apply to whom.
type Triggers interface {
	// Has reports whether any applies to a user.
	Has(user sip.Identity) bool
	// Layers returns a new list of those that apply to a user, oldest first.
	Layers(user sip.Identity) []*Layer
	// Users yields those to whom any applies.
	Users() iter.Seq[sip.Identity]
}

// inForce keeps the layers that count. The newest override suspends those of users, and leaves those of MC service
// servers (TS 23.280 10.9.3.12).
func inForce(layers []*Layer) []*Layer {
	var override *Layer
	for _, l := range layers {
		if l.Override {
			override = l
		}
	}
	if override == nil {
		return layers
	}
	return slices.DeleteFunc(layers, func(l *Layer) bool { return l != override && (l.Override || l.Requester.IsUser()) })
}

// AreaOf returns the area of a trigger that the requester has set on a user, even one that an override suspends, or
// else of any in the user's configuration, or nil.
func (s *Service) AreaOf(user, requester sip.Identity, id xmlschema.TriggerID) *xmlschema.Area {
	var layers []*xmlschema.Configuration
	for _, l := range slices.Backward(s.triggers.Layers(user)) {
		if l.Owner == requester {
			layers = append(layers, l.Configuration)
		}
	}
	for _, c := range append(layers, &s.DesiredFor(user).Configuration) {
		for _, t := range slices.Concat(c.Triggers, c.EmergencyTriggers) {
			if t.ID == id && t.Area != nil {
				return t.Area
			}
		}
	}
	return nil
}

// Parse reads a configuration as a record holds it.
func Parse(text string) (*xmlschema.Configuration, error) {
	doc, _, err := xmlschema.Parse("", []byte(text))
	configuration, ok := doc.(*xmlschema.Configuration)
	if !ok {
		return nil, errors.Join(errors.New("a stored trigger holds no configuration"), err)
	}
	return configuration, nil
}

// CountTriggers returns the number of criteria in a configuration.
func CountTriggers(c *xmlschema.Configuration) int {
	count := len(c.Triggers) + len(c.EmergencyTriggers)
	if c.NotReporting != nil {
		count += len(c.NotReporting.Triggers)
	}
	return count
}
