// Package reporting is a location reporting configuration as people write it in a file.
package reporting

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Spec is a whole configuration. An empty one stops reporting.
type Spec struct {
	Set
	MinimumInterval time.Duration `yaml:"minimum-interval"`
	Emergency       *Set          `yaml:"emergency"`
	NotReporting    *NotReporting `yaml:"not-reporting"`
}

// NotReporting is what a client stores while it cannot report.
type NotReporting struct {
	Store    xmlschema.StoreWhen `yaml:"store"`    // default: always
	Triggers []Trigger           `yaml:"triggers"` // default: the live ones
}

// Set is what to report and when.
type Set struct {
	Elements []Element `yaml:"elements"` // default: all
	Triggers []Trigger `yaml:"triggers"`
}

// Element is one or two location elements, read by name.
type Element xmlschema.Elements

var elements = map[string]xmlschema.Elements{
	"coordinates": xmlschema.ElementCoordinate,
	"velocity":    xmlschema.ElementVelocity,
	"cell":        xmlschema.ElementServingECGI | xmlschema.ElementServingNCGI,
	"neighbours":  xmlschema.ElementNeighbouringECGI | xmlschema.ElementNeighbouringNCGI,
	"mbms-sai":    xmlschema.ElementMBMSSAI,
	"mbsfn-area":  xmlschema.ElementMBSFNArea,
	"mbs-area":    xmlschema.ElementMBSArea,
}

// UnmarshalText reads an element's name.
func (e *Element) UnmarshalText(text []byte) error {
	found, err := lookUp(elements, "element", string(text))
	*e = Element(found)
	return err
}

func lookUp[K ~string, V any](table map[K]V, what string, name K) (V, error) {
	found, ok := table[name]
	if !ok {
		var names []string
		for _, known := range slices.Sorted(maps.Keys(table)) {
			names = append(names, string(known))
		}
		return found, fmt.Errorf("unknown %s %q; use one of: %s", what, name, strings.Join(names, ", "))
	}
	return found, nil
}

// Default is the configuration of a server whose file has none.
func Default() Spec {
	return Spec{
		Set: Set{Triggers: []Trigger{
			{Kind: "log-on"}, {Kind: "configured"}, {Kind: "periodic", Every: 30 * time.Second}, {Kind: "distance", Metres: 50},
		}},
		Emergency: &Set{Triggers: []Trigger{{Kind: "periodic", Every: 5 * time.Second}, {Kind: "distance", Metres: 10}}},
	}
}

// Validate checks that the configuration can be sent.
func (s *Spec) Validate() error {
	_, err := s.Configuration()
	return err
}

// Configuration returns the flow. A trigger without an id is named after its kind.
func (s *Spec) Configuration() (c *xmlschema.Configuration, err error) {
	if err := wholeSeconds(s.MinimumInterval); err != nil {
		return nil, err
	}
	c = &xmlschema.Configuration{}
	if len(s.Elements)+len(s.Triggers) > 0 || s.MinimumInterval > 0 {
		c.NonEmergency = &xmlschema.Requested{Elements: s.elements(), MinimumInterval: s.MinimumInterval}
	}
	if c.Triggers, err = s.triggers(""); err != nil {
		return nil, err
	}
	if s.Emergency != nil {
		c.Emergency = &xmlschema.Requested{Elements: s.Emergency.elements()}
		if c.EmergencyTriggers, err = s.Emergency.triggers("emergency-"); err != nil {
			return nil, err
		}
	}
	if handling := s.NotReporting; handling != nil {
		c.NotReporting = &xmlschema.NotReporting{Store: cmp.Or(handling.Store, xmlschema.StoreAlways)}
		if c.NotReporting.Triggers, err = (&Set{Triggers: handling.Triggers}).triggers("stored-"); err != nil {
			return nil, err
		}
	}
	_, err = xmlschema.Marshal(c)
	return c, err
}

// wholeSeconds refuses what the wire would round.
func wholeSeconds(durations ...time.Duration) error {
	for _, d := range durations {
		if d%time.Second != 0 {
			return fmt.Errorf("%s is not in whole seconds", d)
		}
	}
	return nil
}

func (s *Set) elements() (set xmlschema.Elements) {
	for _, element := range s.Elements {
		set |= xmlschema.Elements(element)
	}
	if set == 0 {
		for _, element := range elements {
			set |= element
		}
	}
	return set
}

func (s *Set) triggers(prefix string) ([]xmlschema.Trigger, error) {
	var triggers []xmlschema.Trigger
	unnamed := map[Kind]int{}
	for _, spec := range s.Triggers {
		trigger, err := spec.trigger()
		if err != nil {
			return nil, err
		}
		if trigger.ID == "" {
			trigger.ID = xmlschema.TriggerID(prefix + string(spec.Kind))
			if unnamed[spec.Kind]++; unnamed[spec.Kind] > 1 {
				trigger.ID += xmlschema.TriggerID(fmt.Sprintf("-%d", unnamed[spec.Kind]))
			}
		}
		triggers = append(triggers, trigger)
	}
	return triggers, nil
}
