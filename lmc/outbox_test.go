package lmc

import (
	"testing"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestFullOutboxDropsTheOldestButKeepsEmergencies(t *testing.T) {
	t.Parallel()
	o := outbox{changed: make(chan struct{})}
	reports := make([]xmlschema.Report, maxOutbox+2)
	reports[0].Emergency = true
	for i := range reports {
		if overflowed := o.add(&reports[i]); overflowed != (i == maxOutbox) {
			t.Fatalf("report %d: overflowed is %t", i, overflowed)
		}
	}
	if len(o.reports) != maxOutbox || o.reports[0] != &reports[0] || o.reports[1] != &reports[3] {
		t.Error("reports 1 and 2 should have gone, and no others")
	}
	if err := o.loss(); err == nil || err.Error() != "reports that were not delivered: 10002" {
		t.Errorf("got %v", err)
	}
}
