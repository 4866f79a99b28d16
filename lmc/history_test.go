package lmc_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// inquirer is a client in History, about Ben.
type inquirer struct {
	*server
	id, request string
	reports     chan *xmlschema.Report
	complete    bool
	ended       <-chan error
}

func newInquirer(ctx context.Context, t *testing.T, query lmc.HistoryQuery, answer int) *inquirer {
	t.Helper()
	q := &inquirer{server: newServer(t, "tcp", lmc.Config{}), reports: make(chan *xmlschema.Report, 8)}
	query.User.ID = ben
	query.OnReports = func(reports []*xmlschema.Report) {
		for _, report := range reports {
			q.reports <- report
		}
	}
	q.ended = q.call(func() (err error) {
		q.complete, err = q.client.History(ctx, query)
		return err
	})
	q.register()
	m := q.Request("MESSAGE")
	m.Reply(answer)
	q.id, q.request = q.find(` id="(\w+)"`, m.Body), m.Body
	return q
}

const byBen = `<reporter label="cab"><user id="` + ben + `"/></reporter>`

func (q *inquirer) send(attributes string, seconds ...int) {
	q.t.Helper()
	content := byBen
	for _, second := range seconds {
		content += relayed("r", "", second, "")
	}
	q.tell(200, profileType, own("history-report", `id="`+q.id+`" `+attributes, content))
}

func (q *inquirer) confirmCancel() {
	q.t.Helper()
	contains(q.t, q.Accept("MESSAGE").Body, "<history-cancel ", `id="`+q.id+`"`, ben)
	q.send(`seq="9" last="true" complete="false"`)
	q.tell(200, profileType, own("history-cancel-response", `id="`+q.id+`"`, status(ben, "ok")))
}

func TestHistoryComesInBatches(t *testing.T) {
	t.Parallel()
	for attribute, complete := range map[string]bool{"": true, `complete="false"`: false} {
		q := newInquirer(t.Context(), t, lmc.HistoryQuery{
			Count: 5, Start: place(1).Time, End: place(9).Time, Events: []xmlschema.TriggerID{"far"}, Interval: 2 * time.Second,
		}, 200)
		contains(t, q.request, `count="5" start="2026-03-14T08:30:01Z" end="2026-03-14T08:30:09Z" interval="2"`, `<event id="far"/>`)
		q.send(`seq="1"`, 3, 2)
		q.send(`seq="1"`, 3, 2)
		q.send(`seq="2" last="true" `+attribute, 1)
		equal(t, next(t, q.ended), nil)
		equal(t, q.complete, complete)
		for _, second := range []int{3, 2, 1} {
			report := next(t, q.reports)
			equal(t, fmt.Sprint(report.Location.Time.Second(), " ", report.User, " ", report.Reporter.Label), fmt.Sprint(second, " ", ben, " cab"))
		}
		equal(t, len(q.reports), 0)
	}
}

func TestHistoryIsCancelledWithItsContext(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	q := newInquirer(ctx, t, lmc.HistoryQuery{}, 200)
	lacks(t, q.request, "count", "start", "interval")
	q.send(`seq="1"`, 3)
	cancel()
	q.confirmCancel()
	equal(t, errors.Is(next(t, q.ended), context.Canceled), true)
}

func TestHistoryWithAGapFails(t *testing.T) {
	t.Parallel()
	q := newInquirer(t.Context(), t, lmc.HistoryQuery{}, 200)
	q.send(`seq="2" last="true"`, 1)
	q.confirmCancel()
	failsWith(t, next(t, q.ended), "message 2 came where 1 was due")
	equal(t, len(q.reports), 0)
}

func TestHistoryGivesUpOnSilence(t *testing.T) {
	t.Parallel()
	q := newInquirer(t.Context(), t, lmc.HistoryQuery{Timeout: time.Second, Interval: time.Second}, 200)
	q.confirmCancel()
	failsWith(t, next(t, q.ended), "silent for")
}

func TestRefusedHistoryIsNotCancelled(t *testing.T) {
	t.Parallel()
	q := newInquirer(t.Context(), t, lmc.HistoryQuery{}, 403)
	refusedWith(t, next(t, q.ended), sip.StatusForbidden)
	equal(t, len(q.Requests()), 0)
}

func TestHistoryStatus(t *testing.T) {
	t.Parallel()
	for _, result := range []string{"unreachable", "timeout"} {
		s := newServer(t, "tcp", lmc.Config{})
		ctx, pass := newDeadline(t)
		var count int
		var silent []xmlschema.Status
		ended := s.call(func() (err error) {
			silent, err = s.client.HistoryStatus(ctx, users(ben, cleo), func(status *xmlschema.HistoryStatus) { count += status.Count })
			return err
		})
		s.register()
		id := `id="` + s.find(`<history-status-request [^>]*id="(\w+)"`, s.Accept("MESSAGE").Body) + `"`
		s.tell(200, profileType, own("history-status", id+` count="7"`, byBen))
		if result == "timeout" {
			pass()
		} else {
			s.tell(200, profileType, own("outcome", id, status(cleo, result)))
		}
		equal(t, next(t, ended), nil)
		equal(t, fmt.Sprint(count, silent), "7 [{"+cleo+" "+result+"}]")
	}
}
