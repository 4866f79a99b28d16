package lmc

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// authorisationPatience is how long a message waits for a server that cannot check the token just now.
const authorisationPatience = 10 * time.Second

func unauthorised(err error) error {
	if err != nil {
		return fmt.Errorf("%w: %w", requester.ErrAuthorisation, err)
	}
	return nil
}

// keepAuthorised publishes the token whenever that is due, and logs off at the end.
func (c *Client) keepAuthorised() error {
	p := publication{client: c, expires: forEver}
	defer p.remove()
	var backoff sip.Backoff
	for c.ctx.Err() == nil {
		granted, err := time.Duration(0), c.register(c.ctx)
		if err == nil {
			forget(c.tokenDue)
			granted, err = p.publish(c.ctx)
		}
		wait := granted - granted/10
		switch {
		case c.ctx.Err() != nil:
		case err == nil:
			c.authorisation.note(nil)
			backoff = sip.Backoff{}
		case c.authorisation.holds() && time.Now().Before(p.until):
			// A token that has run out need not end what it has begun. The server will say when it does.
			c.config.Log.Warn().Err(err).Msg("the service authorisation could not be renewed")
			if wait = time.Until(p.until); sip.Transient(err) {
				wait = backoff.Next(err)
			}
		case sip.Transient(err):
			c.authorisation.note(err)
			wait = backoff.Next(err)
		default:
			c.reporter.refuse(unauthorised(err))
			return err
		}
		select {
		case <-time.After(wait):
		case <-c.tokenDue:
		case <-c.ctx.Done():
		}
	}
	return sip.ErrClosed
}

// credentials is the info document of a service authorisation, with the token as it is now.
func (c *Client) credentials() (*xmlschema.Info, error) {
	token, err := c.config.token()
	if err != nil {
		return nil, err
	}
	// The server would credit what this client holds, and what it sends next, to the other user.
	if id := requester.IDIn(token, c.config.Service); id != "" && c.config.claimed != "" && id != c.config.claimed {
		return nil, fmt.Errorf("the access token is now that of %s, and this client is %s", id, c.config.claimed)
	}
	return &xmlschema.Info{Service: c.config.Service, AccessToken: token, ClientID: xmlschema.ClientID(c.config.Instance)}, nil
}

// explainRefusal keeps the token out of the error, where a server has repeated it.
func explainRefusal(err error, token string) error {
	if refusal, ok := errors.AsType[*sip.Refusal](err); ok && token != "" {
		refusal.Cause = strings.ReplaceAll(refusal.Cause, token, "(token)")
	}
	if requester.Warned(err, sip.StatusForbidden, "101") {
		return fmt.Errorf("the server refuses the access token, which may have expired or be for another user or service: %w", err)
	}
	return err
}
