package main

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/alecthomas/kong"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

type runCommand struct {
	deviceFlags
	releaseFlag
	Every      time.Duration `placeholder:"DURATION" help:"Report this often until the server sends a configuration."`
	For        time.Duration `placeholder:"DURATION" help:"Stop after this long."`
	Affiliate  []name        `placeholder:"GROUP" help:"Be affiliated to this group until the end. It can be repeated."`
	Activate   []name        `placeholder:"ALIAS" help:"Hold this functional alias until the end. It can be repeated."`
	Data       string        `placeholder:"DIR" help:"Keep the fixes that cannot be reported, and the configuration, in this folder (default in memory)."`
	StoreLimit *int          `placeholder:"N" help:"Keep at most this many fixes (default 1000000 with --data, and otherwise 10000)."`
	Stay       bool          `help:"Go on after the track has ended, so that the server can fetch what is stored."`
	sourceFlags
	fleetFlags
}

func (*runCommand) Help() string {
	return example("mcxloc lmc run --user ana --track testdata/tracks/patrol.gpx --speed 10",
		"mcxloc lmc run --user ana --at 48.8584,2.2945 --affiliate grp-fire --activate fa-driver12",
		"mcxloc lmc run --user ana --track testdata/tracks/train.csv --data ./ana-data --stay",
		"mcxloc lmc run --fleet 1000 --rate 2000 --duration 10s")
}

func (c *runCommand) Validate(line *kong.Context) error {
	switch {
	case c.Every != 0 && c.Every < time.Millisecond:
		return errors.New("--every must be at least 1ms")
	case c.For < 0:
		return errors.New("--for cannot be negative")
	case c.StoreLimit != nil && *c.StoreLimit < 1:
		return errors.New("--store-limit must be at least 1")
	}
	if err := c.settleFleet(line); err != nil {
		return err
	}
	return c.validate()
}

func (c *runCommand) Run(in *invocation) error {
	if c.Fleet > 0 {
		return c.runFleet(in)
	}
	config, domain, err := c.device(in)
	if err != nil {
		return err
	}
	config.Data, config.Release = c.Data, c.Release
	if c.StoreLimit != nil {
		config.StoreLimit = *c.StoreLimit
	}
	var d duty
	if d.groups, err = distinctIn(domain, "--affiliate", c.Affiliate); err != nil {
		return err
	}
	if d.aliases, err = distinctIn(domain, "--activate", c.Activate); err != nil {
		return err
	}
	open, err := c.opener()
	if err != nil {
		return err
	}
	ctx, stop := stoppingAfter(in.ctx, c.For)
	defer stop()
	printer := c.printer(in)
	return cmp.Or(c.report(ctx, config, d, open(), printer), printer.Err())
}

func (c *runCommand) report(ctx context.Context, config lmc.Config, d duty, source track.Source, printer *view.Printer) error {
	defer func() { _ = source.Close() }()
	client, err := lmc.New(ctx, config)
	if err != nil {
		return withHint(config, err)
	}
	defer client.Close()
	options := lmc.ReportOptions{
		Speed: c.Speed, Stay: c.Stay,
		OnConfiguration: func(configuration *xmlschema.Configuration) {
			config.Log.Info().Str("triggers", view.Triggers(configuration)).Msg("configured")
		},
		OnReport: func(report *xmlschema.Report) { printer.Location(view.LocationOf(report, xmlschema.URI(config.User))) },
	}
	if c.Every > 0 {
		options.Initial = &xmlschema.Configuration{Triggers: []xmlschema.Trigger{
			{ID: "log-on", Kind: xmlschema.TriggerLogOn}, {ID: "periodic", Kind: xmlschema.TriggerPeriodic, Period: c.Every},
		}}
	}
	d.log, d.patient = config.Log, config.Register || client.Restored()
	return withHint(config, d.during(ctx, client, func(ctx context.Context) error { return client.Report(ctx, source, options) }))
}
