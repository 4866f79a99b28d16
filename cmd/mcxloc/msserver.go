package main

import (
	"cmp"

	"github.com/mcxloc/mcxloc/msserver"
)

type msserverCommands struct {
	Run       msserverRunCommand       `cmd:"" default:"withargs" set:"port=5070" help:"Run the server. The word run may be left out."`
	Locate    msserverLocateCommand    `cmd:"" help:"Ask the LMS where some users are, in the server's name."`
	Watch     msserverWatchCommand     `cmd:"" help:"Subscribe at the LMS in the server's name, and print locations as they come."`
	Cancel    msserverCancelCommand    `cmd:"" help:"Take targets out of the server's subscriptions at the LMS."`
	History   msserverHistoryCommand   `cmd:"" help:"Ask the LMS where a user has been, in the server's name."`
	Affiliate msserverAffiliateCommand `cmd:"" help:"Affiliate a user to groups, or take them out."`
	Activate  msserverActivateCommand  `cmd:"" help:"Give a user functional aliases, or take them away."`
	Emergency emergencyCommand         `cmd:"" help:"Set or clear a group's emergency state."`
	Regroup   regroupCommand           `cmd:"" help:"Set or clear a group's regroup state."`
	Show      showCommand              `cmd:"" help:"Print what the server holds of users, groups and aliases."`
}

func (*msserverCommands) Help() string {
	return example("mcxloc msserver", "mcxloc msserver --config msserver.yaml --check", "mcxloc msserver affiliate ana grp-fire")
}

type msserverRunCommand struct {
	serverFlags `set:"data=./mcxloc-msserver-data"`
}

func (*msserverRunCommand) Help() string {
	return example("mcxloc msserver run --config msserver.yaml")
}

func (c *msserverRunCommand) Run(in *invocation) error {
	config, err := c.load(in)
	if err != nil {
		return err
	}
	if c.Check {
		return c.printChecked(in)
	}
	server, err := msserver.Start(config, in.log)
	if err != nil {
		return err
	}
	if config.Lab {
		in.log.Warn().Msg("lab server: loopback only, From is believed, every grp-* is a group and every fa-* an alias")
	}
	return serve(in, config.Identity, server, func() ([]string, error) {
		next, err := c.load(in)
		if err != nil {
			return nil, err
		}
		return server.Reload(next)
	})
}

func (c *msserverRunCommand) load(in *invocation) (config msserver.Config, err error) {
	config = msserver.LabConfig()
	if c.Config != "" {
		var notes []string
		if config, notes, err = msserver.LoadConfig(c.Config); err != nil {
			return config, err
		}
		logNotes(in, notes)
	}
	if len(c.Listen) > 0 {
		config.Listen = c.Listen
	}
	config.Data, config.Tap = cmp.Or(c.Data, config.Data), in.tap
	return config, config.Validate()
}
