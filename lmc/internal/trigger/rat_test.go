package trigger

import (
	"testing"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var anyRAT = xmlschema.Trigger{ID: "rat", Kind: xmlschema.TriggerAnyRAT}

func TestRATChange(t *testing.T) {
	both := track.Point{Radio: track.Radio{ECGI: cellA, NCGI: nrCellA}}
	play(t, []scenario{
		{"there and back", walk(triggers{anyRAT}, lte(cellA), nr(nrCellA), nr(nrCellB), noFix, lte(cellA)), "2:rat 5:rat"},
		{"always LTE", walk(triggers{anyRAT}, lte(cellA), lte(cellB), noFix, both), ""},
	})
}

func TestInterRAT(t *testing.T) {
	mbms := track.Point{Radio: track.Radio{ECGI: cellA, MBMSSAIs: []xmlschema.SAI{1}}}
	mbs := track.Point{Radio: track.Radio{NCGI: nrCellA, MBSArea: "000001"}}
	tests := []struct {
		from, to track.Point
		want     xmlschema.InterRAT
	}{
		{mbs, mbms, "5G-MBS-to-LTE-MBMS"},
		{mbs, lte(cellA), "5G-MBS-to-LTE-unicast"},
		{mbms, mbs, "LTE-MBMS-to-5G-MBS"},
		{mbms, nr(nrCellA), "LTE-MBMS-to-5G-unicast"},
		{lte(cellA), mbs, ""},
		{nr(nrCellA), lte(cellA), ""},
	}
	for _, test := range tests {
		var e Engine
		e.Configure(second(0), full(0, anyRAT, every("tick", 10)))
		e.Observe(second(0), test.from)
		e.Observe(second(1), test.to)
		if got := mustPoll(t, &e, 1).Location.InterRAT; got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
		if got := mustPoll(t, &e, 10).Location.InterRAT; got != "" {
			t.Errorf("%q is reported twice", got)
		}
	}
}
