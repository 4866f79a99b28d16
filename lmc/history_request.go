package lmc

import (
	"context"
	"sync"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	maxTransfers = 4
	maxAnswers   = 32 // statuses, cancel responses and transfers under way
)

// transfers are the answers to the server's history flows, each on a goroutine of its own.
type transfers struct {
	mu      sync.Mutex
	open    map[xmlschema.RequestID]*transfer
	answers int
	workers sync.WaitGroup
}

func (t *transfers) active() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.answers > 0
}

// wait is for a client whose context has ended. Once it has had the lock, no answer can start.
func (t *transfers) wait() {
	if t.active() {
		t.workers.Wait()
	}
}

// answerLater accepts a request, and starts its answer. The caller holds the lock.
func (c *Client) answerLater(in *sip.Incoming, answer func() error) error {
	t := &c.transfers
	switch {
	case c.ctx.Err() != nil:
		return sip.Refuse(sip.StatusUnavailable, "this client is closing")
	case t.answers == maxAnswers:
		return sip.Overloaded("too many answers are under way")
	}
	in.Accept()
	c.reporter.prompt()
	t.answers++
	t.workers.Go(func() {
		if err := answer(); err != nil && c.ctx.Err() == nil {
			c.config.Log.Warn().Err(err).Msg("an answer was not delivered")
		}
		t.mu.Lock()
		defer t.mu.Unlock()
		t.answers--
	})
	return nil
}

// answerHistory serves a location information history request (TS 23.280 10.9.3.9.2.1).
func (c *Client) answerHistory(in *sip.Incoming, request *xmlschema.HistoryRequest) error {
	all := &c.transfers
	all.mu.Lock()
	defer all.mu.Unlock()
	switch {
	case all.open[request.ID] != nil:
		return sip.Refuse(sip.StatusBadRequest, "a transfer with that id is under way")
	case len(all.open) == maxTransfers:
		return sip.Overloaded("too many history transfers are under way")
	case all.open == nil:
		all.open = map[xmlschema.RequestID]*transfer{}
	}
	wanted, stop := context.WithCancel(c.ctx)
	t := &transfer{client: c, request: request, stop: stop}
	err := c.answerLater(in, func() error {
		defer stop()
		err := t.run(wanted)
		all.mu.Lock()
		delete(all.open, request.ID)
		cancel := t.cancel
		all.mu.Unlock()
		if cancel != nil {
			return c.respond(cancel, xmlschema.ResultOK)
		}
		return err
	})
	if err != nil {
		stop()
		return err
	}
	all.open[request.ID] = t
	return nil
}

// cancelHistory stops a transfer, which then sends the response (10.9.3.9.4.2).
func (c *Client) cancelHistory(in *sip.Incoming, cancel *xmlschema.HistoryCancel) error {
	c.transfers.mu.Lock()
	defer c.transfers.mu.Unlock()
	t := c.transfers.open[cancel.ID]
	if t == nil {
		return c.answerLater(in, func() error { return c.respond(cancel, xmlschema.ResultRefused) })
	}
	t.cancel = cancel
	t.stop()
	in.Accept()
	return nil
}

func (c *Client) respond(cancel *xmlschema.HistoryCancel, result xmlschema.Result) error {
	return c.send(c.ctx, &xmlschema.HistoryCancelResponse{
		Exchange: xmlschema.Exchange{ID: cancel.ID}, Status: xmlschema.Status{Target: cancel.Targets.Users[0].ID, Result: result},
	})
}
