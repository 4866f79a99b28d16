package main

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/conformance"
)

func (c *conformanceCommand) runCases(in *invocation, cases []conformance.Case) (err error) {
	bench, err := conformance.Open()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, bench.Close()) }()

	// The files are made first, so that a bad path costs no run, and no earlier report passes for this one.
	var report conformance.Report
	if err := c.writeFiles(report, true); err != nil {
		return err
	}
	targets, err := c.targets(in, bench, cases)
	if err != nil {
		return err
	}
	report = conformance.Report{Target: "our own peers over " + string(c.Transport), Start: time.Now(), Selected: len(cases)}
	if !c.isOwn() {
		report.Target = fmt.Sprintf("the %s at %s", c.Role, targets[c.Role].Address)
	}
	_, _ = fmt.Fprintln(in.stdout, "Testing", report.Target)
	ended := 0
	report.Results, err = bench.Run(in.ctx, cases, targets, c.Timeout, func(r conformance.Result) {
		ended++
		_, _ = fmt.Fprintf(in.stdout, "%3d/%d  %-5s  %-29s %s\n", ended, len(cases), strings.ToUpper(string(r.Verdict)), r.Name, r.Title)
	})
	report.Duration = time.Since(report.Start)
	if missed := len(cases) - report.Count(conformance.Pass); err == nil && missed > 0 {
		err = fmt.Errorf("%d of %d cases did not pass", missed, len(cases))
	}
	return errors.Join(err, report.WriteText(in.stdout), c.writeFiles(report, false))
}

func (c *conformanceCommand) targets(in *invocation, bench *conformance.Bench, cases []conformance.Case) (map[conformance.Role]conformance.Target, error) {
	targets := map[conformance.Role]conformance.Target{}
	for _, one := range cases {
		if _, started := targets[one.Role]; started {
			continue
		}
		target, err := c.target(in, bench, one.Role)
		if err == nil {
			target, err = target.Reach(in.ctx, one.Role)
		}
		if err != nil {
			return nil, err
		}
		targets[one.Role] = target
	}
	return targets, nil
}

func (c *conformanceCommand) target(in *invocation, bench *conformance.Bench, role conformance.Role) (conformance.Target, error) {
	if c.isOwn() {
		return bench.StartOwn(in.ctx, role, c.Transport, in.log)
	}
	target := conformance.Target{Address: c.Target, Local: c.Local, Settings: c.Set, Ports: map[conformance.Role]uint16{
		conformance.LMS: c.LMSPort, conformance.MSServer: c.MSServerPort, conformance.Partner: c.PartnerPort,
	}}
	if c.Wait == 0 {
		return target, nil
	}
	if target.Address.Transport = c.Transport; !c.Local.IsValid() {
		target.Local = netip.MustParseAddr("127.0.0.1")
	}
	_, _ = fmt.Fprintf(in.stdout, "Waiting for a client to register at %s://%s\n", c.Transport, netip.AddrPortFrom(target.Local, c.LMSPort))
	return bench.AwaitClient(in.ctx, target, c.Wait)
}

func (c *conformanceCommand) writeFiles(report conformance.Report, empty bool) error {
	for path, write := range map[string]func(io.Writer) error{c.JUnit: report.WriteJUnit, c.HTML: report.WriteHTML} {
		if path == "" {
			continue
		}
		file, err := os.Create(path)
		if err != nil {
			return err
		}
		if !empty {
			err = write(file)
		}
		if err = errors.Join(err, file.Close()); err != nil {
			return err
		}
	}
	return nil
}
