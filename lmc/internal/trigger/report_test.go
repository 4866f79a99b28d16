package trigger

import (
	"reflect"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestTriggersThatDoNotFitGoInTheNextReport(t *testing.T) {
	var e Engine
	e.Configure(second(0), full(5, numberedTicks(66)...))
	e.Observe(second(0), east(0))
	if got := len(mustPoll(t, &e, 100).Triggers); got != 64 {
		t.Errorf("%d IDs, want 64", got)
	}
	if got := describe(mustPoll(t, &e, 105)); got != "64+65" {
		t.Errorf("got %q, want 64+65", got)
	}
}

func TestReportAfterALostFixHasNoPosition(t *testing.T) {
	var e Engine
	e.Configure(second(0), full(0, every("tick", 10)))
	e.Observe(second(0), east(0))
	p := lte(cellA)
	p.Time = time.Date(2009, 1, 1, 0, 0, 0, 0, time.UTC)
	e.Observe(second(1), p)
	want := xmlschema.Location{Time: p.Time, ServingECGI: cellA}
	if got := mustPoll(t, &e, 10).Location; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
