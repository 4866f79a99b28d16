package reporting

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Trigger is one triggering criterion. Its kind says which of the other keys it takes.
type Trigger struct {
	ID   xmlschema.TriggerID `yaml:"id"`
	Kind Kind                `yaml:"kind"`

	Every   time.Duration `yaml:"every"`
	Metres  uint32        `yaml:"metres"`
	Value   string        `yaml:"value"`
	Polygon [][]float64   `yaml:"polygon"` // corners, each a latitude and a longitude
	Arc     *Arc          `yaml:"arc"`
	Rule    *Rule         `yaml:"rule"`
}

// Arc is a sector of a circle.
type Arc struct {
	Center []float64 `yaml:"center"`
	Metres uint32    `yaml:"metres"`
	From   uint16    `yaml:"from"` // degrees clockwise from north
	Span   uint16    `yaml:"span"` // degrees; default: the whole circle
}

// Rule is the rule of an adaptive trigger.
type Rule struct {
	MinPeriod         time.Duration `yaml:"min-period"`
	MinDistance       uint32        `yaml:"min-distance"`
	PersistencePeriod time.Duration `yaml:"persistence-period"`
	AdditionalTime    time.Duration `yaml:"additional-time"`
}

// Kind is the name of a kind of trigger.
type Kind string

// kind is what a name stands for, and the key that it needs.
type kind struct {
	trigger xmlschema.TriggerKind
	needs   string
	zone    func(string) (xmlschema.Zone, error)
}

func zoneKind[T ~string](trigger xmlschema.TriggerKind, parse func(string) (T, error)) kind {
	return kind{trigger, "value", func(text string) (xmlschema.Zone, error) {
		zone, err := parse(text)
		return xmlschema.Zone(zone), err
	}}
}

func asWritten(text string) (string, error) { return text, nil }

var kinds = map[Kind]kind{
	"periodic": {trigger: xmlschema.TriggerPeriodic, needs: "every"},
	"distance": {trigger: xmlschema.TriggerDistance, needs: "metres"},
	"adaptive": {trigger: xmlschema.TriggerAdaptive, needs: "rule"},

	"log-on":             {trigger: xmlschema.TriggerLogOn},
	"configured":         {trigger: xmlschema.TriggerConfigured},
	"group-call":         {trigger: xmlschema.TriggerGroupCall},
	"private-call":       {trigger: xmlschema.TriggerPrivateCall},
	"alias-activation":   {trigger: xmlschema.TriggerAliasActivation},
	"alias-deactivation": {trigger: xmlschema.TriggerAliasDeactivation},
	"rat-change":         {trigger: xmlschema.TriggerAnyRAT},

	"area-change": {trigger: xmlschema.TriggerAnyArea},
	"enter-area":  {trigger: xmlschema.TriggerEnterArea, needs: "polygon or arc"},
	"exit-area":   {trigger: xmlschema.TriggerExitArea, needs: "polygon or arc"},

	"cell-change":   {trigger: xmlschema.TriggerAnyCell},
	"enter-cell":    zoneKind(xmlschema.TriggerEnterCell, xmlschema.ParseECGI),
	"exit-cell":     zoneKind(xmlschema.TriggerExitCell, xmlschema.ParseECGI),
	"enter-nr-cell": zoneKind(xmlschema.TriggerEnterNRCell, xmlschema.ParseNCGI),
	"exit-nr-cell":  zoneKind(xmlschema.TriggerExitNRCell, xmlschema.ParseNCGI),

	"tracking-area-change":    {trigger: xmlschema.TriggerAnyTrackingArea},
	"enter-tracking-area":     zoneKind(xmlschema.TriggerEnterTrackingArea, xmlschema.ParseTAI),
	"exit-tracking-area":      zoneKind(xmlschema.TriggerExitTrackingArea, xmlschema.ParseTAI),
	"5g-tracking-area-change": {trigger: xmlschema.TriggerAny5GTrackingArea},
	"enter-5g-tracking-area":  zoneKind(xmlschema.TriggerEnter5GTrackingArea, asWritten),
	"exit-5g-tracking-area":   zoneKind(xmlschema.TriggerExit5GTrackingArea, asWritten),

	"plmn-change": {trigger: xmlschema.TriggerAnyPLMN},
	"enter-plmn":  zoneKind(xmlschema.TriggerEnterPLMN, xmlschema.ParsePLMN),
	"exit-plmn":   zoneKind(xmlschema.TriggerExitPLMN, xmlschema.ParsePLMN),

	"mbms-sai-change":   {trigger: xmlschema.TriggerAnyMBMSArea},
	"enter-mbms-sai":    zoneKind(xmlschema.TriggerEnterMBMSArea, asWritten),
	"exit-mbms-sai":     zoneKind(xmlschema.TriggerExitMBMSArea, asWritten),
	"mbsfn-area-change": {trigger: xmlschema.TriggerAnyMBSFNArea},
	"enter-mbsfn-area":  zoneKind(xmlschema.TriggerEnterMBSFNArea, asWritten),
	"exit-mbsfn-area":   zoneKind(xmlschema.TriggerExitMBSFNArea, asWritten),
	"mbs-area-change":   {trigger: xmlschema.TriggerAnyMBSArea},
	"enter-mbs-area":    zoneKind(xmlschema.TriggerEnterMBSArea, asWritten),
	"exit-mbs-area":     zoneKind(xmlschema.TriggerExitMBSArea, asWritten),
}

