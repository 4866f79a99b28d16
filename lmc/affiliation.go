package lmc

import (
	"context"
	"fmt"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Affiliate adds groups to those that this client has at the MC service server (TS 24.379 9.2.1.2). It returns the
// state of each that the client then has, in which a group that the server left out is missing. With no groups it only
// asks. Affiliations outlast the client, and belong to its Instance.
func (c *Client) Affiliate(ctx context.Context, groups ...xmlschema.URI) (map[xmlschema.URI]xmlschema.MemberState, error) {
	c.publishing.Lock()
	defer c.publishing.Unlock()
	states, err := c.groups.Add(ctx, groups, false)
	return states, during("affiliate", err)
}

// Deaffiliate takes groups away, and returns what [Client.Affiliate] does.
func (c *Client) Deaffiliate(ctx context.Context, groups ...xmlschema.URI) (map[xmlschema.URI]xmlschema.MemberState, error) {
	c.publishing.Lock()
	defer c.publishing.Unlock()
	states, err := c.groups.Remove(ctx, groups)
	return states, during("deaffiliate", err)
}

func during(procedure string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", procedure, err)
	}
	return nil
}
