package lmc

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
)

// corePatience is how long a request waits for an IMS core that is starting.
const corePatience = 32 * time.Second

// session is the client as a [requester.Session].
type session struct {
	client      *Client
	behindCore  atomic.Bool // nothing may be sent without a registration
	registerDue chan struct{}
}

func (s *session) Await(ctx context.Context) error {
	if s.client.config.Token == nil && !s.behindCore.Load() {
		return nil
	}
	return s.client.tryLogOn(ctx)
}

func (s *session) Register() bool {
	c := s.client
	if c.config.NoRegister {
		return false
	}
	s.behindCore.Store(true)
	held := c.registration.suspend(c.unanswered())
	if held { // else it is under way
		c.config.Log.Warn().Msg("the core has lost the registration, which is made anew")
		c.authorisation.suspend(c.unanswered())
		nudge(s.registerDue)
	}
	return true
}

func (s *session) Authorise() bool {
	c := s.client
	if c.config.Token == nil {
		return false
	}
	c.config.Log.Info().Msg("the server does not know the user, and is given the access token again")
	if c.config.TokenInRegister {
		c.registration.suspend(c.unanswered())
	} else {
		c.authorisation.suspend(c.unanswered())
	}
	nudge(c.tokenDue)
	return true
}

// tryLogOn returns once the client is registered and, if it has a token, authorised (TS 24.379 clause 7). It waits only
// briefly for a server that fails.
func (c *Client) tryLogOn(ctx context.Context) error {
	if err := c.register(ctx); err != nil || c.config.Token == nil || c.config.TokenInRegister {
		return err
	}
	c.authorisation.keep(&c.publishers, c.unanswered(), c.keepAuthorised)
	return unauthorised(c.authorisation.await(ctx, authorisationPatience))
}

// logOn is tryLogOn before a request. It gives an IMS core time to start.
func (c *Client) logOn(ctx context.Context) error {
	if !c.config.Register {
		return c.tryLogOn(ctx)
	}
	return c.awaitLogOnBriefly(ctx)
}

// logOnToReport waits longer than logOn, since nobody watches a radio start.
func (c *Client) logOnToReport(ctx context.Context) error {
	if c.config.Register {
		return c.awaitLogOn(ctx)
	}
	return c.awaitLogOnBriefly(ctx)
}

func (c *Client) awaitLogOnBriefly(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, corePatience)
	defer cancel()
	return c.awaitLogOn(ctx)
}

// logOnToPublish is logOn before a request to the MC service server, which only a core makes necessary.
func (c *Client) logOnToPublish(ctx context.Context) error {
	if !c.config.Register {
		return nil
	}
	return c.logOn(ctx)
}

// awaitLogOn is tryLogOn until it succeeds, the server refuses for good, or the context ends.
func (c *Client) awaitLogOn(ctx context.Context) error {
	for warned := false; ; warned = true {
		attempt, cancel := context.WithTimeout(ctx, requester.StartPatience)
		err := c.tryLogOn(attempt)
		cancel()
		if !sip.Transient(err) || ctx.Err() != nil || !c.isLoggingOn() {
			return err
		}
		if !warned {
			c.config.Log.Warn().Err(err).Msg("the client cannot log on yet, and goes on trying")
		}
	}
}

// isLoggingOn reports whether a failure to log on is being retried.
func (c *Client) isLoggingOn() bool {
	return c.registration.isRetried() || c.authorisation.isRetried()
}
