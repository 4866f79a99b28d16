package reporting

import (
	"cmp"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// The parameters of TS 23.280 10.9.2.1 and the expiration criteria, as a temporary configuration response names them.
const (
	ParameterInformation          xmlschema.ParameterName = "non-emergency-information"
	ParameterEmergencyInformation xmlschema.ParameterName = "emergency-information"
	ParameterTriggers             xmlschema.ParameterName = "non-emergency-triggers"
	ParameterEmergencyTriggers    xmlschema.ParameterName = "emergency-triggers"
	ParameterMinimumInterval      xmlschema.ParameterName = "minimum-interval"
	ParameterNotReporting         xmlschema.ParameterName = "not-reporting-handling"
	ParameterNotReportingTriggers xmlschema.ParameterName = "not-reporting-triggers"
	ParameterExpiry               xmlschema.ParameterName = "expiry"
)

var parameters = []struct {
	name xmlschema.ParameterName
	in   func(*xmlschema.Configuration) bool
}{
	{ParameterInformation, func(c *xmlschema.Configuration) bool { return c.NonEmergency != nil && c.NonEmergency.Elements != 0 }},
	{ParameterEmergencyInformation, func(c *xmlschema.Configuration) bool { return c.Emergency != nil && c.Emergency.Elements != 0 }},
	{ParameterTriggers, func(c *xmlschema.Configuration) bool { return len(c.Triggers) > 0 }},
	{ParameterEmergencyTriggers, func(c *xmlschema.Configuration) bool { return len(c.EmergencyTriggers) > 0 }},
	{ParameterMinimumInterval, func(c *xmlschema.Configuration) bool { return c.NonEmergency != nil }},
	{ParameterNotReporting, func(c *xmlschema.Configuration) bool { return c.NotReporting != nil }},
	{ParameterNotReportingTriggers, func(c *xmlschema.Configuration) bool {
		return c.NotReporting != nil && len(c.NotReporting.Triggers) > 0
	}},
	{ParameterExpiry, func(*xmlschema.Configuration) bool { return true }},
}

// Overlay returns the configuration in force while a temporary one is. Each parameter that the temporary one has
// replaces the original's, and the others stay (10.9.2.17 NOTE 1). As an Update, its triggers join the original's.
func Overlay(original, temporary *xmlschema.Configuration) *xmlschema.Configuration {
	result, t := Clone(original), Clone(temporary)
	triggers := func(old, given []xmlschema.Trigger) []xmlschema.Trigger {
		if t.Update || len(given) == 0 {
			return mergeTriggers(old, given)
		}
		return given
	}
	requested := func(old, given *xmlschema.Requested) *xmlschema.Requested {
		if given != nil && old != nil {
			given.Elements = cmp.Or(given.Elements, old.Elements)
		}
		return cmp.Or(given, old)
	}
	result.NonEmergency, result.Emergency = requested(result.NonEmergency, t.NonEmergency), requested(result.Emergency, t.Emergency)
	result.Triggers, result.EmergencyTriggers = triggers(result.Triggers, t.Triggers), triggers(result.EmergencyTriggers, t.EmergencyTriggers)
	if t.NotReporting != nil && result.NotReporting != nil {
		t.NotReporting.Triggers = triggers(result.NotReporting.Triggers, t.NotReporting.Triggers)
	}
	result.NotReporting, result.Update = cmp.Or(t.NotReporting, result.NotReporting), false
	return Normalise(&result)
}

// Statuses gives every parameter's status (10.9.2.18) when a request replaces the temporary configuration before it,
// which may be nil.
func Statuses(before *xmlschema.Configuration, request *xmlschema.TemporaryConfiguration) []xmlschema.Parameter {
	list := make([]xmlschema.Parameter, len(parameters))
	for i, p := range parameters {
		list[i] = xmlschema.Parameter{Name: p.name, Status: xmlschema.ParameterUnchanged}
		endless := p.name == ParameterExpiry && Expiry(request, time.Now()).IsZero()
		switch {
		case !request.Restores() && p.in(request.Configuration) && !endless:
			list[i].Status = xmlschema.ParameterApplied
		case before != nil && p.in(before) && p.name != ParameterExpiry:
			list[i].Status = xmlschema.ParameterRestored
		}
	}
	return list
}

// Expiry returns the earlier of a request's expiration criteria, or zero if it has none.
func Expiry(request *xmlschema.TemporaryConfiguration, now time.Time) time.Time {
	if after := now.Add(request.ExpiresIn); request.ExpiresIn > 0 && (request.ExpiresAt.IsZero() || after.Before(request.ExpiresAt)) {
		return after
	}
	return request.ExpiresAt
}
