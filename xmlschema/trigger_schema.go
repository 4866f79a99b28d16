package xmlschema

import "strconv"

// zoneForm is the form of the value in an enter or exit trigger.
type zoneForm struct {
	form  string
	valid func(string) bool
}

func radioZone(bits int) *zoneForm {
	form := "6 digits"
	if bits > 0 {
		form += " and " + strconv.Itoa(bits) + " characters 0 or 1"
	}
	return &zoneForm{form, func(text string) bool { return isRadioID(text, bits) }}
}

func numberZone(bits int) *zoneForm {
	return &zoneForm{"a whole number from 0 to " + strconv.Itoa(1<<bits-1), func(text string) bool {
		_, err := strconv.ParseUint(text, 10, bits)
		return err == nil
	}}
}

var (
	mbsZone = &zoneForm{"6 hex digits", func(text string) bool { return isHex(text, mbsAreaDigits) }}
	tacZone = &zoneForm{"4 or 6 hex digits", func(text string) bool { return isHex(text, 4) || isHex(text, 6) }}
)

// triggerLeaf is the place of one kind of trigger within its group.
type triggerLeaf struct {
	kind    TriggerKind
	place   placement
	repeats bool // else the schema has room for one, and any more go into anyExt
	zone    *zoneForm
}

// triggerGroup is a child of TriggeringCriteria. The leaves of one without a name stand there themselves.
type triggerGroup struct {
	name   string
	place  placement
	leaves []triggerLeaf
}

// signallingEvents is preceded by the service's name.
const signallingEvents = "SignallingEvent"

// areaGroup is the one child that TriggeringCriteria must have.
const areaGroup = "GeographicalAreaChange"

// triggerGroups is in schema order.
var triggerGroups = []triggerGroup{
	{"CellChange", direct, []triggerLeaf{
		{kind: TriggerAnyCell},
		{kind: TriggerEnterCell, repeats: true, zone: radioZone(ecgiBits)},
		{kind: TriggerExitCell, repeats: true, zone: radioZone(ecgiBits)},
		{kind: TriggerEnterNRCell, place: inAnyExt, zone: radioZone(ncgiBits)},
		{kind: TriggerExitNRCell, place: inAnyExt, zone: radioZone(ncgiBits)},
	}},
	{"TrackingAreaChange", direct, []triggerLeaf{
		{kind: TriggerAnyTrackingArea},
		{kind: TriggerEnterTrackingArea, repeats: true, zone: radioZone(taiBits)},
		{kind: TriggerExitTrackingArea, repeats: true, zone: radioZone(taiBits)},
	}},
	{"PlmnChange", direct, []triggerLeaf{
		{kind: TriggerAnyPLMN},
		{kind: TriggerEnterPLMN, repeats: true, zone: radioZone(0)},
		{kind: TriggerExitPLMN, repeats: true, zone: radioZone(0)},
	}},
	{"MbmsSaChange", direct, []triggerLeaf{
		{kind: TriggerAnyMBMSArea},
		{kind: TriggerEnterMBMSArea, zone: numberZone(16)},
		{kind: TriggerExitMBMSArea, zone: numberZone(16)},
	}},
	{"MbsfnAreaChange", direct, []triggerLeaf{
		{kind: TriggerEnterMBSFNArea, zone: numberZone(8)},
		{kind: TriggerExitMBSFNArea, zone: numberZone(8)},
		{kind: TriggerAnyMBSFNArea, place: inAnyExt},
	}},
	{"", direct, []triggerLeaf{{kind: TriggerPeriodic}, {kind: TriggerDistance}}},
	{signallingEvents, direct, []triggerLeaf{
		{kind: TriggerLogOn},
		{kind: TriggerGroupCall},
		{kind: TriggerPrivateCall},
		{kind: TriggerConfigured},
		{kind: TriggerAliasActivation, place: inAnyExt},
		{kind: TriggerAliasDeactivation, place: inAnyExt},
	}},
	{areaGroup, direct, []triggerLeaf{
		{kind: TriggerAnyArea}, {kind: TriggerEnterArea}, {kind: TriggerExitArea},
	}},
	{"RatTypeChange", inAnyExt, []triggerLeaf{{kind: TriggerAnyRAT}}},
	{"NR5GMbsfsaAreaChange", inAnyExt, []triggerLeaf{
		{kind: TriggerEnterMBSArea, zone: mbsZone},
		{kind: TriggerExitMBSArea, zone: mbsZone},
		{kind: TriggerAnyMBSArea, place: inAnyExt},
	}},
	{"NR5GTrackingAreaChange", inAnyExt, []triggerLeaf{
		{kind: TriggerAny5GTrackingArea},
		{kind: TriggerEnter5GTrackingArea, repeats: true, zone: tacZone},
		{kind: TriggerExit5GTrackingArea, repeats: true, zone: tacZone},
	}},
	{"", direct, []triggerLeaf{{kind: TriggerAdaptive, place: inAnyExt}}},
}

var triggerLeaves = func() map[TriggerKind]triggerLeaf {
	leaves := map[TriggerKind]triggerLeaf{}
	for _, group := range triggerGroups {
		for _, leaf := range group.leaves {
			leaves[leaf.kind] = leaf
		}
	}
	return leaves
}()

func writeTriggers(w *writer, service Service, triggers []Trigger) {
	groups := func(place placement) {
		for _, group := range triggerGroups {
			switch {
			case group.name == "":
				group.writeLeaves(w, triggers, place)
			case group.place == place:
				group.write(w, service, triggers)
			}
		}
	}
	groups(direct)
	w.anyExt(func() { groups(inAnyExt) })
}

func (g triggerGroup) write(w *writer, service Service, triggers []Trigger) {
	content := func() {
		g.writeLeaves(w, triggers, direct)
		w.anyExt(func() { g.writeLeaves(w, triggers, inAnyExt) })
	}
	if g.name == areaGroup {
		w.element(g.name, content)
	} else {
		w.unlessEmpty(g.elementName(service), content)
	}
}

func (g triggerGroup) elementName(service Service) string {
	if g.name == signallingEvents {
		return "M" + service.String()[1:] + g.name
	}
	return g.name
}

func (g triggerGroup) writeLeaves(w *writer, triggers []Trigger, place placement) {
	for _, leaf := range g.leaves {
		belongs := leaf.place
		for _, t := range triggers {
			if t.Kind != leaf.kind {
				continue
			}
			if belongs == place {
				t.write(w)
			}
			if !leaf.repeats {
				belongs = inAnyExt
			}
		}
	}
}
