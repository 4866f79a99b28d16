package main

import "github.com/mcxloc/mcxloc/cmd/mcxloc/internal/demo"

type demoCommand struct {
	Once bool `help:"Exit after the last step, with 1 if a step failed."`
	traceFlags
}

func (*demoCommand) Help() string { return example("mcxloc demo --once") }

func (c *demoCommand) Run(in *invocation) error {
	return demo.Run(in.ctx, in.stdout, in.log, in.tap, c.Once)
}
