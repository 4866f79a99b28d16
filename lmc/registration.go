package lmc

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const registrationExpiry = 10 * time.Minute

// register returns once the client is registered, since the server's answers and requests need a way to it. The
// registration is kept up from then until Close.
func (c *Client) register(ctx context.Context) error {
	if c.config.NoRegister {
		return nil
	}
	c.registration.keep(&c.workers, c.unanswered(), c.keepRegistered)
	return during("register", c.registration.await(ctx, requester.StartPatience))
}

func (c *Client) unanswered() error { return fmt.Errorf("%s: %w", c.config.Server, sip.ErrTimeout) }

func (c *Client) keepRegistered() error {
	registration := sip.Registration{
		To:       c.server.To,
		URI:      "sip:" + c.domain(),
		Instance: cmp.Or(c.config.RegistrationInstance, c.config.Instance),
		Again:    c.session.registerDue,
		Features: c.server.Features,
		Header:   c.preferredService(),
		Expires:  registrationExpiry,
		OnRoute:  c.server.SetRoute,
		OnAnswer: c.registered,
	}
	var err error
	if c.config.TokenInRegister {
		err = c.registerWithToken(registration)
	} else {
		err = c.endpoint.Register(c.connected, registration)
	}
	if err != nil && c.registration.holds() {
		c.config.Log.Warn().Err(err).Msg("the registration is lost")
	}
	return cmp.Or(err, sip.ErrClosed)
}

func (c *Client) preferredService() sip.Header {
	return mcsip.HeaderFor(c.config.Service, xmlschema.LMCToLMS, nil)[:1:1]
}

// registered takes each answer. One that follows a success may still be on a new connection, to a server that has
// restarted, so the token is presented after every one.
func (c *Client) registered(failure error) {
	if failure != nil {
		c.authorisation.suspend(failure)
	} else if !c.config.TokenInRegister {
		nudge(c.tokenDue)
	}
	switch held := c.registration.note(failure); {
	case failure != nil && held:
		c.config.Log.Warn().Err(failure).Msg("the registration is lost")
	case failure == nil && !held:
		c.reporter.prompt()
	}
}
