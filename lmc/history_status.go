package lmc

import (
	"context"
	"crypto/rand"
	"slices"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// answerStatus serves a history status request (TS 23.280 10.9.3.9.3).
func (c *Client) answerStatus(in *sip.Incoming, request *xmlschema.HistoryStatusRequest) error {
	c.transfers.mu.Lock()
	defer c.transfers.mu.Unlock()
	return c.answerLater(in, func() error { return c.sendStatus(c.ctx, request.ID) })
}

func (c *Client) sendStatus(ctx context.Context, id xmlschema.RequestID) error {
	status, err := c.store.Status()
	if err != nil {
		return err
	}
	status.ID, status.Reporter = id, c.named()
	return c.send(ctx, status)
}

// offerStatus tells the server after each return that there is something to fetch (10.9.3.9.2.1 NOTE 1).
func (r *reporter) offerStatus(ctx context.Context) {
	c := r.client
	var backoff sip.Backoff
	for r.await(ctx, r.takeOffer) {
		if c.Stored().Waiting == 0 {
			continue
		}
		err := c.sendStatus(ctx, xmlschema.RequestID(rand.Text()[:16]))
		if worthRetrying(err) {
			backoff.Wait(ctx, err)
			r.offerAgain()
			continue
		}
		if backoff = (sip.Backoff{}); err != nil {
			c.config.Log.Warn().Err(err).Msg("the server does not take the status of the stored fixes")
		}
	}
}

func (r *reporter) takeOffer() bool {
	due := r.offerDue && r.registered && r.reporting() && !r.returning &&
		!slices.ContainsFunc(r.outbox, func(e *entry) bool { return e.ahead })
	if due {
		r.offerDue = false
	}
	return due
}

func (r *reporter) offerAgain() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.offerDue = true
	r.notify()
}
