package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxFleet follows from each client having sockets of its own.
const maxFleet = 5_000

type runCommand struct {
	deviceFlags
	Every      time.Duration `placeholder:"DURATION" help:"Report this often until the server sends a configuration."`
	For        time.Duration `placeholder:"DURATION" help:"Stop after this long."`
	Fleet      int           `placeholder:"N" help:"Run this many clients, whose users are numbered: ana-1, ana-2 and so on."`
	Affiliate  []name        `placeholder:"GROUP" help:"Be affiliated to this group until the end. It can be repeated."`
	Activate   []name        `placeholder:"ALIAS" help:"Hold this functional alias until the end. It can be repeated."`
	Data       string        `placeholder:"DIR" help:"Keep the fixes that cannot be reported, and the configuration, in this folder (default in memory)."`
	StoreLimit *int          `placeholder:"N" help:"Keep at most this many fixes (default 1000000 with --data, and otherwise 10000)."`
	Stay       bool          `help:"Go on after the track has ended, so that the server can fetch what is stored."`
	sourceFlags
}

func (*runCommand) Help() string {
	return example("mcxloc lmc run --user ana --track testdata/tracks/patrol.gpx --speed 10",
		"mcxloc lmc run --user ana --at 48.8584,2.2945 --affiliate grp-fire --activate fa-driver12",
		"mcxloc lmc run --user ana --track testdata/tracks/train.csv --data ./ana-data --stay")
}

func (c *runCommand) Validate() error {
	switch {
	case c.Every != 0 && c.Every < time.Millisecond:
		return errors.New("--every must be at least 1ms")
	case c.For < 0:
		return errors.New("--for cannot be negative")
	case c.StoreLimit != nil && *c.StoreLimit < 1:
		return errors.New("--store-limit must be at least 1")
	case c.Fleet < 0 || c.Fleet > maxFleet:
		return fmt.Errorf("--fleet must be from 1 to %d", maxFleet)
	case c.Fleet > 0 && (c.live() || len(c.ID)+len(c.Listen) > 0):
		return errors.New("--fleet cannot go with --nmea, --gpsd, --id or --listen")
	}
	return c.validate()
}

func (c *runCommand) Run(in *invocation) error {
	config, domain, err := c.device(in)
	if err != nil {
		return err
	}
	if config.Data = c.Data; c.StoreLimit != nil {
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
	if c.Fleet == 0 {
		return cmp.Or(c.report(ctx, config, d, open(), printer), printer.Err())
	}
	if config.User.Domain() == "" {
		return usageError{errors.New("--fleet needs a sip: user")}
	}
	if config.Token != nil {
		return usageError{errors.New("--fleet cannot go with an access token, which is one user's")}
	}
	fleet, ctx := errgroup.WithContext(ctx)
	for n := 1; n <= c.Fleet; n++ {
		member := config
		member.User = sip.Identity(fmt.Sprintf("sip:%s-%d@%s", config.User.User(), n, config.User.Domain()))
		member.Log = config.Log.With().Str("user", string(member.User)).Logger()
		if c.Data != "" {
			member.Data = filepath.Join(c.Data, strconv.Itoa(n))
		}
		fleet.Go(func() error {
			if err := c.report(ctx, member, d, open(), printer); err != nil {
				return fmt.Errorf("%s: %w", member.User, err)
			}
			return nil
		})
	}
	return cmp.Or(fleet.Wait(), printer.Err())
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
	d.log = config.Log
	return withHint(config, d.during(ctx, client, func(ctx context.Context) error { return client.Report(ctx, source, options) }))
}
