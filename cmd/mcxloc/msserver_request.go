package main

import (
	"cmp"
	"fmt"

	"github.com/mcxloc/mcxloc/internal/yamlfile"
	"github.com/mcxloc/mcxloc/msserver"
	"github.com/mcxloc/mcxloc/sip"
)

// asServerFlags are those of every command that speaks in the MC service server's name.
type asServerFlags struct {
	Config   string       `placeholder:"FILE" help:"The server's configuration file (default that of a lab server)."`
	Identity sip.Identity `placeholder:"ID" help:"The server's identity, whatever the file says."`
	networkFlags
	outputFlags
}

// load also returns the domain that completes names.
func (f *asServerFlags) load() (config msserver.Config, domain string, err error) {
	// The file is not validated, since its passwords and keys may be only the running server's to read.
	if f.Config == "" {
		config = msserver.LabConfig()
	} else if err = yamlfile.Read(f.Config, &config); err != nil {
		return config, "", err
	}
	config.Identity, config.Resolver = cmp.Or(f.Identity, config.Identity), cmp.Or(f.Resolver, config.Resolver)
	if config.Identity == "" {
		return config, "", fmt.Errorf("%s: identity is missing", f.Config)
	}
	config.KeepAlive = f.KeepAlive
	config.TLS, err = f.over(config.TLS)
	return config, cmp.Or(config.Domain, config.Identity.Domain(), exampleDomain), err
}

type locatorFlags struct {
	targetFlags
	asServerFlags
	LMS         sip.Address  `name:"lms" placeholder:"ADDRESS" help:"The LMS, whatever the file says of it and of a proxy. A lab server's is tcp://127.0.0.1:5060."`
	LMSIdentity sip.Identity `name:"lms-identity" placeholder:"ID" help:"Its identity, whatever the file says (default sip:lms@ and the domain)."`
}

func (f *locatorFlags) with(in *invocation, command func(*msserver.Locator, request) error) error {
	if err := checkServer("--lms", f.LMS, "tcp://127.0.0.1:5060"); err != nil && !f.LMS.IsZero() {
		return err
	}
	config, domain, err := f.load()
	if err != nil {
		return err
	}
	targets, err := f.targets(domain, "")
	if err != nil {
		return err
	}
	config.LMS.Identity = cmp.Or(f.LMSIdentity, config.LMS.Identity, sip.Identity("sip:lms@"+domain))
	if !f.LMS.IsZero() {
		config.LMS.Address, config.Proxy = f.LMS, sip.Address{}
	}
	if err := f.checkUse(config.LMS.Address, config.Proxy); err != nil {
		return err
	}
	config.Tap = in.tap
	locator, err := msserver.OpenLocator(in.ctx, config, in.log)
	if err != nil {
		return err
	}
	defer locator.Close()
	return command(locator, request{domain, targets, f.printer(in)})
}

type msserverLocateCommand struct {
	locatorFlags
	locateFlags
}

func (*msserverLocateCommand) Help() string {
	return example("mcxloc msserver locate ana --group grp-fire")
}

func (c *msserverLocateCommand) Run(in *invocation) error {
	return c.with(in, func(locator *msserver.Locator, r request) error { return c.locate(in.ctx, locator, r) })
}

type msserverWatchCommand struct {
	locatorFlags
	watchFlags
}

func (*msserverWatchCommand) Help() string {
	return example("mcxloc msserver watch --group grp-fire --config msserver.yaml")
}

func (c *msserverWatchCommand) Run(in *invocation) error {
	return c.with(in, func(locator *msserver.Locator, r request) error { return c.watch(in.ctx, locator, r) })
}

type msserverCancelCommand struct {
	locatorFlags
	timeoutFlag
}

func (*msserverCancelCommand) Help() string {
	return example("mcxloc msserver cancel --group grp-fire")
}

func (c *msserverCancelCommand) Run(in *invocation) error {
	return c.with(in, func(locator *msserver.Locator, r request) error {
		ctx, cancel := c.limit(in.ctx)
		defer cancel()
		return r.printCancelled(locator.Cancel(ctx, r.targets))
	})
}

type msserverHistoryCommand struct {
	locatorFlags
	historyFlags
}

func (*msserverHistoryCommand) Help() string {
	return example("mcxloc msserver history ana --start 10m --format csv")
}

func (c *msserverHistoryCommand) Run(in *invocation) error {
	return c.with(in, func(locator *msserver.Locator, r request) error { return c.history(in, locator, r) })
}
