package main

import (
	"cmp"

	"github.com/mcxloc/mcxloc/lms"
)

type lmsCommand struct {
	serverFlags `set:"data=./mcxloc-data"`
}

func (*lmsCommand) Help() string {
	return example("mcxloc lms", "mcxloc lms --config lms.yaml --check")
}

func (c *lmsCommand) Run(in *invocation) error {
	config, err := c.load(in)
	if err != nil {
		return err
	}
	if c.Check {
		return c.printChecked(in)
	}
	server, err := lms.Start(config, in.log)
	if err != nil {
		return err
	}
	if config.Lab {
		in.log.Warn().Msg("lab server: loopback only, any domain, From is believed, and everything is permitted")
	}
	return serve(in, config.Identity, server)
}

func (c *lmsCommand) load(in *invocation) (config lms.Config, err error) {
	config = lms.LabConfig()
	if c.Config != "" {
		var notes []string
		if config, notes, err = lms.LoadConfig(c.Config); err != nil {
			return config, err
		}
		logNotes(in, notes)
	}
	if len(c.Listen) > 0 {
		config.Listen = c.Listen
	}
	config.Data = cmp.Or(c.Data, config.Data)
	return config, config.Validate()
}
