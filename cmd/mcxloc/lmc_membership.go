package main

import (
	"errors"

	"github.com/mcxloc/mcxloc/internal/presence"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// deviceFlags name one client of a user, which keeps its place at both servers from one command to the next.
type deviceFlags struct {
	User             name            `required:"" env:"MCXLOC_USER" placeholder:"ID" help:"The user's SIP identity. A bare name such as ana means sip:ana@mc.example.org."`
	Label            xmlschema.Label `help:"The MC service UE label, which tells a user's devices apart."`
	MCServer         sip.Address     `name:"mc-server" default:"tcp://127.0.0.1:5070" env:"MCXLOC_MC_SERVER" placeholder:"ADDRESS" help:"The MC service server, or the proxy before it (default ${default})."`
	MCServerIdentity sip.Identity    `name:"mc-server-identity" placeholder:"ID" help:"Its identity (default sip:mcs@ and the user's domain)."`
	clientFlags
}

func (f *deviceFlags) device(in *invocation) (config lmc.Config, domain string, err error) {
	if config, domain, err = f.config(in, f.User); err != nil {
		return config, "", err
	}
	if f.MCServer.Port == 0 {
		return config, "", usageError{errors.New("--mc-server needs a host and a port, as in tcp://127.0.0.1:5070")}
	}
	config.Label, config.MCServer, config.MCServerIdentity = f.Label, f.MCServer, f.MCServerIdentity
	return config, domain, checkLabel("--label", f.Label)
}

type membershipFlags struct {
	deviceFlags
	timeoutFlag
}

func (f *membershipFlags) publish(in *invocation, c change) error {
	config, domain, err := f.device(in)
	if err != nil {
		return err
	}
	config.Server = config.MCServer // the LMS has no part in this, so the sockets face the MC service server
	client, err := lmc.New(in.ctx, config)
	if err != nil {
		return err
	}
	defer client.Close()
	ctx, cancel := f.limit(in.ctx)
	defer cancel()
	user := append(config.IDs, config.User)[0]
	return c.apply(f.printer(in), domain, xmlschema.URI(user), func(ids []xmlschema.URI) (presence.States, error) {
		switch {
		case c.aliases && c.remove:
			return client.Deactivate(ctx, ids...)
		case c.aliases:
			return client.Activate(ctx, c.takeOver, ids...)
		case c.remove:
			return client.Deaffiliate(ctx, ids...)
		}
		return client.Affiliate(ctx, ids...)
	})
}

type affiliateCommand struct {
	affiliateFlags
	membershipFlags
}

func (*affiliateCommand) Help() string {
	return example("mcxloc lmc affiliate grp-fire --user ana", "mcxloc lmc affiliate grp-fire --user ana --leave")
}

func (c *affiliateCommand) Run(in *invocation) error { return c.publish(in, c.change()) }

type activateCommand struct {
	activateFlags
	membershipFlags
}

func (*activateCommand) Help() string {
	return example("mcxloc lmc activate fa-driver12 --user ana --take-over")
}

func (c *activateCommand) Run(in *invocation) error { return c.publish(in, c.change()) }
