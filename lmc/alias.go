package lmc

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/mcxloc/mcxloc/internal/presence"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Activate is [Client.Affiliate] for functional aliases (TS 24.379 9A.2.1.2). One that others hold comes back as
// take-over-possible, if takeOver would get it. Reports and requests then name the newest alias that the client holds.
// While [Client.Report] runs, the client also notices when it loses one.
func (c *Client) Activate(ctx context.Context, takeOver bool, aliases ...xmlschema.URI) (map[xmlschema.URI]xmlschema.MemberState, error) {
	return c.publish(ctx, "activate", func() (presence.States, error) {
		states, err := c.aliases.Add(ctx, aliases, takeOver)
		if err == nil {
			c.hold(states, aliases)
		}
		return states, err
	})
}

// Deactivate gives functional aliases up, and returns what [Client.Activate] does.
func (c *Client) Deactivate(ctx context.Context, aliases ...xmlschema.URI) (map[xmlschema.URI]xmlschema.MemberState, error) {
	return c.publish(ctx, "deactivate", func() (presence.States, error) {
		states, err := c.aliases.Remove(ctx, aliases)
		if err == nil {
			c.hold(states, aliases)
		}
		return states, err
	})
}

// held are the functional aliases that the user has on this client.
type held struct {
	activated chan struct{} // closed by the first activation

	mu      sync.Mutex
	assumed xmlschema.URI   // that of Config, until the server has said something of it
	active  []xmlschema.URI // the newest last
}

func (h *held) newest() xmlschema.URI {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.active) == 0 {
		return h.assumed
	}
	return h.active[len(h.active)-1]
}

func (h *held) agrees(states presence.States) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Equal(slices.Sorted(slices.Values(h.active)), inForce(states))
}

func inForce(states presence.States) []xmlschema.URI {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(states)), func(alias xmlschema.URI) bool { return !presence.Holds(states[alias]) })
}

// update takes the server's word. Of the aliases that are new, those that were asked for count as the newest.
func (h *held) update(states presence.States, asked []xmlschema.URI) (gained, lost bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	before := len(h.active)
	h.active = slices.DeleteFunc(h.active, func(alias xmlschema.URI) bool { return !presence.Holds(states[alias]) })
	lost = len(h.active) < before
	at := len(h.active)
	add := func(alias xmlschema.URI, index int) {
		if presence.Holds(states[alias]) && !slices.Contains(h.active, alias) {
			h.active, gained = slices.Insert(h.active, index, alias), true
		}
		if alias == h.assumed {
			h.assumed, lost = "", lost || !presence.Holds(states[alias])
		}
	}
	for _, alias := range asked {
		add(requester.Canonical(alias), len(h.active))
	}
	for _, alias := range inForce(states) {
		add(alias, at)
	}
	if gained && !isClosed(h.activated) {
		close(h.activated)
	}
	return gained, lost
}

// hold tells the triggers of a change.
func (c *Client) hold(states presence.States, asked []xmlschema.URI) (lost bool) {
	gained, lost := c.held.update(states, asked)
	if lost {
		c.reporter.signal(xmlschema.TriggerAliasDeactivation)
	}
	if gained {
		c.reporter.signal(xmlschema.TriggerAliasActivation)
	}
	return lost
}

// followAliases keeps reports from naming an alias that someone else has taken over.
func (c *Client) followAliases(ctx context.Context) {
	select {
	case <-c.held.activated:
	case <-ctx.Done():
		return
	}
	err := c.aliases.Follow(ctx, func(states presence.States) {
		c.publishing.Lock()
		defer c.publishing.Unlock()
		if c.held.agrees(states) {
			return
		}
		// The NOTIFY may be older than a change of our own.
		if fetched, err := c.aliases.Status(ctx); err == nil {
			states = fetched
		}
		if c.hold(states, nil) {
			c.config.Log.Warn().Msg("a functional alias has been taken over or released")
		}
	})
	if err != nil {
		c.config.Log.Warn().Err(err).Msg("the loss of a functional alias will not be noticed")
	}
}
