package lmc

import (
	"context"
	"sync"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// registerWithToken keeps up a registration that carries the token (TS 24.379 7.2.1). When the server has forgotten the
// user it registers anew, since a core need not pass a mere renewal on.
func (c *Client) registerWithToken(registration sip.Registration) error {
	var token string
	var body sip.Body
	read := func() error {
		info, err := c.credentials()
		if err != nil {
			return err
		}
		written, err := mcsip.Write(xmlschema.LMCToLMS, info)
		if err == nil {
			token, body = info.AccessToken, written
		}
		return err
	}
	err := read()
	for err == nil && c.connected.Err() == nil {
		forget(c.tokenDue)
		round, end := context.WithCancel(c.connected)
		var watching sync.WaitGroup
		watching.Go(func() {
			select {
			case <-c.tokenDue:
				end()
			case <-round.Done():
			}
		})
		registration.Body = func() sip.Body {
			if round.Err() != nil { // the de-registration
				return sip.Body{}
			}
			if err := read(); err != nil {
				c.config.Log.Warn().Err(err).Msg("the last access token is used again")
			}
			return body
		}
		registration.OnAnswer = func(failure error) { c.registered(explainRefusal(failure, token)) }
		err = explainRefusal(c.endpoint.Register(round, registration), token)
		end()
		watching.Wait()
	}
	if err != nil && !sip.Transient(err) {
		c.reporter.refuse(during("register", err))
	}
	return err
}
