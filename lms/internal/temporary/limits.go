package temporary

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Limits are the least and most that a temporary configuration is adjusted to. Zero is no limit.
type Limits struct {
	MaxDuration     time.Duration
	MinPeriod       time.Duration
	MinDistance     uint32 // metres
	MinimumInterval time.Duration
}

// adjust brings a request within the limits, and returns the parameters that it changed.
func (l Limits) adjust(request *xmlschema.TemporaryConfiguration, now time.Time) (adjusted []xmlschema.ParameterName) {
	c := new(reporting.Clone(request.Configuration))
	request.Configuration = c
	note := func(parameter xmlschema.ParameterName, changed bool) {
		if changed {
			adjusted = append(adjusted, parameter)
		}
	}
	note(reporting.ParameterTriggers, l.adjustTriggers(c.Triggers))
	note(reporting.ParameterEmergencyTriggers, l.adjustTriggers(c.EmergencyTriggers))
	if c.NotReporting != nil {
		note(reporting.ParameterNotReportingTriggers, l.adjustTriggers(c.NotReporting.Triggers))
	}
	if c.NonEmergency != nil {
		note(reporting.ParameterMinimumInterval, raise(&c.NonEmergency.MinimumInterval, l.MinimumInterval))
	}
	if expires := reporting.Expiry(request, now); l.MaxDuration > 0 && (expires.IsZero() || expires.Sub(now) > l.MaxDuration) {
		request.ExpiresIn, request.ExpiresAt = l.MaxDuration, time.Time{}
		note(reporting.ParameterExpiry, true)
	}
	return adjusted
}

func (l Limits) adjustTriggers(triggers []xmlschema.Trigger) (changed bool) {
	for i := range triggers {
		switch t := &triggers[i]; {
		case t.Kind == xmlschema.TriggerPeriodic:
			changed = raise(&t.Period, l.MinPeriod) || changed
		case t.Kind == xmlschema.TriggerDistance:
			changed = raise(&t.Distance, l.MinDistance) || changed
		case t.Adaptive != nil:
			changed = raise(&t.Adaptive.MinPeriod, l.MinPeriod) || changed
			if t.Adaptive.Inactive != nil {
				changed = raise(&t.Adaptive.Inactive.MinPeriod, l.MinPeriod) || changed
			}
		}
	}
	return changed
}

func raise[T time.Duration | uint32](value *T, least T) (raised bool) {
	raised = *value < least
	*value = max(*value, least)
	return raised
}

// markAdjusted corrects a device's response, which cannot know what the requester had asked for.
func markAdjusted(parameters []xmlschema.Parameter, adjusted []xmlschema.ParameterName) []xmlschema.Parameter {
	parameters = slices.Clone(parameters)
	for i, p := range parameters {
		if p.Status == xmlschema.ParameterApplied && slices.Contains(adjusted, p.Name) {
			parameters[i].Status = xmlschema.ParameterAdjusted
		}
	}
	return parameters
}
