package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/sip"
)

type lmsCommand struct {
	Config string        `placeholder:"FILE" help:"The configuration file. Without one, this is a lab server on loopback that permits everything."`
	Check  bool          `help:"Only validate the file."`
	Listen []sip.Address `placeholder:"ADDRESS" help:"Listen here, whatever the file says. A lab server's default is udp://127.0.0.1:5060,tcp://127.0.0.1:5060."`
	Data   string        `placeholder:"DIR" help:"Keep the store here, whatever the file says. The default is ./mcxloc-data."`
}

func (*lmsCommand) Help() string {
	return example("mcxloc lms", "mcxloc lms --config lms.yaml --check")
}

func (c *lmsCommand) Validate() error {
	if c.Check && c.Config == "" {
		return errors.New("--check needs --config")
	}
	return nil
}

func (c *lmsCommand) Run(in *invocation) error {
	config, err := c.load(in)
	if err != nil {
		return err
	}
	if c.Check {
		_, err := fmt.Fprintln(in.stdout, c.Config+": ok")
		return err
	}
	server, err := lms.Start(config, in.log)
	if err != nil {
		return err
	}
	if config.Lab {
		in.log.Warn().Msg("lab server: loopback only, any domain, From is believed, and everything is permitted")
	}
	var addresses []string
	for _, address := range server.Addresses() {
		addresses = append(addresses, address.String())
	}
	in.log.Info().Str("identity", string(config.Identity)).Strs("listen", addresses).Msg("serving")
	<-in.ctx.Done()
	in.log.Info().Msg("stopping")
	return server.Close()
}

func (c *lmsCommand) load(in *invocation) (config lms.Config, err error) {
	config = lms.LabConfig()
	if c.Config != "" {
		var notes []string
		if config, notes, err = lms.LoadConfig(c.Config); err != nil {
			return config, err
		}
		for _, note := range notes {
			in.log.Warn().Msg(note)
		}
	}
	if len(c.Listen) > 0 {
		config.Listen = c.Listen
	}
	config.Data = cmp.Or(c.Data, config.Data)
	return config, config.Validate()
}
