package trigger

import (
	"testing"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestZoneTriggers(t *testing.T) {
	const taiA, taiB = "2140070000000000000001", "2140070000000000000010"
	type kinds [3]xmlschema.TriggerKind
	var (
		cell     = kinds{xmlschema.TriggerAnyCell, xmlschema.TriggerEnterCell, xmlschema.TriggerExitCell}
		nrCell   = kinds{xmlschema.TriggerAnyCell, xmlschema.TriggerEnterNRCell, xmlschema.TriggerExitNRCell}
		tracking = kinds{xmlschema.TriggerAnyTrackingArea, xmlschema.TriggerEnterTrackingArea, xmlschema.TriggerExitTrackingArea}
		tac      = kinds{xmlschema.TriggerAny5GTrackingArea, xmlschema.TriggerEnter5GTrackingArea, xmlschema.TriggerExit5GTrackingArea}
		plmn     = kinds{xmlschema.TriggerAnyPLMN, xmlschema.TriggerEnterPLMN, xmlschema.TriggerExitPLMN}
		mbms     = kinds{xmlschema.TriggerAnyMBMSArea, xmlschema.TriggerEnterMBMSArea, xmlschema.TriggerExitMBMSArea}
		mbsfn    = kinds{xmlschema.TriggerAnyMBSFNArea, xmlschema.TriggerEnterMBSFNArea, xmlschema.TriggerExitMBSFNArea}
		mbs      = kinds{xmlschema.TriggerAnyMBSArea, xmlschema.TriggerEnterMBSArea, xmlschema.TriggerExitMBSArea}
	)
	sais := func(ids ...xmlschema.SAI) track.Radio { return track.Radio{MBMSSAIs: ids} }
	mbsfnArea := func(id xmlschema.MBSFNArea) track.Radio { return track.Radio{MBSFNArea: &id} }
	tests := []struct {
		name    string
		kinds   kinds
		zone    xmlschema.Zone
		in, out track.Radio
	}{
		{"cell", cell, cellA, track.Radio{ECGI: cellA}, track.Radio{ECGI: cellB}},
		{"cell left for NR", cell, cellA, track.Radio{ECGI: cellA}, track.Radio{NCGI: nrCellA}},
		{"NR cell", nrCell, nrCellA, track.Radio{NCGI: nrCellA}, track.Radio{NCGI: nrCellB}},
		{"tracking area", tracking, taiA, track.Radio{TAI: taiA}, track.Radio{TAI: taiB}},
		{"tracking area left for 5G", tracking, taiA, track.Radio{TAI: taiA}, track.Radio{TAC5G: "0001"}},
		{"5G tracking area", tac, "00AB", track.Radio{TAC5G: "0000ab"}, track.Radio{TAC5G: "ab00"}},
		{"PLMN", plmn, "208001", track.Radio{PLMN: "208001", ECGI: cellA}, track.Radio{ECGI: cellA}},
		{"PLMN of the cell", plmn, "214007", track.Radio{NCGI: nrCellA}, track.Radio{ECGI: abroad}},
		{"PLMN of the tracking area", plmn, "214007", track.Radio{TAI: taiA}, track.Radio{ECGI: abroad}},
		{"MBMS area", mbms, "007", sais(9, 7), sais(9, 70)},
		{"MBMS area left for a cell with none", mbms, "7", sais(7), track.Radio{ECGI: cellA}},
		{"MBSFN area", mbsfn, "0", mbsfnArea(0), mbsfnArea(10)},
		{"MBS area", mbs, "00ABCD", track.Radio{MBSArea: "00abcd"}, track.Radio{MBSArea: "00abce"}},
	}
	for _, test := range tests {
		set := triggers{
			{ID: "any", Kind: test.kinds[0]},
			{ID: "in", Kind: test.kinds[1], Zone: test.zone},
			{ID: "out", Kind: test.kinds[2], Zone: test.zone},
		}
		in, out := track.Point{Radio: test.in}, track.Point{Radio: test.out}
		t.Run(test.name, func(t *testing.T) {
			play(t, []scenario{
				{"through", walk(set, out, out, in, in, out, out), "3:any+in 5:any+out"},
				{"inside from the start", walk(set, noFix, in, in), "2:in"},
				{"gaps in coverage", walk(set, out, noFix, out, noFix, in, noFix, in, noFix, out), "5:any+in 9:any+out"},
			})
		})
	}
	play(t, []scenario{
		{
			"MBMS areas in another order",
			walk(triggers{{Kind: mbms[0]}}, track.Point{Radio: sais(1, 2)}, track.Point{Radio: sais(2, 1, 2)}), "",
		},
		{"another cell of the PLMN", walk(triggers{{Kind: plmn[0]}}, lte(cellA), lte(cellB), nr(nrCellA)), ""},
	})
}
