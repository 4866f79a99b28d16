package main

import (
	"crypto/rand"
	"fmt"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// requesterFlags are those of every command on the client's requesting side.
type requesterFlags struct {
	targetFlags
	User   name            `default:"desk" env:"MCXLOC_USER" placeholder:"ID" help:"Who asks (default sip:desk@mc.example.org)."`
	Device xmlschema.Label `placeholder:"LABEL" help:"Only the targets' device with this UE label."`
	clientFlags
	releaseFlag
}

// with runs a command on a client of its own.
func (f *requesterFlags) with(in *invocation, command func(*lmc.Client, request) error) error {
	config, domain, err := f.config(in, f.User)
	if err != nil {
		return err
	}
	if err := f.checkUse(f.Server); err != nil {
		return err
	}
	targets, err := f.targets(domain, f.Device)
	if err != nil {
		return err
	}
	// The command must not take the place of the user's radio at the registrar.
	config.Instance, config.Release = randomInstance(), f.Release
	client, err := lmc.New(in.ctx, config)
	if err != nil {
		return withHint(config, err)
	}
	defer client.Close()
	return withHint(config, command(client, request{domain, targets, f.printer(in)}))
}

// randomInstance makes a UUID of version 4 (RFC 9562).
func randomInstance() string {
	var b [16]byte
	rand.Read(b[:])
	b[6], b[8] = b[6]&0x0F|0x40, b[8]&0x3F|0x80
	return fmt.Sprintf("urn:uuid:%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}

type locateCommand struct {
	requesterFlags
	locateFlags
}

func (*locateCommand) Help() string {
	return example("mcxloc lmc locate ana sip:ben@mc.example.org --refresh", "mcxloc lmc locate --group grp-fire --inside yard")
}

func (c *locateCommand) Run(in *invocation) error {
	return c.with(in, func(client *lmc.Client, r request) error { return c.locate(in.ctx, client, r) })
}

type watchCommand struct {
	requesterFlags
	watchFlags
}

func (*watchCommand) Help() string {
	return example("mcxloc lmc watch ana ben --interval 10s", "mcxloc lmc watch --group grp-fire --alias fa-driver12")
}

func (c *watchCommand) Run(in *invocation) error {
	return c.with(in, func(client *lmc.Client, r request) error { return c.watch(in.ctx, client, r) })
}

type cancelCommand struct {
	requesterFlags
	timeoutFlag
	Owner name `placeholder:"ID" help:"Whose subscriptions are meant, if not your own. It needs the right cancel-others."`
}

func (*cancelCommand) Help() string {
	return example("mcxloc lmc cancel ben --group grp-fire", "mcxloc lmc cancel ana --user chief --owner desk")
}

func (c *cancelCommand) Run(in *invocation) error {
	return c.with(in, func(client *lmc.Client, r request) error {
		owner, err := c.Owner.in(r.domain)
		if err != nil {
			return fmt.Errorf("--owner: %w", err)
		}
		ctx, cancel := c.limit(in.ctx)
		defer cancel()
		return r.printCancelled(client.Cancel(ctx, r.targets, owner))
	})
}

type historyCommand struct {
	requesterFlags
	historyFlags
}

func (*historyCommand) Help() string {
	return example("mcxloc lmc history ana --start 10m", "mcxloc lmc history ana --count 500 --format gpx", "mcxloc lmc history ana --status")
}

func (c *historyCommand) Run(in *invocation) error {
	return c.with(in, func(client *lmc.Client, r request) error { return c.history(in, client, r) })
}
