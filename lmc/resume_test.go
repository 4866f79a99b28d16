package lmc_test

import (
	"context"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestProbesAreNotStoredAndTheLastIsCurrent(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.play(place(1))
	r.Request("MESSAGE").Reply(503)
	r.Request("MESSAGE").Reply(500)
	probe := r.Request("MESSAGE")
	contains(t, probe.Body, resumed, stampOf(1))
	r.play(place(2))
	probe.Reply(200)
	r.expect(2, resumed)
	r.offered(2)
	r.play(place(3))
	r.expect(3, ">far<")
	r.recovered("", 2, 1)
	r.finish()
}

func TestLostConnectionIsNoticed(t *testing.T) {
	t.Parallel()
	initial := &xmlschema.Configuration{Triggers: []xmlschema.Trigger{{ID: "far", Kind: xmlschema.TriggerDistance, Distance: 1000}}}
	r := startRadio(newServer(t, "tcp", lmc.Config{NoRegister: true}), lmc.ReportOptions{Initial: initial})
	r.play(place(0), place(1), place(2))
	contains(t, r.Request("MESSAGE").Body, stampOf(1))
	r.Disconnect()
	r.expect(2, resumed)
	r.offered(2)
}

func TestStatusIsOfferedUntilItIsTakenOrRefused(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{Label: "cab"})
	r.play(offline(1), offline(2), place(3))
	r.expect(3)
	first := r.Request("MESSAGE")
	contains(t, first.Body, `count="2" oldest="2026-03-14T08:30:01Z" newest="2026-03-14T08:30:02Z"`, `label="cab"`, `id="`+ana+`"`)
	r.play(place(4))
	r.expect(4) // it does not wait for the status
	first.Reply(503)
	second := r.Request("MESSAGE")
	contains(t, second.Body, "<history-status ")
	lacks(t, second.Body, r.find(` id="(\w+)"`, first.Body))
	second.Reply(415)
	r.recovered("", 2, 1)
	r.finish()
	equal(t, len(r.Requests()), 0)
}

func TestReturnWithoutLiveReportingOffersOnlyTheStatus(t *testing.T) {
	t.Parallel()
	r := newRadio(t, lmc.Config{}, lmc.ReportOptions{})
	r.configure("Full", notReporting("always", everyKilometre))
	r.play(place(0), offline(1), place(2))
	r.offered(1)
	r.recovered("", 1)
	r.finish()
}

func TestEndedRunWaitsForTheFetch(t *testing.T) {
	t.Parallel()
	r := radioBack(t, lmc.Config{}, 2)
	close(r.source)
	r.recovered("count=\"1\"", 2)
	failsWith(t, next(t, r.ended), "not delivered: 1")
}

func TestStayAnswersUntilItIsStopped(t *testing.T) {
	t.Parallel()
	ctx, stop := context.WithCancel(t.Context())
	r := &radio{server: newServer(t, "tcp", lmc.Config{}), source: make(source)}
	r.ended = r.call(func() error { return r.client.Report(ctx, r.source, lmc.ReportOptions{Stay: true}) })
	r.register()
	r.configure("Full", everyKilometre)
	r.play(place(0), offline(1), place(1))
	r.expect(1, resumed)
	r.offered(1)
	close(r.source)
	siptest.Eventually(t, "the old position is no longer given", func() bool {
		r.Send(r.contact, head("MESSAGE", locationType), locationInfo(`<Request RequestId="q"/>`))
		refused := next(t, r.Responses()).Status() == 480
		if !refused {
			r.expect(1, `ReportID="q"`)
		}
		return refused
	})
	r.recovered("", 1)
	siptest.Eventually(t, "the fix is acknowledged", func() bool { return r.client.Stored().Waiting == 0 })
	equal(t, len(r.ended), 0)
	stop()
	equal(t, next(t, r.ended), nil)
}
