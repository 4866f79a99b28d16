package requester

import (
	"context"
	"fmt"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Cancel takes targets out of subscriptions and triggers (TS 23.280 10.9.3.7), and returns the status of each. The
// owner is empty for the requester's own.
func (r *Requester) Cancel(ctx context.Context, targets xmlschema.Targets, owner sip.Identity) ([]xmlschema.Status, error) {
	e := r.exchanges.begin()
	defer r.exchanges.end(e)
	request := &xmlschema.CancelSubscription{
		Exchange: xmlschema.Exchange{ID: e.id, Requester: r.self()}, Owner: xmlschema.URI(owner), Targets: targets,
	}
	if _, err := r.send(ctx, request); err != nil {
		return nil, fmt.Errorf("cancel: %w", err)
	}
	var response *xmlschema.CancelSubscriptionResponse
	if !e.until(ctx, func(flow xmlschema.Document) (last bool) {
		response, last = flow.(*xmlschema.CancelSubscriptionResponse)
		return last
	}) {
		return nil, fmt.Errorf("the server accepted the cancel, but its response did not come: %w", context.Cause(ctx))
	}
	return response.Statuses, nil
}
