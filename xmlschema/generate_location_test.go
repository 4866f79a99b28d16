package xmlschema

import (
	"math"
	"slices"
	"strconv"

	"pgregory.net/rapid"
)

func (g gen) location() Location {
	ecgi := func() ECGI { return ECGI(g.radioID(ecgiBits)) }
	ncgi := func() NCGI { return NCGI(g.radioID(ncgiBits)) }
	l := Location{
		Time:               g.time(),
		TimeOfReceipt:      g.flag(),
		Point:              maybe(g, func() *Point { return new(g.point()) }),
		Altitude:           maybeNumber[int16](g, math.MinInt16, math.MaxInt16),
		HorizontalAccuracy: maybeNumber[HorizontalAccuracy](g, 0, 127),
		VerticalAccuracy:   maybeNumber[VerticalAccuracy](g, 0, 127),
		Velocity:           maybe(g, func() *Velocity { return (*Velocity)(rapid.SliceOfN(rapid.Byte(), 7, 7).Draw(g.T, "octets")) }),
		ServingECGI:        maybe(g, ecgi),
		NeighbouringECGIs:  list(g, 0, ecgi),
		ServingNCGI:        maybe(g, ncgi),
		NeighbouringNCGIs:  list(g, 0, ncgi),
		MBMSSAIs:           list(g, 0, func() SAI { return SAI(g.number(0, math.MaxUint16)) }),
		MBSFNArea:          maybeNumber[MBSFNArea](g, 0, math.MaxUint8),
		MBSArea:            maybe(g, func() MBSArea { return MBSArea(g.hex(6)) }),
		InterRAT:           maybe(g, func() InterRAT { return pick(g, interRATs...) }),
		Alias:              maybe(g, g.uri),
	}
	if l.Point == nil && g.flag() {
		l.Encrypted = []Encrypted{{"longitude", cipherXML}, {"latitude", cipherXML}, {"MbmsSaId", cipherXML}}
	}
	return l
}

func (g gen) report() *Report {
	return &Report{
		Service: g.service, ID: RequestID(maybe(g, g.text)), Emergency: g.flag(), Triggers: list(g, 0, g.event),
		User: maybe(g, g.uri), Reporter: g.reporter(0), Requester: maybe(g, g.user), Affiliation: list(g, 0, g.uri),
		Location: g.location(), Earlier: maybe(g, func() []Location { return list(g, 1, g.location) }), History: g.flag(),
	}
}

// innerReport has what a notification and a history report demand of it.
func (g gen) innerReport() *Report {
	return with(g.report(), func(r *Report) { r.User, r.Triggers = g.uri(), list(g, 1, g.event) })
}

func (g gen) configuration() *Configuration {
	requested := func() *Requested { return &Requested{Elements(g.number(0, int(2*ElementVelocity-1))), g.seconds(1)} }
	c := &Configuration{
		Service: g.service, Update: g.flag(), NonEmergency: maybe(g, requested), Emergency: maybe(g, requested),
		Triggers: g.triggers("n"), EmergencyTriggers: g.triggers("e"),
	}
	if g.flag() {
		c.NotReporting = &NotReporting{pick(g, storeWhens...), g.triggers("s")}
	}
	return c
}

// triggers draws up to three of each of a few kinds, so that some overflow into anyExt.
func (g gen) triggers(set string) (triggers []Trigger) {
	var leaves []triggerLeaf
	for _, group := range triggerGroups {
		leaves = slices.Concat(leaves, group.leaves)
	}
	for range g.number(0, 3) {
		// rapid favours the ends of a range, and the remainder evens that out.
		kind := leaves[g.count()%len(leaves)].kind
		for range g.number(1, 3) {
			triggers = append(triggers, g.trigger(kind, TriggerID(set+strconv.Itoa(len(triggers))+"-"+g.text())))
		}
	}
	return triggers
}

func (g gen) trigger(kind TriggerKind, id TriggerID) Trigger {
	t := Trigger{ID: id, Kind: kind}
	switch kind {
	case TriggerEnterCell, TriggerExitCell:
		t.Zone = Zone(g.radioID(ecgiBits))
	case TriggerEnterNRCell, TriggerExitNRCell:
		t.Zone = Zone(g.radioID(ncgiBits))
	case TriggerEnterTrackingArea, TriggerExitTrackingArea:
		t.Zone = Zone(g.radioID(taiBits))
	case TriggerEnterPLMN, TriggerExitPLMN:
		t.Zone = Zone(g.radioID(0))
	case TriggerEnterMBMSArea, TriggerExitMBMSArea:
		t.Zone = Zone(strconv.Itoa(g.number(0, math.MaxUint16)))
	case TriggerEnterMBSFNArea, TriggerExitMBSFNArea:
		t.Zone = Zone(strconv.Itoa(g.number(0, math.MaxUint8)))
	case TriggerEnterMBSArea, TriggerExitMBSArea:
		t.Zone = Zone(g.hex(6))
	case TriggerEnter5GTrackingArea, TriggerExit5GTrackingArea:
		t.Zone = Zone(g.hex(pick(g, 4, 6)))
	case TriggerPeriodic:
		t.Period = g.seconds(1)
	case TriggerDistance:
		t.Distance = uint32(g.count()) + 1
	case TriggerEnterArea, TriggerExitArea:
		t.Area = g.area()
	case TriggerAdaptive:
		rule := func() AdaptiveRule { return AdaptiveRule{g.seconds(0), uint32(g.count()), g.seconds(0), g.seconds(0)} }
		t.Adaptive = &Adaptive{maybe(g, rule), maybe(g, func() *AdaptiveRule { return new(maybe(g, rule)) })}
	}
	return t
}

func (g gen) area() *Area {
	a := &Area{InnerBorderWidth: maybeNumber[uint8](g, 0, 127), OuterBorderWidth: maybeNumber[uint8](g, 0, 127)}
	if g.flag() {
		a.Arc = &Arc{g.point(), uint32(g.count()), uint8(g.number(0, 179)), uint8(g.number(0, 179))}
		return a
	}
	for range g.number(3, 15) {
		a.Polygon = append(a.Polygon, g.point())
	}
	return a
}
