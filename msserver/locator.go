package msserver

import (
	"context"
	"errors"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/addrcheck"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
)

// Locator asks the LMS in a server's name, from a port of its own. It has no store, and the server need not run.
type Locator struct {
	lmsUser
	endpoint *sip.Endpoint
}

// OpenLocator opens the sockets. Of the configuration it uses Identity with its password, LMS, Proxy, TLS,
// Resolver and KeepAlive.
func OpenLocator(ctx context.Context, config Config, log zerolog.Logger) (*Locator, error) {
	switch {
	case config.Identity == "":
		return nil, errors.New("the server's identity is missing")
	case config.LMS.Identity == "" || config.toLMS().Address.IsZero():
		return nil, errNoLMS
	}
	password, err := config.ownPassword()
	if err != nil {
		return nil, err
	}
	own := sip.Config{Identity: config.Identity, Password: password, Resolver: config.Resolver, KeepAlive: config.KeepAlive, Tap: config.Tap, Log: log}
	if addrcheck.Secure(config.toLMS().Address) { // the key may not be this process's to read
		own.TLS = config.TLS
	}
	link, err := requester.Dial(ctx, config.toLMS(), own)
	if err != nil {
		return nil, err
	}
	l := &Locator{newLMSUser(config, link, log), link.Endpoint}
	l.endpoint.Serve(func(in *sip.Incoming) {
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
	case !l.requester.Link.Carried(in):
		return errNotTheLMS
	}
	return l.takeAnswer(in)
}

// Close closes the sockets. End the calls in progress first, so that they can unsubscribe.
func (l *Locator) Close() { l.endpoint.Close() }
