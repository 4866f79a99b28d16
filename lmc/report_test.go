package lmc_test

import (
	"context"
	"errors"
	"math"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestReportIsTheStandardsAlone(t *testing.T) {
	t.Parallel()
	for _, transport := range []string{"udp", "tcp"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			r := startRadio(newServer(t, transport, lmc.Config{}), lmc.ReportOptions{})
			r.register()
			r.configure("Full", `<TriggeringCriteria>
				<McpttSignallingEvent><InitialLogOn TriggerId="on"/></McpttSignallingEvent></TriggeringCriteria>`)
			r.play(place(0))
			m := r.expect(0, `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">`, `<Report ReportType="NonEmergency">`,
				"<TriggerId>on</TriggerId>", "<threebytes>93206</threebytes>", "<threebytes>4473924</threebytes>")
			equal(t, m.Start, "MESSAGE sip:mcptt-pf@mc.example.org SIP/2.0")
			equal(t, m.Header("Content-Type"), locationType)
			equal(t, m.Header("Accept-Contact"), "*;+g.3gpp.mcptt;require;explicit")
			equal(t, m.Header("P-Preferred-Service"), "urn:urn-7:3gpp-service.ims.icsi.mcptt")
			equal(t, m.Header("P-Asserted-Identity"), "<"+ana+">")
			lacks(t, m.Body, "mcxloc", "<x:", "reporting-uri")
			r.finish()
		})
	}
}

func TestReportNamesItsReporter(t *testing.T) {
	t.Parallel()
	const alias = "sip:fa-driver@mc.example.org"
	r := movingRadio(t, lmc.Config{Service: xmlschema.MCVideo, IDs: []sip.Identity{ben, cleo}, Alias: alias, Label: "cab & co"})
	r.play(place(1))
	m := r.expect(1, "<mcvideo-reporting-uri>"+ben+"<", "<FunctionalAlias>"+alias+"<", `reporter label="cab &amp; co"`,
		`user id="`+ben+`" alias="`+alias+`"`, `user id="`+cleo+`"`)
	equal(t, m.Header("Content-Type"), "application/vnd.3gpp.mcvideo-location-info+xml")
	r.finish()
}

func TestUndatedPointIsStamped(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	before := time.Now()
	r.play(track.Point{Position: place(1).Position})
	stamp, err := time.Parse(time.RFC3339, r.find("<locTimestamp>(.+)</locT", r.Accept("MESSAGE").Body))
	if err != nil || stamp.Before(before) {
		t.Errorf("dated %s (%v), and played at %s", stamp, err, before)
	}
	r.finish()
}

func TestRunOutlastsItsSourceForAReportThatIsHeldBack(t *testing.T) {
	t.Parallel()
	r := newRadio(t, lmc.Config{}, lmc.ReportOptions{})
	r.configure("Full", `<NonEmergencyLocationInformation><GeographicalCoordinate/>
		<minimumIntervalLength>1</minimumIntervalLength></NonEmergencyLocationInformation>`+everyKilometre)
	r.play(place(0), place(1), place(2))
	close(r.source)
	r.expect(1)
	r.expect(2)
	equal(t, next(t, r.ended), nil)
}

type brokenSource struct{ source }

var errUnplugged = errors.New("unplugged")

func (brokenSource) Next(context.Context) (track.Point, error) { return track.Point{}, errUnplugged }

func TestBrokenSourceEndsTheRun(t *testing.T) {
	t.Parallel()
	s := newServer(t, "tcp", lmc.Config{NoRegister: true})
	err := s.client.Report(t.Context(), brokenSource{}, lmc.ReportOptions{Initial: &xmlschema.Configuration{}})
	if !errors.Is(err, errUnplugged) {
		t.Errorf("got %v", err)
	}
}

func TestReportRefusesBadCalls(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	failsWith(t, r.client.Report(t.Context(), make(source), lmc.ReportOptions{}), "already reporting")
	r.finish()
	for _, speed := range []float64{-1, math.NaN(), math.Inf(1)} {
		failsWith(t, r.client.Report(t.Context(), make(source), lmc.ReportOptions{Speed: speed}), "speed")
	}
}
