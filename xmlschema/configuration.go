package xmlschema

import (
	"slices"
	"time"
)

// Configuration is a location reporting configuration (TS 23.280 10.9.2.1). The ID of the configured user travels in
// an [Info] beside it. One that asks for nothing cancels reporting (10.9.3.4).
type Configuration struct {
	Service Service
	Update  bool // merge into the stored configuration instead of replacing it

	NonEmergency      *Requested
	Emergency         *Requested
	Triggers          []Trigger
	EmergencyTriggers []Trigger
	NotReporting      *NotReporting
}

// Requested says what a report shall hold, and how often one may be sent.
type Requested struct {
	Elements        Elements
	MinimumInterval time.Duration // written as at least 1 s, the least that the standard allows
}

// Elements is a set of location elements.
type Elements uint16

// The location elements that a configuration can ask for.
const (
	ElementServingECGI Elements = 1 << iota
	ElementNeighbouringECGI
	ElementMBMSSAI
	ElementMBSFNArea
	ElementCoordinate // with altitude and accuracy
	ElementServingNCGI
	ElementNeighbouringNCGI
	ElementMBSArea
	ElementVelocity
)

// elementFlags is in schema order.
var elementFlags = []struct {
	element Elements
	name    string
	place   placement
}{
	{ElementServingECGI, "ServingEcgi", direct},
	{ElementNeighbouringECGI, "NeighbouringEcgi", direct},
	{ElementMBMSSAI, "MbmsSaId", direct},
	{ElementMBSFNArea, "MbsfnArea", direct},
	{ElementCoordinate, "GeographicalCoordinate", direct},
	{ElementServingNCGI, "ServingNcgi", inAnyExt},
	{ElementNeighbouringNCGI, "NeighbouringNcgi", inAnyExt},
	{ElementMBSArea, "NR5GMbsfsaArea", inAnyExt},
	{ElementVelocity, "R_BearingAndSpeed", inAnyExt},
}

// NotReporting holds the handling and triggering criteria for a client that is not reporting.
type NotReporting struct {
	Store    StoreWhen
	Triggers []Trigger // if there are none, the live criteria apply
}

// StoreWhen says in which not-reporting cases a client stores its locations.
type StoreWhen string

// The handling criteria.
const (
	StoreNever      StoreWhen = "never"
	StoreOffNetwork StoreWhen = "off-network"
	StoreIOPS       StoreWhen = "iops"
	StoreAlways     StoreWhen = "always"
)

var storeWhens = []StoreWhen{StoreNever, StoreOffNetwork, StoreIOPS, StoreAlways}

// MediaType returns the location type of the configuration's service.
func (c *Configuration) MediaType() MediaType { return c.Service.LocationMediaType() }

// Empty reports whether the configuration has no element at all.
func (c *Configuration) Empty() bool {
	return c.NonEmergency == nil && c.Emergency == nil && len(c.Triggers)+len(c.EmergencyTriggers) == 0 &&
		c.NotReporting == nil
}

// readStandardConfiguration demands the triggering criteria, which a document of the project's namespace may leave out.
func readStandardConfiguration(n node, service Service) *Configuration {
	if !n.child("TriggeringCriteria").present() {
		n.deviate("TriggeringCriteria is missing")
	}
	return readConfiguration(n, service)
}

func readConfiguration(n node, service Service) *Configuration {
	n.expectOrder("NonEmergencyLocationInformation", "EmergencyLocationInformation", "TriggeringCriteria")
	c := &Configuration{
		Service:           service,
		Update:            oneOf(n.attr("ConfigScope"), "Full", "Update") == "Update",
		NonEmergency:      readRequested(n.child("NonEmergencyLocationInformation")),
		Emergency:         readRequested(n.child("EmergencyLocationInformation")),
		Triggers:          readTriggers(n.child("TriggeringCriteria")),
		EmergencyTriggers: readTriggers(n.ext("EmergencyTriggeringCriteria")),
	}
	if interval := n.child("minimumIntervalLength"); interval.present() {
		interval.remark(interval.onPlace(), "belongs in NonEmergencyLocationInformation")
		if c.NonEmergency == nil {
			c.NonEmergency = &Requested{}
		}
		c.NonEmergency.MinimumInterval = max(c.NonEmergency.MinimumInterval, interval.content().seconds())
	}
	if handling := n.child("not-reporting"); handling.present() {
		c.NotReporting = &NotReporting{
			Store:    oneOf(handling.attr("store").required(), storeWhens...),
			Triggers: readTriggers(handling.child("TriggeringCriteria")),
		}
	}
	if distinctTriggerIDs(c.allTriggers()) != nil {
		n.remark(tolerated, "a TriggerId is used twice")
	}
	n.nameUnknown()
	if stray := n.firstUnknown(); c.Empty() && stray.present() {
		stray.fail("unknown element, without which the configuration would stop all reporting")
	}
	return c
}

