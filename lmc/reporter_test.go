package lmc_test

import (
	"os"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const onCellChange = `<TriggeringCriteria><CellChange><AnyCellChange TriggerId="cell"/></CellChange></TriggeringCriteria>`

func inCell(t *testing.T, point track.Point, cell string) track.Point {
	t.Helper()
	var err error
	if point.Radio.ECGI, err = xmlschema.ParseECGI(cell); err != nil {
		t.Fatal(err)
	}
	return point
}

func TestFullReplacesAndUpdateMerges(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.play(inCell(t, place(0), "001-01-1"))
	r.configure("Update", onCellChange)
	r.play(inCell(t, place(1), "001-01-2"))
	r.expect(1, "<TriggerId>far</TriggerId>", "<TriggerId>cell</TriggerId>")

	r.configure("Full", onCellChange)
	r.play(inCell(t, place(2), "001-01-2"), inCell(t, place(3), "001-01-3"))
	lacks(t, r.expect(3, "<TriggerId>cell</TriggerId>").Body, ">far<")
	r.finish()
}

func TestEmptyConfigurationStopsReporting(t *testing.T) {
	t.Parallel()
	told := make(chan *xmlschema.Configuration, 2)
	r := newRadio(t, lmc.Config{}, lmc.ReportOptions{OnConfiguration: func(c *xmlschema.Configuration) { told <- c }})
	r.configure("Full", everyKilometre)
	equal(t, next(t, told).Triggers[0].ID, "far")
	r.configure("Full", "<TriggeringCriteria/>")
	equal(t, next(t, told), nil)

	emergency := place(2)
	emergency.Emergency = true
	r.play(place(0), place(1), emergency)
	r.tell(200, locationType, locationInfo(`<Request RequestId="q1"/>`))
	r.expect(2, `ReportID="q1"`)
	r.finish()
}

// tellSample sends the body of a sample, whose header is for other parties.
func (s *server) tellSample(name string) {
	s.t.Helper()
	data, err := os.ReadFile("../testdata/samples/" + name)
	if err != nil {
		s.t.Fatal(err)
	}
	contentType, body := locationType, string(data)
	if strings.HasSuffix(name, ".sip") {
		contentType = s.find(`Content-Type: (\S+)`, body)
		body = s.find(`(?s)\r?\n\r?\n(.*)`, body)
	}
	s.tell(200, contentType, body)
}

func TestSampleConfigurations(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ asked, notAsked string }{
		"configuration-old-spelling.xml":       {"<CurrentCoordinate", "Ecgi"},
		"configuration-misplaced-interval.sip": {"<CurrentServingEcgi", "Coordinate"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRadio(t, lmc.Config{}, lmc.ReportOptions{Speed: 200})
			r.tellSample(name)
			r.play(inCell(t, place(0), "001-01-1"))
			for range 2 {
				lacks(t, r.expect(0, "<TriggerId>periodic</TriggerId>", c.asked).Body, c.notAsked)
			}
		})
	}
}

func TestEmergencyIgnoresTheMinimumIntervalAndHasItsOwnTriggers(t *testing.T) {
	t.Parallel()
	r := newRadio(t, lmc.Config{}, lmc.ReportOptions{})
	r.configure("Full", `
		<NonEmergencyLocationInformation>
			<GeographicalCoordinate/><minimumIntervalLength>3600</minimumIntervalLength>
		</NonEmergencyLocationInformation>`+everyKilometre+`
		<anyExt><EmergencyTriggeringCriteria>
			<TravelledDistance TriggerId="sos">10</TravelledDistance>
		</EmergencyTriggeringCriteria></anyExt>`)
	r.play(place(0), place(1))
	r.expect(1, `ReportType="NonEmergency"`)
	r.play(place(2)) // held back for an hour

	for n, trigger := range []string{"emergency", "sos"} {
		point := place(3 + n)
		point.Emergency = true
		r.play(point)
		r.expect(3+n, `ReportType="Emergency"`, "<TriggerId>"+trigger+"</TriggerId>")
	}
	r.finish()
}
