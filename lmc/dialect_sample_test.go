package lmc_test

import (
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestSampleConfigurationsSetPeriodAndInterval(t *testing.T) {
	t.Parallel()
	for name, want := range map[string][2]time.Duration{
		"configuration-old-spelling.xml":       {10 * time.Second, 5 * time.Second},
		"configuration-misplaced-interval.sip": {30 * time.Second, 30 * time.Second},
	} {
		told := make(chan *xmlschema.Configuration, 1)
		r := newRadio(t, lmc.Config{}, lmc.ReportOptions{OnConfiguration: func(c *xmlschema.Configuration) { told <- c }})
		r.tellSample(name)
		inForce := next(t, told)
		equal(t, [2]time.Duration{inForce.Triggers[0].Period, inForce.NonEmergency.MinimumInterval}, want)
	}
}