// Validate checks that the trigger can be sent.
func (t *Trigger) Validate() error {
	spec := Spec{Set: Set{Triggers: []Trigger{*t}}}
	return spec.Validate()
}

func (t *Trigger) trigger() (xmlschema.Trigger, error) {
	k, err := lookUp(kinds, "kind", t.Kind)
	if err == nil {
		err = cmp.Or(t.checkKeys(k), wholeSeconds(t.Every))
	}
	trigger := xmlschema.Trigger{ID: t.ID, Kind: k.trigger, Period: t.Every, Distance: t.Metres}
	switch {
	case err != nil:
	case k.zone != nil:
		trigger.Zone, err = k.zone(t.Value)
	case t.Rule != nil:
		trigger.Adaptive = &xmlschema.Adaptive{AdaptiveRule: xmlschema.AdaptiveRule(*t.Rule)}
		err = wholeSeconds(t.Rule.MinPeriod, t.Rule.PersistencePeriod, t.Rule.AdditionalTime)
	case t.Polygon != nil || t.Arc != nil:
		trigger.Area, err = t.area()
	}
	return trigger, err
}

func (t *Trigger) checkKeys(k kind) error {
	for _, key := range []struct {
		name  string
		given bool
	}{
		{"every", t.Every != 0}, {"metres", t.Metres != 0}, {"value", t.Value != ""},
		{"polygon or arc", t.Polygon != nil || t.Arc != nil}, {"rule", t.Rule != nil},
	} {
		if key.given && key.name != k.needs {
			return fmt.Errorf("a %s trigger takes no %s", t.Kind, key.name)
		}
		if !key.given && key.name == k.needs {
			return fmt.Errorf("a %s trigger needs the key %s", t.Kind, key.name)
		}
	}
	return nil
}

func (t *Trigger) area() (*xmlschema.Area, error) {
	area := &xmlschema.Area{}
	for _, corner := range t.Polygon {
		point, err := pointOf(corner)
		if err != nil {
			return nil, err
		}
		area.Polygon = append(area.Polygon, point)
	}
	if t.Arc == nil {
		return area, nil
	}
	center, err := pointOf(t.Arc.Center)
	if err != nil {
		return nil, err
	}
	if t.Arc.Metres == 0 || t.Arc.From >= 360 || t.Arc.Span > 360 {
		return nil, errors.New("an arc needs metres above 0, from below 360 and a span of at most 360")
	}
	area.Arc = &xmlschema.Arc{Center: center, Radius: t.Arc.Metres, OffsetAngle: uint8(t.Arc.From / 2), IncludedAngle: 179}
	if t.Arc.Span > 0 {
		// Angles go in steps of 2 degrees, and both edges are rounded outwards.
		area.Arc.IncludedAngle = uint8(min((t.Arc.From%2+t.Arc.Span-1)/2, 179))
	}
	return area, nil
}

func pointOf(pair []float64) (xmlschema.Point, error) {
	if len(pair) != 2 {
		return xmlschema.Point{}, errors.New("a point is written [latitude, longitude]")
	}
	return xmlschema.PointAt(pair[0], pair[1])
}
