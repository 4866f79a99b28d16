package main

import (
	"errors"
	"time"

	"github.com/mcxloc/mcxloc/lmc"
)

type configureCommand struct {
	requesterFlags
	timeoutFlag
	reportingFlags
	For     time.Duration `placeholder:"DURATION" help:"Restore the original after this long (default only on --restore)."`
	Restore bool          `help:"Restore the original now."`
}

func (*configureCommand) Help() string {
	return example("mcxloc lmc configure sip:pia@partner.example.net --every 5s --for 10m", "mcxloc lmc configure ana --restore")
}

func (c *configureCommand) Validate() error {
	given := c.hasEvents() || c.MinimumInterval != 0
	switch {
	case c.Restore && (given || c.For != 0):
		return errors.New("--restore takes no configuration and no --for")
	case !c.Restore && !given:
		return errors.New("give --every, --distance, --minimum-interval, --file or --restore")
	case c.For < 0 || c.For%time.Second != 0:
		return errors.New("--for must be whole seconds, such as 10m")
	}
	if err := c.validate(); err != nil {
		return err
	}
	return c.timeoutFlag.Validate()
}

func (c *configureCommand) Run(in *invocation) error {
	return c.with(in, func(client *lmc.Client, r request) error {
		configuration, err := c.subset()
		if err != nil {
			return err
		}
		ctx, cancel := c.limit(in.ctx)
		defer cancel()
		silent, err := client.Configure(ctx, lmc.Temporary{
			Targets: r.targets, Configuration: configuration, For: c.For, OnResponse: r.printer.Parameters,
		})
		if err != nil {
			return err
		}
		return r.printStatuses(silent, r.printer.Status, "no response")
	})
}
