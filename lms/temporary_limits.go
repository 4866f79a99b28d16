package lms

import (
	"fmt"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// validate refuses limits that no configuration could be written with.
func (l TemporaryLimits) validate() error {
	for _, limit := range []time.Duration{l.MaxDuration, l.MinPeriod, l.MinimumInterval} {
		if limit < 0 || limit%time.Second != 0 {
			return fmt.Errorf("temporary: %s is not a whole number of seconds above 0", limit)
		}
	}
	return nil
}

// adjust brings a request within the limits, and returns the parameters that it changed.
func (l TemporaryLimits) adjust(request *xmlschema.TemporaryConfiguration) (adjusted []xmlschema.ParameterName) {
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
	if expires := reporting.Expiry(request, time.Now()); l.MaxDuration > 0 && (expires.IsZero() || time.Until(expires) > l.MaxDuration) {
		request.ExpiresIn, request.ExpiresAt = l.MaxDuration, time.Time{}
		note(reporting.ParameterExpiry, true)
	}
	return adjusted
}

func (l TemporaryLimits) adjustTriggers(triggers []xmlschema.Trigger) (changed bool) {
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
