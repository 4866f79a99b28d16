package main

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/xmlschema"
)

type triggerCommand struct {
	requesterFlags
	timeoutFlag
	Now bool `group:"Trigger" help:"Have the targets report at once."`
	reportingFlags
	Override bool          `group:"Trigger" help:"Put the triggers in the place of those that users have set. It needs the right override."`
	Lift     bool          `group:"Trigger" help:"Lift an override."`
	Follow   bool          `group:"Trigger" help:"Stay, and print the reports that your triggers cause."`
	For      time.Duration `group:"Trigger" placeholder:"DURATION" help:"With --follow: stop after this long."`
}

func (*triggerCommand) Help() string {
	return example("mcxloc lmc trigger --group grp-fire --now --every 10s --follow", "mcxloc lmc trigger ana --override --file triggers.yaml")
}

func (c *triggerCommand) Validate() error {
	if err := c.validate(); err != nil {
		return err
	}
	events := c.hasEvents()
	switch {
	case c.MinimumInterval != 0 && !events:
		return errors.New("--minimum-interval goes with --every or --distance")
	case c.Lift && (events || c.Now):
		return errors.New("--lift takes no trigger")
	case c.Override && c.Now:
		return errors.New("--now cannot go with --override")
	case !c.Lift && !c.Now && !events:
		return errors.New("give --now, --every, --distance, --file or --lift")
	case c.Follow && !events:
		return errors.New("--follow goes with --every, --distance or --file")
	case c.For < 0 || c.For > 0 && !c.Follow:
		return errors.New("--for goes with --follow, and cannot be negative")
	}
	return c.timeoutFlag.Validate()
}

func (c *triggerCommand) Run(in *invocation) error {
	return c.with(in, func(client *lmc.Client, r request) error {
		_, configuration, err := c.read()
		if err != nil {
			return err
		}
		if c.Standard && c.Follow { // it registers before it sets the trigger
			if err := c.checkStandard(r, configuration); err != nil {
				return err
			}
		}
		ctx, cancel := c.limit(in.ctx)
		defer cancel()
		if c.Follow {
			return c.follow(in.ctx, client, r, func() (bool, error) { return c.set(ctx, client, r, configuration) })
		}
		_, err = c.set(ctx, client, r, configuration)
		return err
	})
}

func (c *triggerCommand) checkStandard(r request, with *xmlschema.Configuration) error {
	if c.Override {
		return requester.NotStandard("an override")
	}
	return requester.CheckStandard(r.targets, with)
}

// set also says whether the trigger may be in force for some target.
func (c *triggerCommand) set(ctx context.Context, client *lmc.Client, r request, with *xmlschema.Configuration) (some bool, err error) {
	var statuses []xmlschema.Status
	if c.Override || c.Lift {
		statuses, err = client.Override(ctx, r.targets, with)
	} else {
		statuses, err = client.Trigger(ctx, lmc.Trigger{Targets: r.targets, Immediate: c.Now, Configuration: with, OnReport: r.printReport})
	}
	if err != nil {
		return false, err
	}
	for _, status := range statuses {
		some = some || status.Result != xmlschema.ResultRefused
	}
	return some, r.printStatuses(statuses, r.printer.Status, "the trigger is not confirmed")
}

// follow listens before it sets the trigger, so that the first report is not lost.
func (c *triggerCommand) follow(ctx context.Context, client *lmc.Client, r request, set func() (bool, error)) error {
	var printing sync.WaitGroup
	ctx, stop := stoppingAfter(ctx, c.For)
	defer stop()
	reports, err := client.Triggered(ctx)
	if err != nil {
		return err
	}
	printing.Go(func() {
		for report := range reports {
			if r.printReport(report); r.printer.Err() != nil {
				return
			}
		}
	})
	some, err := set()
	if !some {
		stop()
	}
	printing.Wait()
	if err != nil {
		return err
	}
	return r.printer.Err()
}
