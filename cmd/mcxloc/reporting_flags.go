package main

import (
	"errors"
	"time"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/internal/yamlfile"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// reportingFlags say when others are to report.
type reportingFlags struct {
	Every           time.Duration `group:"Trigger" placeholder:"DURATION" help:"Have the targets report this often."`
	Distance        uint32        `group:"Trigger" placeholder:"METRES" help:"Have them report when they have moved this far."`
	MinimumInterval time.Duration `group:"Trigger" placeholder:"DURATION" help:"The least time between two reports."`
	File            string        `group:"Trigger" placeholder:"FILE" help:"Take the triggers from a YAML file, which is written as the key reporting of a server's."`
}

func (f *reportingFlags) hasEvents() bool { return f.Every != 0 || f.Distance != 0 || f.File != "" }

func (f *reportingFlags) validate() error {
	switch {
	case f.Every < 0 || f.MinimumInterval < 0 || f.Every%time.Second != 0 || f.MinimumInterval%time.Second != 0:
		return errors.New("--every and --minimum-interval must be whole seconds, such as 10s")
	case f.File != "" && (f.Every != 0 || f.Distance != 0 || f.MinimumInterval != 0):
		return errors.New("--file cannot go with --every, --distance or --minimum-interval")
	}
	return nil
}

// read returns no configuration if no flag is given.
func (f *reportingFlags) read() (spec reporting.Spec, c *xmlschema.Configuration, err error) {
	spec.MinimumInterval = f.MinimumInterval
	if f.File != "" {
		if err = yamlfile.Read(f.File, &spec); err == nil {
			c, err = spec.Configuration()
		}
		return spec, c, err
	}
	if f.Every > 0 {
		spec.Triggers = append(spec.Triggers, reporting.Trigger{Kind: "periodic", Every: f.Every})
	}
	if f.Distance > 0 {
		spec.Triggers = append(spec.Triggers, reporting.Trigger{Kind: "distance", Metres: f.Distance})
	}
	if len(spec.Triggers) == 0 && spec.MinimumInterval == 0 {
		return spec, nil, nil
	}
	if c, err = spec.Configuration(); err != nil {
		err = usageError{err}
	}
	return spec, c, err
}

// subset leaves out the elements that were not named, since a temporary configuration replaces whatever it holds.
func (f *reportingFlags) subset() (*xmlschema.Configuration, error) {
	spec, c, err := f.read()
	if err != nil || c == nil {
		return nil, err
	}
	if c.NonEmergency != nil && len(spec.Elements) == 0 {
		if c.NonEmergency.Elements = 0; spec.MinimumInterval == 0 {
			c.NonEmergency = nil
		}
	}
	if c.Emergency != nil && len(spec.Emergency.Elements) == 0 {
		c.Emergency = nil
	}
	return c, nil
}