// readInnerConfiguration reads the optional configuration in a document of the project's namespace. Its absence
// lifts or restores, so a misplaced one must not pass for absent.
func readInnerConfiguration(parent node) *Configuration {
	info := parent.child("location-info")
	if n := info.child("Configuration"); n.present() {
		return readConfiguration(n, info.service())
	}
	info.nameUnknown()
	for other := range info.children() {
		other.fail("stands where a Configuration is needed")
	}
	if bare := parent.child("Configuration"); bare.present() {
		bare.fail("belongs in location-info")
	}
	return nil
}

func readRequested(n node) *Requested {
	if !n.present() {
		return nil
	}
	r := &Requested{MinimumInterval: n.child("minimumIntervalLength").content().seconds()}
	if r.MinimumInterval == 0 {
		n.deviate("minimumIntervalLength is missing or 0")
	}
	n.expectOrder("ServingEcgi", "NeighbouringEcgi", "MbmsSaId", "MbsfnArea", "GeographicalCoordinate", "minimumIntervalLength")
	for _, flag := range elementFlags {
		for range n.find(flag.name, flag.place) { // NeighbouringEcgi stands once for each cell that is wanted
			r.Elements |= flag.element
		}
	}
	return r
}

func (c *Configuration) write(w *writer) {
	if c != nil {
		w.locationInfo(c.Service, func() { c.writeFlow(w) })
	}
}

func (c *Configuration) writeFlow(w *writer) {
	w.require(first(distinctTriggerIDs(c.allTriggers()), w.release.CheckTriggers(c)))
	optionalCriteria := func(name string, triggers []Trigger) {
		if len(triggers) > 0 {
			w.element(name, func() { writeTriggers(w, c.Service, triggers) })
		}
	}
	w.element("Configuration", func() {
		if c.Update {
			w.attr("ConfigScope", "Update")
		} else {
			w.attr("ConfigScope", "Full")
		}
		c.NonEmergency.write(w, "NonEmergencyLocationInformation")
		c.Emergency.write(w, "EmergencyLocationInformation")
		w.element("TriggeringCriteria", func() { writeTriggers(w, c.Service, c.Triggers) })
		if handling := c.NotReporting; handling != nil {
			w.own("not-reporting", func() {
				w.attr("store", string(handling.Store))
				optionalCriteria("TriggeringCriteria", handling.Triggers)
			})
		}
		w.anyExt(func() { optionalCriteria("EmergencyTriggeringCriteria", c.EmergencyTriggers) })
	})
}

func (r *Requested) write(w *writer, name string) {
	if r == nil {
		return
	}
	flags := func(place placement) {
		for _, flag := range elementFlags {
			if flag.place == place && r.Elements&flag.element != 0 {
				w.element(flag.name, nothing)
			}
		}
	}
	w.element(name, func() {
		flags(direct)
		w.leaf("minimumIntervalLength", seconds(max(r.MinimumInterval, time.Second)))
		if w.release != Release17 {
			w.anyExt(func() { flags(inAnyExt) })
		}
	})
}

func (c *Configuration) validate() error {
	if c == nil {
		return nil
	}
	for _, requested := range []*Requested{c.NonEmergency, c.Emergency} {
		if requested != nil {
			if err := inSeconds("Configuration", "minimumIntervalLength", requested.MinimumInterval); err != nil {
				return err
			}
		}
	}
	if c.NotReporting != nil {
		if err := among("not-reporting", "store", c.NotReporting.Store, storeWhens...); err != nil {
			return err
		}
	}
	triggers := c.allTriggers()
	return first(
		c.Service.validate(),
		atMost("Configuration", "triggers", len(triggers), maxTriggers),
		each(triggers, Trigger.validate),
	)
}

func (c *Configuration) allTriggers() []Trigger {
	triggers := slices.Concat(c.Triggers, c.EmergencyTriggers)
	if c.NotReporting != nil {
		triggers = append(triggers, c.NotReporting.Triggers...)
	}
	return triggers
}
