package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/alecthomas/kong"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/fleet"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/sip"
)

const (
	maxFleet     = 1_000_000
	maxFleetRate = 1_000_000
	fleetUser    = "unit"
	fleetCentre  = "48.8584,2.2945"
	fleetEvery   = 5 * time.Second
)

// fleetFlags turn run into a load tool.
type fleetFlags struct {
	Fleet    fleetSize     `group:"Load test" placeholder:"N" help:"Load the server with this many made-up clients, and print a summary. They are named after --user (default unit): unit-1, unit-2 and so on. They move near --at (default 48.8584,2.2945) or along --track."`
	Rate     float64       `group:"Load test" placeholder:"N" help:"Reports a second, of all clients together. Or give --every for each client (default 5s)."`
	Duration time.Duration `group:"Load test" default:"30s" placeholder:"DURATION" help:"How long the load lasts (default ${default})."`
	Sockets  int           `group:"Load test" default:"4" placeholder:"N" help:"The sockets or connections that the clients share (default ${default})."`
	InFlight int           `group:"Load test" default:"4096" placeholder:"N" help:"The most reports that await an answer (default ${default})."`
	Timeout  time.Duration `group:"Load test" default:"5s" placeholder:"DURATION" help:"Give up on an answer after this long (default ${default})."`
}

type fleetSize int

// BeforeApply frees a fleet from --user. The parser calls it only if --fleet is given.
func (fleetSize) BeforeApply(line *kong.Context) error { //nolint:unparam // the parser demands the result
	for _, flag := range line.Flags() {
		if flag.Name == "user" {
			flag.Required = false
		}
	}
	return nil
}

// firstGiven returns the first of some flags that is on the command line, or "".
func firstGiven(line *kong.Context, names ...string) string {
	for _, step := range line.Path {
		if step.Flag != nil && slices.Contains(names, step.Flag.Name) {
			return "--" + step.Flag.Name
		}
	}
	return ""
}

// settleFleet checks the flags, and gives a fleet the defaults that a single client does not have.
func (c *runCommand) settleFleet(line *kong.Context) error {
	given := func(name string) bool { return firstGiven(line, name) != "" }
	if !given("fleet") {
		if flag := firstGiven(line, "rate", "duration", "sockets", "in-flight", "timeout"); flag != "" {
			return fmt.Errorf("%s goes with --fleet", flag)
		}
		return nil
	}
	if flag := firstGiven(line, "nmea", "gpsd", "id", "listen", "label", "as-alias", "activate", "data", "store-limit", "stay",
		"token-file", "authorise"); flag != "" {
		return fmt.Errorf("--fleet cannot go with %s", flag)
	}
	if c.User = cmp.Or(c.User, fleetUser); c.Track == "" {
		c.At = cmp.Or(c.At, fleetCentre)
	}
	if given("for") {
		c.Duration = c.For
	}
	if !given("rate") {
		c.Rate = float64(c.Fleet) / cmp.Or(c.Every, fleetEvery).Seconds()
	}
	switch {
	case c.Fleet < 1 || c.Fleet > maxFleet:
		return fmt.Errorf("--fleet must be from 1 to %d", maxFleet)
	case given("rate") && given("every"):
		return errors.New("give --rate or --every, not both")
	case given("duration") && given("for"):
		return errors.New("give --duration or --for, not both")
	case !(c.Rate > 0 && c.Rate <= maxFleetRate):
		return fmt.Errorf("--rate, or the rate that --every makes, must be above 0 and at most %d", maxFleetRate)
	case c.Duration <= 0:
		return errors.New("--duration must be above 0")
	case c.Sockets < 1 || c.Sockets > 1_000:
		return errors.New("--sockets must be from 1 to 1000")
	case c.InFlight < 1 || c.InFlight > 100_000:
		return errors.New("--in-flight must be from 1 to 100000")
	case c.Timeout < time.Millisecond || c.Timeout > 32*time.Second: // where SIP itself gives up
		return errors.New("--timeout must be from 1ms to 32s")
	}
	return nil
}

func (c *runCommand) runFleet(in *invocation) error {
	config, err := c.fleetConfig(in)
	if err != nil {
		return err
	}
	defer spaceOutCollections()()
	f, err := fleet.Open(in.ctx, config)
	if err != nil {
		return err
	}
	defer f.Close() // after the summary, which need not wait for the log-off
	if err := f.Join(in.ctx); err != nil && in.ctx.Err() == nil {
		return err
	}
	summary := f.Load(in.ctx)
	if c.JSON {
		err = json.NewEncoder(in.stdout).Encode(summary)
	} else {
		_, err = io.WriteString(in.stdout, summary.Table())
	}
	return cmp.Or(err, summary.Err())
}

func (c *runCommand) fleetConfig(in *invocation) (config fleet.Config, err error) {
	one, domain, err := c.device(in)
	switch {
	case err != nil:
		return config, err
	case one.User.Domain() == "" || one.User.User() == "":
		return config, usageError{errors.New("--fleet needs a user such as sip:car@mc.example.org, to number")}
	case one.Token != nil:
		return config, usageError{errors.New("--fleet cannot go with an access token, which is one user's")}
	}
	config = fleet.Config{
		SIP: sip.Config{
			Identity: one.User, Password: one.Password, TLS: one.TLS, Resolver: one.Resolver, KeepAlive: c.KeepAlive, Tap: one.Tap, Log: one.Log,
			PrivateIdentity: one.PrivateIdentity, AKA: one.AKA, Header: one.Header, KeepToUDP: one.Register,
		},
		Server: one.Server, ServerIdentity: cmp.Or(one.ServerIdentity, sip.Identity("sip:lms@"+domain)),
		MCServer: one.MCServer, MCServerIdentity: cmp.Or(one.MCServerIdentity, sip.Identity("sip:mcs@"+domain)),
		Service: c.Service, Release: c.Release, NoRegister: c.NoRegister, BehindCore: one.Register,
		Clients: int(c.Fleet), Sockets: c.Sockets, Emergency: c.Emergency,
		Rate: c.Rate, Duration: c.Duration, InFlight: c.InFlight, Timeout: c.Timeout,
	}
	if c.Standard {
		config.MCServerIdentity = cmp.Or(one.MCServerIdentity, config.ServerIdentity)
	}
	if in.terminal != nil {
		config.OnProgress = (&progress{to: in.terminal}).write
	}
	if config.Groups, err = distinctIn(domain, "--affiliate", c.Affiliate); err != nil {
		return config, err
	}
	config.Motion, err = c.motion()
	return config, err
}

func (c *runCommand) motion() (fleet.Motion, error) {
	if c.Track != "" {
		points, err := c.readTrack()
		if err != nil {
			return nil, err
		}
		return fleet.Along(points, c.Speed)
	}
	centre, err := track.ParsePosition(c.At)
	if err != nil {
		return nil, usageError{fmt.Errorf("--at: %w", err)}
	}
	return fleet.Around(centre), nil
}
