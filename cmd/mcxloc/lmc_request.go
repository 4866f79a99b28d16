package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// requesterFlags are those of every command on the requesting side.
type requesterFlags struct {
	Targets []name          `arg:"" name:"target" help:"MC service IDs. A bare name such as ana gets the user's domain."`
	User    name            `default:"desk" env:"MCXLOC_USER" placeholder:"ID" help:"Who asks (default sip:desk@mc.example.org)."`
	Device  xmlschema.Label `placeholder:"LABEL" help:"Only the targets' device with this UE label."`
	clientFlags
}

// requester is a client with the targets that the command line names.
type requester struct {
	*lmc.Client
	domain  string
	targets xmlschema.Targets
	printer *view.Printer
}

func (f *requesterFlags) open(in *invocation) (*requester, error) {
	config, domain, err := f.config(in, f.User)
	if err != nil {
		return nil, err
	}
	if err := checkLabel("--device", f.Device); err != nil {
		return nil, err
	}
	r := &requester{domain: domain, printer: f.printer(in)}
	for _, target := range f.Targets {
		id, err := target.in(domain)
		if err != nil {
			return nil, err
		}
		if id == "" {
			return nil, usageError{errors.New("a target is empty")}
		}
		if user := (xmlschema.TargetUser{ID: xmlschema.URI(id), Label: f.Device}); !slices.Contains(r.targets.Users, user) {
			r.targets.Users = append(r.targets.Users, user)
		}
	}
	// The command must not take the place of the user's radio at the registrar.
	config.Instance = "urn:x-mcxloc:command:" + strings.ToLower(rand.Text())
	r.Client, err = lmc.New(in.ctx, config)
	return r, err
}

// printStatuses returns an error unless all are "ok".
func (r *requester) printStatuses(statuses []xmlschema.Status, failure string) error {
	failed := 0
	for _, status := range statuses {
		r.printer.Status(status)
		if status.Result != xmlschema.ResultOK {
			failed++
		}
	}
	if failed > 0 {
		return fmt.Errorf("%s for %d of %d targets", failure, failed, r.targets.Len())
	}
	return r.printer.Err()
}

type timeoutFlag struct {
	Timeout time.Duration `default:"15s" placeholder:"DURATION" help:"How long to wait for the answers (default ${default})."`
}

func (f timeoutFlag) Validate() error {
	if f.Timeout <= 0 {
		return errors.New("--timeout must be above 0, such as 15s")
	}
	return nil
}

func (f timeoutFlag) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	return stoppingAfter(ctx, f.Timeout)
}

type locateCommand struct {
	requesterFlags
	timeoutFlag
	Refresh bool `help:"Have the devices asked, instead of taking what the server holds."`
}

func (*locateCommand) Help() string {
	return example("mcxloc lmc locate ana sip:ben@mc.example.org --refresh")
}

func (c *locateCommand) Run(in *invocation) error {
	r, err := c.open(in)
	if err != nil {
		return err
	}
	defer r.Close()
	ctx, cancel := c.limit(in.ctx)
	defer cancel()
	silent, err := r.Locate(ctx, lmc.Query{Targets: r.targets, Refresh: c.Refresh, OnReport: func(report *xmlschema.Report) {
		r.printer.Location(view.LocationOf(report, ""))
	}})
	if err != nil {
		return err
	}
	return r.printStatuses(silent, "no location")
}

type watchCommand struct {
	requesterFlags
	Interval time.Duration `placeholder:"DURATION" help:"Get the latest locations this often (default each report at once)."`
	Count    int           `placeholder:"N" help:"Stop after this many locations."`
	For      time.Duration `placeholder:"DURATION" help:"Stop after this long."`
}

func (*watchCommand) Help() string { return example("mcxloc lmc watch ana ben --interval 10s") }

func (c *watchCommand) Validate() error {
	if c.Interval < 0 || c.Interval%time.Second != 0 {
		return errors.New("--interval must be whole seconds, such as 10s")
	}
	if c.Count < 0 || c.For < 0 {
		return errors.New("--count and --for cannot be negative")
	}
	return nil
}

func (c *watchCommand) Run(in *invocation) error {
	r, err := c.open(in)
	if err != nil {
		return err
	}
	defer r.Close()
	ctx, stop := stoppingAfter(in.ctx, c.For)
	defer stop()
	printed := 0
	err = r.Watch(ctx, lmc.Watch{
		Targets: r.targets, Interval: c.Interval, OnFailure: r.printer.Interrupted,
		OnNotification: func(n *xmlschema.Notification) {
			if c.Count > 0 {
				n.Reports = n.Reports[:min(len(n.Reports), c.Count-printed)]
			}
			r.printer.Notification(n)
			printed += len(n.Reports)
			if c.Count > 0 && printed == c.Count || r.printer.Err() != nil {
				stop()
			}
		},
	})
	return cmp.Or(err, r.printer.Err())
}

// stoppingAfter takes 0 as no limit.
func stoppingAfter(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, limit, fmt.Errorf("gave up after %s", limit))
}

type cancelCommand struct {
	requesterFlags
	timeoutFlag
	Owner name `placeholder:"ID" help:"Whose subscriptions are meant, if not your own. It needs the right cancel-others."`
}

func (*cancelCommand) Help() string {
	return example("mcxloc lmc cancel ben", "mcxloc lmc cancel ana --user chief --owner desk")
}

func (c *cancelCommand) Run(in *invocation) error {
	r, err := c.open(in)
	if err != nil {
		return err
	}
	defer r.Close()
	owner, err := c.Owner.in(r.domain)
	if err != nil {
		return fmt.Errorf("--owner: %w", err)
	}
	ctx, cancel := c.limit(in.ctx)
	defer cancel()
	statuses, err := r.Cancel(ctx, r.targets, owner)
	if err != nil {
		return err
	}
	return r.printStatuses(statuses, "no subscription was cancelled")
}
