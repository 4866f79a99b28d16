package requester

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// ErrNotStandard is for what a party that keeps to the standard is asked to send, and cannot.
var ErrNotStandard = errors.New("TS 24.379 has no encoding")

// NotStandard names what cannot be sent.
func NotStandard(what string) error { return fmt.Errorf("%w for %s", ErrNotStandard, what) }

// CheckStandard says why a request for the targets, with a configuration if there is one, would need an extension.
func CheckStandard(targets xmlschema.Targets, c *xmlschema.Configuration) error {
	switch {
	case slices.ContainsFunc(targets.Users, func(u xmlschema.TargetUser) bool { return u.Label != "" }):
		return NotStandard("a target's UE label")
	case len(targets.Aliases) > 0 && c != nil:
		return NotStandard("a trigger on a functional alias")
	case len(targets.Aliases) > 0 && targets.Len() > 1:
		return NotStandard("a functional alias beside other targets")
	case c != nil && c.NotReporting != nil:
		return NotStandard("not-reporting criteria")
	}
	return nil
}

// standardTrigger sends a configuration (TS 24.379 13.3.2.2), a request, or both. The server confirms no single target,
// so each is "ok" unless it was asked to report and did not.
func (r *Requester) standardTrigger(ctx context.Context, t Trigger) (statuses []xmlschema.Status, err error) {
	names := mcsip.NamesIn(t.Targets)
	if !t.Immediate && (t.Configuration == nil || t.Configuration.Empty()) {
		// The server would take an empty configuration as the end of all reporting.
		return nil, errors.New("trigger: it is not immediate, and has no events")
	}
	if t.Configuration != nil && !t.Configuration.Empty() {
		if _, err := r.send(ctx, &xmlschema.ResourceLists{URIs: names}, r.inService(t.Configuration)); err != nil {
			return nil, fmt.Errorf("trigger: %w", err)
		}
	}
	var silent []xmlschema.Status
	if t.Immediate {
		if silent, err = r.Locate(ctx, Query{Targets: t.Targets, Refresh: true, OnReport: t.OnReport}); err != nil {
			return nil, err
		}
	}
	for _, name := range names {
		status := xmlschema.Status{Target: name, Result: xmlschema.ResultOK}
		if i := slices.IndexFunc(silent, func(s xmlschema.Status) bool { return s.Target == name }); i >= 0 {
			status = silent[i]
		}
		statuses = append(statuses, status)
	}
	return statuses, nil
}
