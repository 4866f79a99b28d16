package requester

import (
	"context"
	"fmt"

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
	return e.untilOutcome(ctx, targets, func(flow xmlschema.Document) xmlschema.Reporter {
		status, ok := flow.(*xmlschema.HistoryStatus)
		if !ok {
			return xmlschema.Reporter{}
		}
		if onStatus != nil {
			onStatus(status)
		}
		return status.Reporter
	})
}
