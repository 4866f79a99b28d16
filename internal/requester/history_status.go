package requester

import (
	"context"
	"fmt"
	"slices"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// HistoryStatus asks what the targets' devices have stored (TS 23.280 10.9.2.11), and returns those who did not say,
// with the reason. When the context's deadline passes, the targets that are still open count as timed out.
func (r *Requester) HistoryStatus(ctx context.Context, targets xmlschema.Targets, onStatus func(*xmlschema.HistoryStatus)) ([]xmlschema.Status, error) {
	e := r.exchanges.begin()
	defer r.exchanges.end(e)
	request := &xmlschema.HistoryStatusRequest{Exchange: xmlschema.Exchange{ID: e.id, Requester: r.self()}, Targets: targets}
	if _, err := r.send(ctx, request); err != nil {
		return nil, fmt.Errorf("history status: %w", err)
	}
	open := mcsip.NamesIn(targets)
	var outcome *xmlschema.Outcome
	if !e.until(ctx, func(flow xmlschema.Document) (last bool) {
		if status, ok := flow.(*xmlschema.HistoryStatus); ok {
			for _, user := range status.Reporter.Users {
				open = slices.DeleteFunc(open, func(name xmlschema.URI) bool { return Canonical(name) == Canonical(user.ID) })
			}
			if onStatus != nil {
				onStatus(status)
			}
		}
		outcome, last = flow.(*xmlschema.Outcome)
		return last
	}) {
		return timedOut(ctx, open)
	}
	return outcome.Statuses, nil
}
