package requester

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/mcsip"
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
	response, err := r.send(ctx, mcsip.WithTargets(request, query.Targets)...)
	if err != nil {
		return nil, fmt.Errorf("request: %w", err)
	}
	// A server that knows only the standard never says that it has finished.
	outcomeFollows := strings.Contains(response.Header.Get("Accept"), string(xmlschema.MediaTypeProfile))

	open := mcsip.NamesIn(query.Targets)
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
