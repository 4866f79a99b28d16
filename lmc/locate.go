package lmc

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Query asks where some targets are.
type Query struct {
	Targets xmlschema.Targets
	// Refresh has the devices asked, where the server would answer from what it holds.
	Refresh bool
	// OnReport is told each device's report as it comes.
	OnReport func(*xmlschema.Report)
}

// Locate sends a location information request (TS 23.280 10.9.2.3), and returns the targets that gave no report, with
// the reason. When the context's deadline passes, those still silent count as timed out.
func (c *Client) Locate(ctx context.Context, query Query) ([]xmlschema.Status, error) {
	if err := c.register(ctx); err != nil {
		return nil, err
	}
	id, answers, end := c.exchanges.begin()
	defer end()
	request := &xmlschema.Request{Service: c.config.Service, ID: id, Refresh: query.Refresh, Requester: c.self()}
	accept := sip.Header{{Name: "Accept", Value: string(xmlschema.MediaTypeProfile)}}
	response, err := c.send(ctx, c.config.ServerIdentity, accept, withTargets(request, query.Targets)...)
	if err != nil {
		return nil, fmt.Errorf("request: %w", err)
	}
	// A server that knows only the standard never says that it has finished.
	outcomeFollows := strings.Contains(response.Header.Get("Accept"), string(xmlschema.MediaTypeProfile))

	silent := namesIn(query.Targets)
	for outcomeFollows || len(silent) > 0 {
		select {
		case a := <-answers:
			if outcome, ok := a.flow.(*xmlschema.Outcome); ok {
				a.Accept()
				return outcome.Statuses, nil
			}
			if report, ok := a.flow.(*xmlschema.Report); ok {
				answered := answeredBy(report)
				silent = slices.DeleteFunc(silent, func(name xmlschema.URI) bool { return slices.Contains(answered, canonical(name)) })
				if query.OnReport != nil {
					query.OnReport(report)
				}
			}
			a.Accept()
		case <-ctx.Done():
			if !errors.Is(ctx.Err(), context.DeadlineExceeded) {
				return nil, ctx.Err()
			}
			var statuses []xmlschema.Status
			for _, name := range silent {
				statuses = append(statuses, xmlschema.Status{Target: name, Result: xmlschema.ResultTimeout})
			}
			return statuses, nil
		}
	}
	return nil, nil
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

func namesIn(targets xmlschema.Targets) []xmlschema.URI {
	var names []xmlschema.URI
	for _, user := range targets.Users {
		names = append(names, user.ID)
	}
	return slices.Concat(names, targets.Groups, targets.Aliases)
}

// answeredBy returns the canonical name of each target that the report can answer for.
func answeredBy(report *xmlschema.Report) []xmlschema.URI {
	names := append([]xmlschema.URI{report.User, report.Location.Alias}, report.Reporter.Groups...)
	for _, user := range report.Reporter.Users {
		names = append(names, user.ID, user.Alias)
	}
	for i, name := range names {
		names[i] = canonical(name)
	}
	return names
}

// canonical makes the spellings of an identity equal, since a server need not repeat the caller's.
func canonical(name xmlschema.URI) xmlschema.URI {
	if id, err := sip.ParseIdentity(string(name)); err == nil {
		return xmlschema.URI(id)
	}
	return name
}
