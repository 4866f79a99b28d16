package lmc

import (
	"context"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Query asks where some targets are. Its fields are:
//
//	Targets  xmlschema.Targets
//	Refresh  bool                    // have the devices asked, where the server would answer from what it holds
//	Filter   *xmlschema.AreaFilter   // only those inside, or outside, the area of one of their triggers
//	OnReport func(*xmlschema.Report) // told each device's report as it comes
type Query = requester.Query

// Watch describes a subscription. Its fields are:
//
//	Targets        xmlschema.Targets
//	Interval       time.Duration                 // between notifications; default: each report comes at once
//	OnNotification func(*xmlschema.Notification) // told each in order, less what a refresh or a restart merely repeats
//	OnFailure      func(error)                   // told when positions may be stale
//
// After a failure, the next notification gives each status and each member of a group or alias again.
type Watch = requester.Watch

// Locate sends a location information request (TS 23.280 10.9.2.3), and returns the targets and members that gave no
// report, with the reason. That is "ok" where none is due, as for an empty group. When the context's deadline passes,
// the targets that are still open count as timed out. A server that knows only the standard does not say when it has
// finished: a group or alias then counts as answered by any report, and the call ends 3 s after the last.
func (c *Client) Locate(ctx context.Context, query Query) ([]xmlschema.Status, error) {
	if err := c.logOnToAsk(ctx, query.Targets, nil); err != nil {
		return nil, err
	}
	return c.requester.Locate(ctx, query)
}

// Watch subscribes to location information (TS 23.280 10.9.3.5), and keeps the subscription up through failures. It
// returns nil when the context ends or the user has cancelled every target. It returns an error when the subscription
// cannot be made at first or before the context's deadline, is refused, or is ended by someone else.
func (c *Client) Watch(ctx context.Context, watch Watch) error {
	if c.config.Standard {
		return requester.NotStandard("a location subscription")
	}
	return c.requester.Watch(ctx, watch)
}

// Cancel takes targets out of the user's subscriptions and triggers, wherever they were made (TS 23.280 10.9.3.7), and
// returns the status of each. An authorised user names the owner to do so to another's; otherwise owner is empty.
func (c *Client) Cancel(ctx context.Context, targets xmlschema.Targets, owner sip.Identity) ([]xmlschema.Status, error) {
	if err := c.logOnForExtension(ctx, "a cancel"); err != nil {
		return nil, err
	}
	return c.requester.Cancel(ctx, targets, owner)
}
