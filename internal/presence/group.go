package presence

import (
	"context"

	"github.com/mcxloc/mcxloc/xmlschema"
)

const groupState = xmlschema.GroupDataEmergency | xmlschema.GroupDataCall | xmlschema.GroupDataBroadcast | xmlschema.GroupDataRegroup

// Group fetches all of a group's dynamic data (TS 24.379 9.2.1.6).
func (c *Client) Group(ctx context.Context, group xmlschema.URI) (*xmlschema.Presence, error) {
	return c.fetch(ctx, topic{xmlschema.Info{RequestURI: group}, xmlschema.Filter{Data: groupState | xmlschema.GroupDataAffiliation}})
}

// ChangeGroup changes a part of a group's state, which only the operator may, and returns the group's data then.
func (c *Client) ChangeGroup(ctx context.Context, group xmlschema.URI, change func(*xmlschema.Presence)) (*xmlschema.Presence, error) {
	doc, err := c.fetch(ctx, topic{xmlschema.Info{RequestURI: group}, xmlschema.Filter{Data: groupState}})
	if err != nil {
		return nil, err
	}
	doc.Entity, doc.Tuples = group, nil
	change(doc)
	if err := c.publish(ctx, doc, forEver); err != nil {
		return nil, err
	}
	return c.Group(ctx, group)
}

// Holders resolves a functional alias (9A.2.2.2.8).
func (c *Client) Holders(ctx context.Context, alias xmlschema.URI) (users []xmlschema.URI, err error) {
	doc, err := c.fetch(ctx, topic{xmlschema.Info{RequestURI: alias}, xmlschema.Filter{Tuple: alias}})
	if err != nil {
		return nil, err
	}
	for _, tuple := range doc.Tuples {
		for _, holder := range tuple.Aliases {
			users = append(users, holder.User)
		}
	}
	return users, nil
}
