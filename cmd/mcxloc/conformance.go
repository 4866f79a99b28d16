package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"regexp"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/conformance"
	"github.com/mcxloc/mcxloc/sip"
)

type conformanceCommand struct {
	Role      conformance.Role     `group:"Target" enum:"lms,client,msserver," default:"" placeholder:"ROLE" help:"Test an lms, a client or an msserver (default lms with --target, client with --wait, and otherwise our own of each)."`
	Target    sip.Address          `group:"Target" xor:"target" placeholder:"ADDRESS" help:"The peer, or the proxy before it, over udp:// or tcp://."`
	Wait      time.Duration        `group:"Target" xor:"target" placeholder:"DURATION" help:"Wait this long for a client to register, and test that."`
	Transport sip.Transport        `group:"Target" enum:"udp,tcp," default:"" placeholder:"udp|tcp" help:"The transport without --target (default udp)."`
	Set       conformance.Settings `group:"Target" mapsep:"none" placeholder:"NAME=VALUE" help:"Change an identity or the domain, such as user=sip:unit-*@mc.example.com. It can be repeated."`

	Local        netip.Addr `group:"Where SIPp is" placeholder:"IP" help:"Its address (default the one that leads to --target, or 127.0.0.1)."`
	LMSPort      uint16     `group:"Where SIPp is" name:"lms-port" default:"5060" placeholder:"PORT" help:"Its port as a client's LMS (default ${default})."`
	MSServerPort uint16     `group:"Where SIPp is" name:"msserver-port" default:"5070" placeholder:"PORT" help:"Its port as an LMS's MC service server (default ${default})."`
	PartnerPort  uint16     `group:"Where SIPp is" default:"5160" placeholder:"PORT" help:"Its port as an LMS's partner (default ${default})."`

	Only         *regexp.Regexp `group:"Cases" name:"run" placeholder:"PATTERN" help:"Run only the cases whose name or clause matches this regular expression."`
	Skip         *regexp.Regexp `group:"Cases" placeholder:"PATTERN" help:"Leave out those that match this one."`
	StandardOnly bool           `group:"Cases" help:"Leave out the cases of this project's profile, for a vendor's product."`
	Timeout      time.Duration  `group:"Cases" default:"10s" placeholder:"DURATION" help:"The most that one case may take (default ${default})."`
	List         bool           `group:"Cases" xor:"instead" help:"List the cases, and run none."`
	Extract      string         `group:"Cases" xor:"instead" placeholder:"DIR" help:"Write the scenarios and the servers' files to this folder, and run none."`

	JUnit string `group:"Reports" name:"junit" placeholder:"FILE" help:"Also write JUnit XML."`
	HTML  string `group:"Reports" name:"html" placeholder:"FILE" help:"Also write one page, with the ladder of each failure."`
}

func (*conformanceCommand) Help() string {
	return example("mcxloc conformance --html report.html",
		"mcxloc conformance --target tcp://127.0.0.1:5060 --run history",
		"mcxloc conformance --wait 5m --standard-only")
}

func (c *conformanceCommand) isOwn() bool { return c.Target.IsZero() && c.Wait == 0 }

func (c *conformanceCommand) Validate() error {
	switch targeted := !c.Target.IsZero(); {
	case targeted && c.Target.Transport != sip.UDP && c.Target.Transport != sip.TCP:
		return errors.New("--target must be udp:// or tcp://: for TLS or WebSocket, put a proxy or a tunnel before the peer")
	case targeted && c.Target.Port == 0:
		return errors.New("--target needs a port")
	case targeted && c.Transport != "" && c.Transport != c.Target.Transport:
		return errors.New("--transport contradicts --target")
	case c.Wait < 0 || c.Timeout < time.Second:
		return errors.New("--wait cannot be negative, and --timeout must be at least 1s")
	case c.Wait > 0 && c.Role != "" && c.Role != conformance.Client:
		return errors.New("--wait is for a client")
	case c.isOwn() && (len(c.Set) > 0 || c.Local.IsValid()):
		return errors.New("--set and --local need --target or --wait")
	case c.Local.IsUnspecified():
		return errors.New("--local must be an address at which the peer reaches this machine")
	case c.LMSPort == 0 || c.MSServerPort == 0 || c.PartnerPort == 0 || c.MSServerPort == c.PartnerPort:
		return errors.New("SIPp's ports cannot be 0, and --msserver-port and --partner-port must differ")
	}
	c.Transport = cmp.Or(c.Transport, c.Target.Transport, sip.UDP)
	if c.Wait > 0 {
		c.Role = conformance.Client
	} else if !c.isOwn() {
		c.Role = cmp.Or(c.Role, conformance.LMS)
	}
	return nil
}

func (c *conformanceCommand) Run(in *invocation) error {
	if c.Extract != "" {
		return conformance.Extract(c.Extract)
	}
	cases, err := conformance.Cases()
	if err != nil {
		return err
	}
	if err := c.Set.Check(cases); err != nil {
		return usageError{err}
	}
	if cases = slices.DeleteFunc(cases, c.leavesOut); len(cases) == 0 {
		return usageError{errors.New("no case is selected: --list shows them all")}
	}
	if c.List {
		return listCases(in.stdout, cases)
	}
	return c.runCases(in, cases)
}

func (c *conformanceCommand) leavesOut(one conformance.Case) bool {
	matches := func(pattern *regexp.Regexp) bool {
		return pattern.MatchString(one.Name) || pattern.MatchString(one.Clause)
	}
	return c.Role != "" && one.Role != c.Role || c.StandardOnly && !one.Standard ||
		c.Only != nil && !matches(c.Only) || c.Skip != nil && matches(c.Skip)
}

func listCases(out io.Writer, cases []conformance.Case) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, c := range cases {
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s (%s)\n", c.Name, c.Tests(), c.Title, c.Clause) // Flush has the error
	}
	return table.Flush()
}
