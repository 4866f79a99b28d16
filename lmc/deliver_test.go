package lmc_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func offline(n int) track.Point {
	point := place(n)
	point.Link = track.LinkDown
	return point
}

func TestReportsGoInOrder(t *testing.T) {
	t.Parallel()
	told := make(chan int, 8)
	r := newRadio(t, lmc.Config{}, lmc.ReportOptions{OnReport: func(r *xmlschema.Report) { told <- r.Location.Time.Second() }})
	r.configure("Full", everyKilometre)
	r.play(place(0), place(1), place(2), place(3))
	for n := 1; n <= 3; n++ {
		r.expect(n)
		equal(t, next(t, told), n)
	}
	r.finish()
	equal(t, len(told), 0)
}

func TestOverflowingOutboxIsStoredAndOffered(t *testing.T) {
	t.Parallel()
	const outbox = 1000
	r := movingRadio(t, lmc.Config{})
	for n := 1; n <= outbox+2; n++ {
		r.play(place(n))
	}
	equal(t, r.client.Stored().Waiting, 2)
	for range outbox {
		contains(t, r.Accept("MESSAGE").Body, ">far<")
	}
	r.offered(2)
	r.recovered("", 3, 2)
	r.finish()
}

func TestAnswerPassesABacklog(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.play(place(1), place(2), place(3))
	inFlight := r.Request("MESSAGE")
	r.tell(200, locationType, locationInfo(`<Request RequestId="q1"/>`))
	r.play(place(3)) // the answer is queued before the triggers see another point
	inFlight.Reply(200)
	r.expect(3, `ReportID="q1"`)
	r.expect(2)
	r.expect(3, "<TriggerId>far</TriggerId>")
	r.finish()
}

func TestRunThatEndsOfflineSaysWhatWasLost(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.play(offline(1), offline(2))
	failsWith(t, r.end(), "not delivered: 2")
}

func TestRefusalOfTheUserEndsTheRun(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.play(place(1))
	r.Request("MESSAGE").Reply(403, `Warning: 399 lms "not your ID"`)
	err := next(t, r.ended)
	refusedWith(t, err, sip.StatusForbidden)
	failsWith(t, err, "not your ID")
}

func TestRefusalOfOneReportDoesNotBlockTheNext(t *testing.T) {
	t.Parallel()
	for _, status := range []int{400, 413, 481, 513} {
		t.Run(strconv.Itoa(status), func(t *testing.T) {
			t.Parallel()
			r := movingRadio(t, lmc.Config{})
			r.play(place(1), place(2))
			r.Request("MESSAGE").Reply(status)
			r.expect(2)
			failsWith(t, r.end(), "not delivered: 1")
		})
	}
}

func TestUnwritableReportDoesNotBlockTheNext(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	unwritable := place(1)
	unwritable.Time = time.Date(12026, 1, 1, 0, 0, 0, 0, time.UTC)
	r.play(unwritable, place(2))
	r.expect(2)
	failsWith(t, r.end(), "not delivered: 1")
}
