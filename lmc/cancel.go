package lmc

import (
	"context"
	"fmt"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Cancel takes targets out of the user's subscriptions, wherever they were made (TS 23.280 10.9.3.7), and returns the
// status of each. An authorised user names the owner to do so to another's; otherwise owner is empty.
func (c *Client) Cancel(ctx context.Context, targets xmlschema.Targets, owner sip.Identity) ([]xmlschema.Status, error) {
	if err := c.register(ctx); err != nil {
		return nil, err
	}
	id, answers, end := c.exchanges.begin()
	defer end()
	request := &xmlschema.CancelSubscription{
		Exchange: xmlschema.Exchange{ID: id, Requester: c.self()}, Owner: xmlschema.URI(owner), Targets: targets,
	}
	if _, err := c.send(ctx, c.config.ServerIdentity, nil, request); err != nil {
		return nil, fmt.Errorf("cancel: %w", err)
	}
	for {
		select {
		case a := <-answers:
			a.Accept()
			if response, ok := a.flow.(*xmlschema.CancelSubscriptionResponse); ok {
				return response.Statuses, nil
			}
		case <-ctx.Done():
			return nil, fmt.Errorf("the server accepted the cancel, but its response did not come: %w", context.Cause(ctx))
		}
	}
}
