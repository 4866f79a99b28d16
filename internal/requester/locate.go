package requester

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// quietTime is how long after a report more members of a group or alias are awaited, where no outcome will come.
const quietTime = 3 * time.Second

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
	r.exchanges.guessBy(e, query.covers) // an answer may overtake the 200
	request := &xmlschema.Request{Service: r.Service, ID: e.id, Refresh: query.Refresh, Filter: query.Filter, Requester: r.self()}
	response, err := r.send(ctx, mcsip.WithTargets(request, query.Targets)...)
	if err != nil {
		return nil, fmt.Errorf("request: %w", err)
	}
	if r.Standard || !strings.Contains(response.Header.Get("Accept"), string(xmlschema.MediaTypeProfile)) {
		return e.untilQuiet(ctx, query)
	}
	r.exchanges.guessBy(e, nil)
	return e.untilOutcome(ctx, query.Targets, func(flow xmlschema.Document) (reporter xmlschema.Reporter) {
		if report, ok := flow.(*xmlschema.Report); ok {
			query.tell(report)
			reporter.Users = append(slices.Clip(report.Reporter.Users), xmlschema.User{ID: report.User})
		}
		return reporter
	})
}

func (q Query) tell(report *xmlschema.Report) {
	if q.OnReport != nil {
		q.OnReport(report)
	}
}

func (q Query) hasSets() bool { return q.Targets.Len() > len(q.Targets.Users) }

// covers reports whether the report's user may be one of the targets.
func (q Query) covers(report *xmlschema.Report) bool {
	users := usersIn(report)
	named := func(u xmlschema.TargetUser) bool { return slices.Contains(users, Canonical(u.ID)) }
	return !isAnonymous(report) && (q.hasSets() || slices.ContainsFunc(q.Targets.Users, named))
}

// untilQuiet is for a server that knows only the standard, which says neither when it has finished nor which group or
// alias a report answers. Those count as answered by any report.
func (e *exchange) untilQuiet(ctx context.Context, query Query) ([]xmlschema.Status, error) {
	open := mcsip.NamesIn(xmlschema.Targets{Users: query.Targets.Users})
	sets := slices.Concat(query.Targets.Groups, query.Targets.Aliases)
	take := func(flow xmlschema.Document) bool {
		report, ok := flow.(*xmlschema.Report)
		if !ok {
			return false
		}
		if isAnonymous(report) && !query.hasSets() && query.Targets.Len() == 1 {
			report.User = query.Targets.Users[0].ID
		}
		users := usersIn(report)
		open, sets = slices.DeleteFunc(open, func(name xmlschema.URI) bool { return slices.Contains(users, Canonical(name)) }), nil
		query.tell(report)
		return len(open) == 0
	}
	if !e.until(ctx, take) {
		return timedOut(ctx, append(open, sets...))
	}
	for more := query.hasSets(); more; {
		quiet, stop := context.WithTimeout(ctx, quietTime)
		more = e.until(quiet, take)
		stop()
	}
	if ctx.Err() != nil && query.hasSets() {
		return timedOut(ctx, nil)
	}
	return nil, nil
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
