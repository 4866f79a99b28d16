package lmc

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/mcxloc/mcxloc/internal/history"
	"github.com/mcxloc/mcxloc/lmc/internal/store"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	// longestSearch keeps a search for a rare event from looking like silence: a message goes out, even if empty.
	longestSearch = 2 * time.Second
	maxAttempts   = 3
)

// transfer is the answer to one history request.
type transfer struct {
	client  *Client
	request *xmlschema.HistoryRequest
	stop    context.CancelFunc
	cancel  *xmlschema.HistoryCancel // under the lock of transfers
	sent    int                      // messages
}

// run sends the matches while they are wanted, and says so if it ends before they do.
func (t *transfer) run(wanted context.Context) error {
	c := t.client
	// A message in flight outlives a cancel, so that the last one has the right number, and Close by a moment.
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	defer context.AfterFunc(c.ctx, func() { time.AfterFunc(hurriedDelivery, stop) })()

	err := t.sendMatches(ctx, wanted)
	if refusal, ok := errors.AsType[*sip.Refusal](err); err == nil || ok && refusal.Status == sip.StatusNoSuchDialog {
		return err
	}
	last := t.sendOnce(ctx, &xmlschema.HistoryReport{Last: true, Incomplete: true})
	if wanted.Err() != nil {
		return last
	}
	if errors.Is(err, errGaveUp) {
		c.reporter.offerAgain()
	}
	return err
}

func (t *transfer) sendMatches(ctx, wanted context.Context) error {
	left := math.MaxInt
	if t.request.Count != nil {
		left = *t.request.Count
	}
	if own := t.client.config.Label; cmp.Or(t.request.Targets.Users[0].Label, own) != own {
		left = 0
	}
	if err := t.client.reporter.storeOvertaken(); err != nil {
		return err
	}
	cursor, pace := t.client.store.Find(t.request), history.Pace{Interval: t.request.Interval}
	var fixes []*store.Fix
	for most := history.Batch; ; {
		for began := time.Now(); len(fixes) < min(left, history.Batch) && !cursor.Done() && time.Since(began) < longestSearch; {
			more, err := cursor.Next()
			if err = cmp.Or(err, wanted.Err()); err != nil {
				return err
			}
			fixes = append(fixes, more...)
		}
		reports := make([]*xmlschema.Report, min(len(fixes), left))
		for i := range reports {
			reports[i] = fixes[i].Report
		}
		n := min(history.Fit(reports), most)
		last := n == left || n == len(fixes) && cursor.Done()
		if !pace.Wait(wanted) {
			return wanted.Err()
		}
		err := t.send(ctx, wanted, &xmlschema.HistoryReport{Last: last, Reports: reports[:n]})
		if sip.TooLarge(err) && n > 1 {
			most = n / 2
			continue
		}
		if err != nil {
			return err
		}
		t.client.store.Write(store.Change{Acknowledge: fixes[:n]})
		if last {
			return nil
		}
		t.client.store.Throttle()
		fixes, left = fixes[n:], left-n
	}
}

var errGaveUp = errors.New("the transfer is given up")

func (t *transfer) send(ctx, wanted context.Context, message *xmlschema.HistoryReport) error {
	var backoff sip.Backoff
	for attempt := 1; ; attempt++ {
		err := t.sendOnce(ctx, message)
		if !worthRetrying(err) {
			return err
		}
		if attempt == maxAttempts || !backoff.Wait(wanted, err) {
			return errors.Join(errGaveUp, err)
		}
	}
}

// sendOnce waits while the link is down.
func (t *transfer) sendOnce(ctx context.Context, message *xmlschema.HistoryReport) error {
	c := t.client
	if !c.reporter.await(ctx, func() bool { return c.reporter.link() == track.LinkUp }) {
		return ctx.Err()
	}
	message.ID, message.Sequence, message.Reporter = t.request.ID, t.sent+1, c.named()
	err := c.send(ctx, message)
	if err == nil {
		t.sent++
	}
	return err
}
