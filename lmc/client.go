// Package lmc is the location management client of TS 23.280 clause 10.9.
//
// A [Client] has a reporting side, [Client.Report], which obeys the server's configuration and requests, and a
// requesting side: [Client.Locate], [Client.Watch], [Client.Trigger], [Client.Cancel] and [Client.History].
// [Client.Affiliate] and [Client.Activate] speak to the MC service server. One client can do all of these at once.
package lmc

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/presence"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/lmc/internal/store"
	"github.com/mcxloc/mcxloc/lmc/internal/trigger"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Client is a location management client. Its methods may be called from several goroutines.
type Client struct {
	config   Config
	endpoint *sip.Endpoint
	server   *requester.Link

	ctx        context.Context
	stop       context.CancelFunc
	publishers sync.WaitGroup // of the token
	// connected outlasts ctx, because the log-off needs the registration.
	connected  context.Context
	disconnect context.CancelFunc
	workers    sync.WaitGroup

	registration  standing
	authorisation standing
	tokenDue      chan struct{}
	session       *session
	store         *store.Store
	reporter      reporter
	transfers     transfers
	requester     *requester.Requester

	// publishing is held from reading a list to publishing it, so that no change undoes another.
	publishing      sync.Mutex
	groups, aliases presence.List
	held            held
}

// New opens the client's store and sockets. It sends nothing until a method needs to.
func New(ctx context.Context, config Config) (*Client, error) {
	config, err := config.completed()
	if err != nil {
		return nil, err
	}
	c := &Client{
		config: config, tokenDue: make(chan struct{}, 1),
		held: held{activated: make(chan struct{}), assumed: xmlschema.URI(config.Alias)},
	}
	// What goes into every report is checked once, or none could be sent.
	if _, err := xmlschema.Marshal(c.reportOf(trigger.Firing{})); err != nil {
		return nil, err
	}
	if c.store, err = openStore(config); err != nil {
		return nil, err
	}
	if err = c.reporter.init(c); err == nil {
		c.server, err = requester.Dial(ctx, sip.Destination{Address: config.Server}, sip.Config{
			Listen: config.Listen, Identity: config.User, Password: config.Password, TLS: config.TLS, Resolver: config.Resolver,
			PrivateIdentity: config.PrivateIdentity, AKA: config.AKA, Header: config.Header, KeepToUDP: config.Register,
			KeepAlive: config.KeepAlive, Tap: config.Tap, Log: config.Log,
		})
	}
	if err != nil {
		return nil, errors.Join(err, c.store.Close())
	}
	c.endpoint = c.server.Endpoint
	c.ctx, c.stop = context.WithCancel(context.Background())
	c.connected, c.disconnect = context.WithCancel(context.Background())
	c.initRequests()
	c.endpoint.Serve(c.handle)
	return c, nil
}

func (c *Client) initRequests() {
	config := c.config
	c.session = &session{client: c, registerDue: make(chan struct{}, 1)}
	c.session.behindCore.Store(config.Register)
	c.server.Session, c.server.Features = c.session, mcsip.FeatureTags(config.Service)
	c.server.Header = mcsip.ClientHeader(config.User, config.Service, config.Header)
	c.requester = &requester.Requester{
		Link: c.server, ServerIdentity: config.ServerIdentity, Service: config.Service, Hop: xmlschema.LMCToLMS,
		Patient: config.Register, Standard: config.Standard, Release: config.Release, Own: append(slices.Clip(config.IDs), config.User), Self: c.self, Log: config.Log,
	}
	mcServer := c.server
	if !config.MCServer.IsZero() && config.MCServer != config.Server {
		mcServer = requester.NewLink(c.endpoint, sip.Destination{Address: config.MCServer})
	}
	c.groups = presence.List{User: c.id(), Instance: xmlschema.ClientID(config.Instance), Client: &presence.Client{
		Link: mcServer, Service: config.Service, Log: config.Log,
		ServerIdentity: cmp.Or(config.MCServerIdentity, sip.Identity("sip:mcs@"+c.domain())),
	}}
	c.aliases = c.groups
	c.aliases.Aliases = true
	c.groups.Published, c.aliases.Published = new([]xmlschema.URI), new([]xmlschema.URI)
}

func (c *Client) domain() string {
	return cmp.Or(c.config.User.Domain(), c.config.ServerIdentity.Domain())
}

// Close logs off, removes the client's registration and closes its sockets and store. End the calls in progress first, so that
// they can unsubscribe and send what they hold.
func (c *Client) Close() {
	c.stop()
	c.transfers.wait()
	c.reporter.mu.Lock()
	c.reporter.setTemporary(nil) // its timer
	c.reporter.mu.Unlock()
	c.publishers.Wait()
	c.disconnect()
	c.workers.Wait()
	c.endpoint.Close()
	if err := c.store.Close(); err != nil {
		c.config.Log.Error().Err(err).Msg("the store was not closed in good order")
	}
}

// self is the user as a requester. It is left out unless it says more than the sender's identity does.
func (c *Client) self() xmlschema.User {
	alias := c.held.newest()
	if len(c.config.IDs) == 0 && alias == "" {
		return xmlschema.User{}
	}
	return xmlschema.User{ID: c.id(), Alias: alias}
}

// id is the user's first MC service ID.
func (c *Client) id() xmlschema.URI {
	if len(c.config.IDs) > 0 {
		return xmlschema.URI(c.config.IDs[0])
	}
	return xmlschema.URI(c.config.User)
}
