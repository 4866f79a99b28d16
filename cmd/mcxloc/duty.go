package main

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/presence"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// leavePatience is how long the end of a run may take at the MC service server.
const leavePatience = 15 * time.Second

// duty is the groups and aliases that a client has for as long as it runs.
type duty struct {
	groups, aliases []xmlschema.URI
	log             zerolog.Logger
	patient         bool // the run goes on while the MC service server is out of reach
}

// during takes up the duty, runs the client, and gives the duty up however that ends. A client that has a stored
// configuration does not wait for a server that is out of reach, since it has fixes to store.
func (d duty) during(ctx context.Context, client *lmc.Client, run func(context.Context) error) error {
	var limit time.Duration
	if client.Restored() {
		limit = requester.StartPatience
	}
	first, cancel := stoppingAfter(ctx, limit)
	defer cancel()
	unreached, err := d.begin(first, client)
	switch {
	case err == nil:
		err = run(ctx)
	case errors.Is(ctx.Err(), context.Canceled):
		err = nil
	case unreached && d.patient:
		d.log.Warn().Err(err).Msg("the groups and aliases will be taken up when their server can be reached")
		failure := err
		unreached, err = d.beginBeside(ctx, client, run)
		if unreached && client.Restored() {
			return err
		} else if unreached {
			return cmp.Or(err, failure)
		}
	}
	ctx, cancel = stoppingAfter(context.WithoutCancel(ctx), leavePatience)
	defer cancel()
	return cmp.Or(err, d.end(ctx, client))
}

// beginBeside tries again while the client runs. A refusal ends the run.
func (d duty) beginBeside(ctx context.Context, client *lmc.Client, run func(context.Context) error) (unreached bool, err error) {
	ctx, stop := context.WithCancel(ctx)
	var trying sync.WaitGroup
	var failure error
	unreached = true
	trying.Go(func() {
		for backoff := (sip.Backoff{}); unreached && backoff.Wait(ctx, failure); {
			unreached, failure = d.begin(ctx, client)
		}
		if failure != nil {
			stop()
		}
	})
	err = run(ctx)
	stop()
	if trying.Wait(); unreached {
		return true, err
	}
	return false, cmp.Or(failure, err)
}

func (d duty) begin(ctx context.Context, client *lmc.Client) (unreached bool, err error) {
	if len(d.groups) > 0 {
		states, err := client.Affiliate(ctx, d.groups...)
		if failure := cmp.Or(err, d.unmet(d.groups, states)); failure != nil {
			return sip.Transient(err), failure
		}
	}
	if len(d.aliases) == 0 {
		return false, nil
	}
	states, err := client.Activate(ctx, false, d.aliases...)
	return sip.Transient(err), cmp.Or(err, d.unmet(d.aliases, states))
}

// unmet only warns of what the server has accepted and not confirmed, since the positions matter more.
func (d duty) unmet(ids []xmlschema.URI, states presence.States) error {
	var settled []xmlschema.URI
	for _, id := range ids {
		if presence.Arriving(states[id]) {
			d.log.Warn().Str("id", string(id)).Str("state", string(states[id])).Msg("a group or alias is accepted, and not confirmed")
		} else {
			settled = append(settled, id)
		}
	}
	return unmet(settled, states, true)
}

func (d duty) end(ctx context.Context, client *lmc.Client) error {
	var ofAliases, ofGroups error
	if len(d.aliases) > 0 {
		_, ofAliases = client.Deactivate(ctx, d.aliases...)
	}
	if len(d.groups) > 0 {
		_, ofGroups = client.Deaffiliate(ctx, d.groups...)
	}
	return errors.Join(ofAliases, ofGroups)
}
