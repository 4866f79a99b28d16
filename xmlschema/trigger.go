package xmlschema

import (
	"fmt"
	"time"
)

const maxTriggers = 1_000

// Trigger is one triggering criterion. Its kind says which other field applies.
type Trigger struct {
	ID   TriggerID // some peers send none
	Kind TriggerKind

	Zone     Zone          // for entering or leaving a cell, tracking area, PLMN or broadcast area
	Period   time.Duration // for TriggerPeriodic
	Distance uint32        // metres, for TriggerDistance
	Area     *Area         // for TriggerEnterArea and TriggerExitArea
	Adaptive *Adaptive     // for TriggerAdaptive
}

// Zone is the wire form of what a trigger names: an ECGI, NCGI, TAI or PLMN, an MBMS SAI or MBSFN area in decimal,
// or an MBS area or 5G tracking area code in hex.
type Zone string

// TriggerKind is the name of the trigger's element in TS 24.379 annex F.3.
type TriggerKind string

// The kinds of trigger.
const (
	TriggerAnyCell     TriggerKind = "AnyCellChange"
	TriggerEnterCell   TriggerKind = "EnterSpecificCell"
	TriggerExitCell    TriggerKind = "ExitSpecificCell"
	TriggerEnterNRCell TriggerKind = "EnterSpecificNRCell"
	TriggerExitNRCell  TriggerKind = "ExitSpecificNRCell"

	TriggerAnyTrackingArea   TriggerKind = "AnyTrackingAreaChange"
	TriggerEnterTrackingArea TriggerKind = "EnterSpecificTrackingArea"
	TriggerExitTrackingArea  TriggerKind = "ExitSpecificTrackingArea"

	TriggerAnyPLMN   TriggerKind = "AnyPlmnChange"
	TriggerEnterPLMN TriggerKind = "EnterSpecificPlmn"
	TriggerExitPLMN  TriggerKind = "ExitSpecificPlmn"

	TriggerAnyMBMSArea   TriggerKind = "AnyMbmsSaChange"
	TriggerEnterMBMSArea TriggerKind = "EnterSpecificMbmsSa"
	TriggerExitMBMSArea  TriggerKind = "ExitSpecificMbmsSa"

	TriggerAnyMBSFNArea   TriggerKind = "AnyMbsfnAreaChange"
	TriggerEnterMBSFNArea TriggerKind = "EnterSpecificMbsfnArea"
	TriggerExitMBSFNArea  TriggerKind = "ExitSpecificMbsfnArea"

	TriggerPeriodic TriggerKind = "PeriodicReport"
	TriggerDistance TriggerKind = "TravelledDistance"

	TriggerLogOn             TriggerKind = "InitialLogOn"
	TriggerGroupCall         TriggerKind = "GroupCallNonEmergency"
	TriggerPrivateCall       TriggerKind = "PrivateCallNonEmergency"
	TriggerConfigured        TriggerKind = "LocationConfigurationReceived"
	TriggerAliasActivation   TriggerKind = "FunctionalAliasActivation"
	TriggerAliasDeactivation TriggerKind = "FunctionalAliasDeactivation"

	TriggerAnyArea   TriggerKind = "AnyAreaChange"
	TriggerEnterArea TriggerKind = "EnterSpecificAreaType"
	TriggerExitArea  TriggerKind = "ExitSpecificAreaType"

	TriggerAnyRAT TriggerKind = "AnyRatTypeChange"

	TriggerAnyMBSArea   TriggerKind = "Any5GMbsfsaAreaChange"
	TriggerEnterMBSArea TriggerKind = "EnterSpecific5GMbsfsaArea"
	TriggerExitMBSArea  TriggerKind = "ExitSpecific5GMbsfsaArea"

	TriggerAny5GTrackingArea   TriggerKind = "Any5GTrackingAreaChange"
	TriggerEnter5GTrackingArea TriggerKind = "EnterSpecific5GTrackingArea"
	TriggerExit5GTrackingArea  TriggerKind = "ExitSpecific5GTrackingArea"

	// TriggerAdaptive has the schema's spelling.
	TriggerAdaptive TriggerKind = "AddaptiveTrigger"
)

func (t Trigger) validate() error {
	place := string(t.Kind)
	leaf, known := triggerLeaves[t.Kind]
	switch {
	case !known:
		return invalid("TriggeringCriteria", fmt.Sprintf("unknown kind of trigger %q", t.Kind))
	case leaf.zone != nil:
		return unless(leaf.zone.valid(string(t.Zone)), place, "the value must be "+leaf.zone.form)
	case t.Kind == TriggerPeriodic:
		return first(unless(t.Period > 0, place, "the period must be at least 1 s"), inSeconds(place, "the period", t.Period))
	case t.Kind == TriggerDistance:
		return unless(t.Distance > 0, place, "the distance must be at least 1 m")
	case t.Kind == TriggerEnterArea, t.Kind == TriggerExitArea:
		return t.Area.validate(place)
	case t.Kind == TriggerAdaptive:
		return t.Adaptive.validate()
	}
	return nil
}

func distinctTriggerIDs(triggers []Trigger) error {
	seen := map[TriggerID]bool{}
	for _, t := range triggers {
		if t.ID != "" && seen[t.ID] {
			return invalid("TriggeringCriteria", fmt.Sprintf("TriggerId %q is used twice", t.ID))
		}
		seen[t.ID] = true
	}
	return nil
}

func (t Trigger) write(w *writer) {
	w.require(need(string(t.Kind), "attribute TriggerId", t.ID))
	w.element(string(t.Kind), func() {
		w.attr("TriggerId", string(t.ID))
		switch {
		case triggerLeaves[t.Kind].zone != nil:
			w.text(string(t.Zone))
		case t.Kind == TriggerPeriodic:
			w.text(seconds(t.Period))
		case t.Kind == TriggerDistance:
			w.text(decimal(t.Distance))
		case t.Kind == TriggerEnterArea, t.Kind == TriggerExitArea:
			t.Area.write(w)
		case t.Kind == TriggerAdaptive:
			t.Adaptive.write(w, t.ID)
		}
	})
}
