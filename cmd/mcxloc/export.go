package main

import (
	"cmp"
	"fmt"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/xmlschema"
)

type exportCommand struct {
	Fixes exportFixesCommand `cmd:"" help:"Print the stored reports."`
	Audit exportAuditCommand `cmd:"" help:"Print who asked for whose location, and what was decided."`
}

func (*exportCommand) Help() string { return example("mcxloc export audit --data ./mcxloc-data") }

type storeFlags struct {
	Data string `default:"./mcxloc-data" placeholder:"DIR" help:"The server's data folder (default ${default})."`
	outputFlags
}

type outputFlags struct {
	JSON bool `help:"Print one JSON object a line instead of a table."`
}

func (f outputFlags) printer(in *invocation) *view.Printer {
	return &view.Printer{Out: in.stdout, JSON: f.JSON}
}

type exportFixesCommand struct {
	storeFlags
	User name `placeholder:"ID" help:"Only this MC service ID's, in the order of measurement. A bare name such as ana means sip:ana@mc.example.org."`
}

func (*exportFixesCommand) Help() string {
	return example("mcxloc export fixes --user sip:ana@mc.example.org --json")
}

func (c *exportFixesCommand) Run(in *invocation) error {
	user, err := c.User.in(exampleDomain)
	if err != nil {
		return fmt.Errorf("--user: %w", err)
	}
	printer := c.printer(in)
	return lms.ReadFixes(c.Data, user, func(fix lms.Fix) error {
		location := view.LocationOf(fix.Report, "")
		location.User, location.Received, location.Claimed = xmlschema.URI(fix.User), fix.Received.UTC(), fix.Claimed.UTC()
		location.Recovered, location.Late = fix.Recovered, location.Late && !fix.Recovered
		printer.Location(location)
		return cmp.Or(printer.Err(), in.ctx.Err())
	})
}

type exportAuditCommand struct{ storeFlags }

func (*exportAuditCommand) Help() string { return example("mcxloc export audit") }

func (c *exportAuditCommand) Run(in *invocation) error {
	printer := c.printer(in)
	return lms.ReadAudit(c.Data, func(entry lms.AuditEntry) error {
		printer.Audit(view.AuditEntry(entry))
		return cmp.Or(printer.Err(), in.ctx.Err())
	})
}
