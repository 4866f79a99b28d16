package lmc

import (
	"context"
	"iter"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Trigger has some targets report now, on events, or both. Its fields are:
//
//	Targets       xmlschema.Targets
//	Immediate     bool
//	Configuration *xmlschema.Configuration // the events; in force until the user cancels the targets
//	OnReport      func(*xmlschema.Report)  // told each report that answers the trigger itself
type Trigger = requester.Trigger

// Trigger sends a location reporting trigger (TS 23.280 10.9.2.4), and returns the status of each target. When the
// context's deadline passes first, all count as timed out, and the trigger may or may not be set. The reports of later
// events come through [Client.Triggered], or in a subscription of the user's that covers their sender.
// With [Config.Standard], "ok" says only that the server has accepted the whole trigger.
func (c *Client) Trigger(ctx context.Context, trigger Trigger) ([]xmlschema.Status, error) {
	if err := c.logOnToAsk(ctx, trigger.Targets, trigger.Configuration); err != nil {
		return nil, err
	}
	return c.requester.Trigger(ctx, trigger)
}

// Override puts a configuration in the place of the triggers that users have set on the targets (TS 23.280 10.9.3.12),
// and returns the statuses as [Client.Trigger] does. A nil configuration lifts the override.
func (c *Client) Override(ctx context.Context, targets xmlschema.Targets, with *xmlschema.Configuration) ([]xmlschema.Status, error) {
	if err := c.logOnForExtension(ctx, "an override"); err != nil {
		return nil, err
	}
	return c.requester.Override(ctx, targets, with)
}

// Triggered registers, and yields the reports that the user's triggers cause, until the context or the loop ends. They
// are kept from the moment of the call, so call it before [Client.Trigger]. A client has one such sequence at a time,
// and without one refuses these reports with 481.
func (c *Client) Triggered(ctx context.Context) (iter.Seq[*xmlschema.Report], error) {
	reports, stop, err := c.requester.Triggered(ctx)
	if err != nil {
		return nil, err
	}
	if err := c.logOn(ctx); err != nil {
		stop()
		return nil, err
	}
	return reports, nil
}
