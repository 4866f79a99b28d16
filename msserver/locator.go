package msserver

import (
	"context"
	"errors"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/sip"
)

// Locator asks the LMS in a server's name, from a port of its own. It has no store, and the server need not run.
type Locator struct {
	lmsUser
	endpoint *sip.Endpoint
}

// OpenLocator opens the sockets. Of the configuration it uses Identity and LMS.
func OpenLocator(ctx context.Context, config Config, log zerolog.Logger) (*Locator, error) {
	switch {
	case config.Identity == "":
		return nil, errors.New("the server's identity is missing")
	case config.LMS.Identity == "" || config.LMS.Address.IsZero():
		return nil, errNoLMS
	}
	address, listen, err := sip.Toward(ctx, config.LMS.Address)
	if err != nil {
		return nil, err
	}
	endpoint, err := sip.Listen(sip.Config{Listen: listen, Identity: config.Identity, Log: log})
	if err != nil {
		return nil, err
	}
	l := &Locator{newLMSUser(LMS{config.LMS.Identity, address}, endpoint, log), endpoint}
	endpoint.Serve(func(in *sip.Incoming) {
		if err := l.serve(in); err != nil {
			in.Refuse(err)
		}
	})
	return l, nil
}

func (l *Locator) serve(in *sip.Incoming) error {
	switch {
	case in.Method != sip.Message:
		return sip.Refuse(sip.StatusMethodNotAllowed, "only answers are taken here", sip.Field{Name: "Allow", Value: "MESSAGE, NOTIFY"})
	case in.Source().Addr().String() != l.requester.Link.To.Address.Host:
		return errNotTheLMS
	}
	return l.takeAnswer(in)
}

// Close closes the sockets. End the calls in progress first, so that they can unsubscribe.
func (l *Locator) Close() { l.endpoint.Close() }
