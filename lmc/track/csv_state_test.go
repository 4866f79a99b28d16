package track

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestCellOnlyRows(t *testing.T) {
	points, err := Read(strings.NewReader(
		"ECGI,NCGI,Neighbors,TAI,5G TAC,PLMN,MBMS SAIs,MBSFN area,MBS area,RRC state,Emergency,Link,Event\n"+
			"001-01-1,,001-01-2;001-01-0x3,001-01-7,,001-01,10 20,0,,idle,TRUE,Off-Network,private call\n"+
			",001-01-4,001-01-5,,0x00ab12,,,,00c0de,RRC_INACTIVE,0,IOPS,none\n"+
			",,,,,,,,,,no,,\n"), ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	lte := func(cell int) xmlschema.ECGI { return xmlschema.ECGI(fmt.Sprintf("001001%028b", cell)) }
	nr := func(cell int) xmlschema.NCGI { return xmlschema.NCGI(fmt.Sprintf("001001%036b", cell)) }
	want := []Point{
		{Emergency: true, Link: LinkOffNetwork, Event: EventPrivateCall, Radio: Radio{
			ECGI: lte(1), NeighbouringECGIs: []xmlschema.ECGI{lte(2), lte(3)}, TAI: "0010010000000000000111",
			PLMN: "001001", MBMSSAIs: []xmlschema.SAI{10, 20}, MBSFNArea: new(xmlschema.MBSFNArea(0)),
		}},
		{Link: LinkIOPS, Radio: Radio{
			NCGI: nr(4), NeighbouringNCGIs: []xmlschema.NCGI{nr(5)}, TAC5G: "00AB12", MBSArea: "00C0DE", Inactive: true,
		}},
		{},
	}
	if !reflect.DeepEqual(points, want) {
		t.Errorf("\n got %+v\nwant %+v", points, want)
	}
}

func TestBadStateCells(t *testing.T) {
	checkReadings(t, ReadOptions{}, []reading{
		{"rounded cell", "ecgi\n1.001E+31\n", `error: line 2: column "ecgi": "1.001E+31" is not an MCC`},
		{"link", "lat,lon,link\n1,2,none\n", `error: line 2: column "link": "none" is not up, down`},
		{"emergency", "lat,lon,emergency\n1,2,maybe\n", `error: line 2: column "emergency": "maybe" is not yes or no`},
		{"MBSFN area", "mbsfn area\n256\n", `error: line 2: column "mbsfn area": "256" is not a whole number from 0 to 255`},
		{"lost zeros", "5g tac\n12\n", `error: line 2: column "5g tac": "12" is not 4 or 6 hex digits`},
		{"neighbours", "ecgi,ncgi,neighbours\n001-01-1,001-01-2,001-01-3\n", `error: line 2: column "neighbours": these may be`},
	})
}
