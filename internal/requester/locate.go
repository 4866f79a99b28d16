package requester

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Query asks where some targets are.
type Query struct {
	Targets xmlschema.Targets
	// Refresh has the devices asked, where the server would answer from what it holds.
	Refresh bool
	// Filter asks only for those inside, or outside, the area of one of their triggers. Default: all.
	Filter *xmlschema.AreaFilter
	// OnReport is told each device's report as it comes.
	OnReport func(*xmlschema.Report)
}

// Locate sends a location information request (TS 23.280 10.9.2.3), and returns those who gave no report, with the
// reason. When the context's deadline passes, the targets that are still open count as timed out.
func (r *Requester) Locate(ctx context.Context, query Query) ([]xmlschema.Status, error) {
	e := r.exchanges.begin()
	defer r.exchanges.end(e)
	request := &xmlschema.Request{Service: r.Service, ID: e.id, Refresh: query.Refresh, Filter: query.Filter, Requester: r.self()}
	response, err := r.send(ctx, withTargets(request, query.Targets)...)
	if err != nil {
		return nil, fmt.Errorf("request: %w", err)
	}
	// A server that knows only the standard never says that it has finished.
	outcomeFollows := strings.Contains(response.Header.Get("Accept"), string(xmlschema.MediaTypeProfile))

	open := namesIn(query.Targets)
	var statuses []xmlschema.Status
	if e.until(ctx, func(flow xmlschema.Document) bool {
		switch flow := flow.(type) {
		case *xmlschema.Outcome:
			statuses = flow.Statuses
			return true
		case *xmlschema.Report:
			answered := usersIn(flow)
			if !outcomeFollows { // else more members may be to come
				answered = append(answered, setsIn(flow)...)
			}
			open = slices.DeleteFunc(open, func(name xmlschema.URI) bool { return slices.Contains(answered, Canonical(name)) })
			if query.OnReport != nil {
				query.OnReport(flow)
			}
		}
		return !outcomeFollows && len(open) == 0
	}) {
		return statuses, nil
	}
	return timedOut(ctx, open)
}

// timedOut is the result of a request whose context has ended.
func timedOut(ctx context.Context, open []xmlschema.URI) (statuses []xmlschema.Status, err error) {
	if !errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return nil, ctx.Err()
	}
	for _, name := range open {
		statuses = append(statuses, xmlschema.Status{Target: name, Result: xmlschema.ResultTimeout})
	}
	return statuses, nil
}

// withTargets names the targets as TS 24.379 13.3.3.2 does where it can, so that any server understands.
func withTargets(request *xmlschema.Request, targets xmlschema.Targets) []xmlschema.Document {
	labelled := slices.ContainsFunc(targets.Users, func(u xmlschema.TargetUser) bool { return u.Label != "" })
	switch {
	case labelled, len(targets.Aliases) > 0 && targets.Len() > 1:
		request.Targets = targets
		return []xmlschema.Document{request}
	case len(targets.Aliases) == 1:
		return []xmlschema.Document{&xmlschema.Info{Service: request.Service, LocateAlias: targets.Aliases[0]}, request}
	}
	return []xmlschema.Document{&xmlschema.ResourceLists{URIs: namesIn(targets)}, request}
}
