package lms

import (
	"strconv"
	"testing"
)

// These tests have a proxy refuse what the server sends.

var passingRefusals = []int{403, 413, 430, 477, 486, 503, 513}

func eachPassingRefusal(t *testing.T, test func(t *testing.T, status int)) {
	t.Parallel()
	for _, status := range passingRefusals {
		t.Run(strconv.Itoa(status), func(t *testing.T) {
			t.Parallel()
			test(t, status)
		})
	}
}

func TestARefusedEmergencyIsNotifiedAgain(t *testing.T) {
	eachPassingRefusal(t, func(t *testing.T, status int) {
		r := serve(t, usual)
		desk := r.agent("desk").subscribe(subscribeTo(0, "ana"))
		desk.told("ana ok")
		r.agent("ana").send(emergency(at(1)))
		desk.next().Reply(status)
		desk.told("ana 1 emergency")
	})
}

func TestNotificationsShrinkToWhatAProxyCarries(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	desk, ana := r.agent("desk").subscribe(subscribeTo(0, "ana")), r.agent("ana")
	first := desk.next()
	ana.burst(60)
	ana.accepted(60)
	first.Reply(200)
	var told []string
	for tries := 0; len(told) < 60 && tries < 60; tries++ {
		if m := desk.next(); len(m.Body) > 4000 {
			m.Reply(513)
		} else {
			m.Reply(200)
			told = append(told, gist(t, m)...)
		}
	}
	same(t, told, numbered("ana ", 1, 60)...)
}

func TestAReportThatNoProxyCarriesIsSkippedAndToldOf(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	desk, ana := r.agent("desk").subscribe(subscribeTo(0, "ana")), r.agent("ana")
	desk.told("ana ok")
	ana.send(report(at(1)))
	for range 3 {
		desk.next().Reply(413)
	}
	has(t, desk.Accept("NOTIFY").Body, `skipped="1"`)
	ana.send(report(at(2)))
	lacks(t, desk.told("ana 2").Body, "skipped")
	has(t, r.log.String(), "its content is skipped")
}

func TestARefusedTriggeredReportIsSentAgain(t *testing.T) {
	eachPassingRefusal(t, func(t *testing.T, status int) {
		r, _ := grouped(t, "")
		ana, desk := r.agent("ana"), r.agent("desk")
		desk.orders(triggerOn(every("t", 5), "ana"), "ana ok")
		ana.send(fired("t", 1))
		ana.send(fired("t", 2))
		desk.next().Reply(status)
		desk.told("ana 1", "ana 2")
	})
}

func TestARefusedConfigurationIsSentAgain(t *testing.T) {
	eachPassingRefusal(t, func(t *testing.T, status int) {
		ana := serve(t, usual).agent("ana")
		ana.askToRegister(200)
		ana.next().Reply(status)
		ana.configured()
	})
}

func TestARefusedAnswerIsSentAgain(t *testing.T) {
	eachPassingRefusal(t, func(t *testing.T, status int) {
		r := serve(t, usual)
		r.agent("ana").send(report(at(1)))
		desk := r.agent("desk")
		desk.send(request("ana"))
		desk.next().Reply(status)
		desk.told("ana 1")
	})
}

func TestATriggeredReportOutlastsARequesterWhoIsAway(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	desk := r.agent("desk")
	desk.orders(triggerOn(every("t", 5), "ana"), "ana ok")
	r.agent("ana").send(emergency(at(1)))
	desk.next().Reply(408)
	desk.next().Reply(480)
	desk.told("ana 1 emergency")
}

func TestALongRetryAfterHoldsNoNewerConfigurationBack(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana := r.agent("ana")
	ana.askToRegister(200)
	ana.next().Reply(503, "Retry-After: 300")
	r.settled("ana")
	r.agent("desk").orders(triggerOn(every("t", 5), "ana"), "ana ok")
	has(t, ana.configured().Body, "PeriodicReport")
}

func TestARefusedRequestToADeviceIsSentAgain(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana, desk := r.agent("ana"), r.agent("desk")
	ana.register()
	desk.send(freshRequest("ana"))
	ana.next().Reply(477)
	ana.answers(at(1))
	desk.told("ana 1")
}
