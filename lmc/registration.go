package lmc

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const registrationExpiry = 10 * time.Minute

// registration is the client's one registration, kept up from its first use until Close.
type registration struct {
	mu      sync.Mutex
	started bool
	failure error         // of the last attempt; nil while registered
	ended   bool          // it was refused for good
	changed chan struct{} // closed and replaced after each attempt
}

// register returns once the client is registered, since the server's answers and requests need a way to it.
func (c *Client) register(ctx context.Context) error {
	if c.config.NoRegister {
		return nil
	}
	r := &c.registration
	r.mu.Lock()
	if !r.started || r.ended {
		r.started, r.ended, r.changed = true, false, make(chan struct{})
		r.failure = fmt.Errorf("%s: %w", c.config.Server, sip.ErrTimeout)
		c.workers.Go(c.keepRegistered)
	}
	failure, changed := r.failure, r.changed
	r.mu.Unlock()

	for began := time.Now(); failure != nil; {
		select {
		case <-changed:
		case <-ctx.Done():
			return fmt.Errorf("register: %w (%w)", failure, context.Cause(ctx))
		}
		r.mu.Lock()
		ended := r.ended
		failure, changed = r.failure, r.changed
		r.mu.Unlock()
		if failure != nil && (ended || time.Since(began) > requester.StartPatience) {
			return fmt.Errorf("register: %w", failure)
		}
	}
	return nil
}

func (c *Client) keepRegistered() {
	r := &c.registration
	note := func(failure error, ended bool) {
		r.mu.Lock()
		defer r.mu.Unlock()
		if failure != nil && r.failure == nil && c.ctx.Err() == nil {
			c.config.Log.Warn().Err(failure).Msg("the registration is lost")
		}
		if failure == nil && r.failure != nil {
			c.reporter.prompt()
		}
		close(r.changed)
		r.failure, r.ended, r.changed = failure, ended, make(chan struct{})
	}
	err := c.endpoint.Register(c.ctx, sip.Registration{
		To:       c.server,
		URI:      "sip:" + c.domain(),
		Instance: c.config.Instance,
		Header:   mcsip.HeaderFor(c.config.Service, xmlschema.LMCToLMS, nil)[:1],
		Expires:  registrationExpiry,
		OnAnswer: func(failure error) { note(failure, false) },
	})
	note(cmp.Or(err, sip.ErrClosed), true)
}
