package main

import (
	"cmp"

	"github.com/mcxloc/mcxloc/internal/presence"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// deviceFlags name one client of a user, which keeps its place at both servers from one command to the next.
type deviceFlags struct {
	User             name            `required:"" env:"MCXLOC_USER" placeholder:"ID" help:"The user's SIP identity. A bare name such as ana means sip:ana@mc.example.org."`
	Label            xmlschema.Label `help:"The MC service UE label, which tells a user's devices apart."`
	MCServer         sip.Address     `name:"mc-server" env:"MCXLOC_MC_SERVER" placeholder:"ADDRESS" help:"The MC service server, or the proxy before it (default tcp://127.0.0.1:5070, or with --standard or in an IMS core the same as --server)."`
	MCServerIdentity sip.Identity    `name:"mc-server-identity" placeholder:"ID" help:"Its identity (default sip:mcs@ and the user's domain, or with --standard the same as --server-identity)."`
	clientFlags
}

func (f *deviceFlags) device(in *invocation) (config lmc.Config, domain string, err error) {
	if config, domain, err = f.config(in, f.User); err != nil {
		return config, "", err
	}
	usual := sip.Address{Transport: sip.TCP, Host: "127.0.0.1", Port: 5070}
	if f.Standard || config.Register {
		usual = f.Server
	}
	config.Label, config.MCServer, config.MCServerIdentity = f.Label, cmp.Or(f.MCServer, usual), f.MCServerIdentity
	return config, domain, cmp.Or(checkServer("--mc-server", config.MCServer, "tcp://127.0.0.1:5070"),
		f.checkUse(config.Server, config.MCServer), checkLabel("--label", f.Label))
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
	// The token has named the user. A log-off under this client's ID would also be that of its running radio.
	config.Token, config.TokenInRegister, config.RegistrationInstance = nil, false, randomInstance()
	client, err := lmc.New(in.ctx, config)
	if err != nil {
		return withHint(config, err)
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
