package lmc

import (
	"context"
	"fmt"

	"github.com/mcxloc/mcxloc/internal/presence"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Affiliate adds groups to those that this client has at the MC service server (TS 24.379 9.2.1.2). It returns the
// state of each that the client then has, in which a group that the server left out is missing. With no groups it only
// asks. Affiliations outlast the client, and belong to its Instance. Where the server accepts and never notifies, the
// groups that this client has asked for count as affiliating.
func (c *Client) Affiliate(ctx context.Context, groups ...xmlschema.URI) (map[xmlschema.URI]xmlschema.MemberState, error) {
	return c.publish(ctx, "affiliate", func() (presence.States, error) { return c.groups.Add(ctx, groups, false) })
}

// Deaffiliate takes groups away, and returns what [Client.Affiliate] does.
func (c *Client) Deaffiliate(ctx context.Context, groups ...xmlschema.URI) (map[xmlschema.URI]xmlschema.MemberState, error) {
	return c.publish(ctx, "deaffiliate", func() (presence.States, error) { return c.groups.Remove(ctx, groups) })
}

// publish runs a procedure that changes a list at the MC service server.
func (c *Client) publish(ctx context.Context, procedure string, change func() (presence.States, error)) (presence.States, error) {
	if err := c.logOnToPublish(ctx); err != nil {
		return nil, during(procedure, err)
	}
	c.publishing.Lock()
	defer c.publishing.Unlock()
	states, err := change()
	return states, during(procedure, err)
}

func during(procedure string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", procedure, err)
	}
	return nil
}
