// Package lmc is the location management client of TS 23.280 clause 10.9.
//
// A [Client] has a reporting side, [Client.Report], which obeys the server's configuration and requests, and a
// requesting side: [Client.Locate], [Client.Watch], [Client.Trigger], [Client.Cancel] and [Client.History].
// [Client.Affiliate] and [Client.Activate] speak to the MC service server. One client can do all of these at once.
package lmc

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/netip"
	"sync"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/presence"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/lmc/internal/store"
	"github.com/mcxloc/mcxloc/lmc/internal/trigger"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Config sets up a client.
type Config struct {
	// User is the client's SIP identity.
	User sip.Identity
	// Server is the LMS, or a proxy before it. Requests from other hosts are refused.
	Server sip.Address
	// ServerIdentity is the Request-URI. Default: sip:lms@ and the user's domain.
	ServerIdentity sip.Identity
	// MCServer is the MC service server. Default: Server, which suits a proxy.
	MCServer sip.Address
	// MCServerIdentity is the Request-URI there. Default: sip:mcs@ and the user's domain, or else the server's.
	MCServerIdentity sip.Identity
	// Password answers digest challenges.
	Password string
	// Service is the service in which the client speaks. Default: MCPTT.
	Service xmlschema.Service

	// IDs are the user's MC service IDs, where they differ from User. Reports list them all.
	IDs []sip.Identity
	// Alias is the functional alias that the user holds, if it is activated elsewhere.
	Alias sip.Identity
	// Label is the MC service UE label, which tells a user's devices apart.
	Label xmlschema.Label
	// Instance names the device in its registration and publications. Default: a URN made from User and Label, so that
	// a client which restarts takes its own place. A client that runs beside the user's radio needs another.
	Instance string

	// Data is the folder for the fixes that could not be reported, and for the configuration in force. It belongs to
	// one User and Label. Default: they are kept in memory, and end with the process.
	Data string
	// StoreLimit is the most fixes that are kept. Default: 1,000,000 in Data, or 10,000 in memory.
	StoreLimit int

	// Listen is where the client takes requests. Default: a free port, on the interface that leads to Server.
	Listen []sip.Address
	// NoRegister is for networks in which something else registers the user.
	NoRegister bool
	// Log gets no positions. Default: nothing is logged.
	Log zerolog.Logger
}

// Client is a location management client. Its methods may be called from several goroutines.
type Client struct {
	config   Config
	endpoint *sip.Endpoint
	server   sip.Destination

	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup

	registration registration
	store        *store.Store
	reporter     reporter
	transfers    transfers
	requester    *requester.Requester

	// publishing is held from reading a list to publishing it, so that no change undoes another.
	publishing      sync.Mutex
	groups, aliases presence.List
	held            held
}

// New opens the client's store and sockets. It sends nothing until a method needs to.
func New(ctx context.Context, config Config) (*Client, error) {
	if config.User == "" || config.Server.IsZero() {
		return nil, errors.New("a client needs a user and a server")
	}
	if config.ServerIdentity == "" {
		if config.User.Domain() == "" {
			return nil, fmt.Errorf("the server's identity must be given, since %s has no domain", config.User)
		}
		config.ServerIdentity = sip.Identity("sip:lms@" + config.User.Domain())
	}
	if config.Instance == "" {
		config.Instance = instanceOf(config.User, config.Label)
	}
	c := &Client{config: config, held: held{activated: make(chan struct{}), assumed: xmlschema.URI(config.Alias)}}
	// What goes into every report is checked once, or none could be sent.
	if _, err := xmlschema.Marshal(c.reportOf(trigger.Firing{})); err != nil {
		return nil, err
	}
	server, listen, err := sip.Toward(ctx, config.Server, netip.AddrPort{})
	if err != nil {
		return nil, err
	}
	if len(config.Listen) > 0 {
		listen = config.Listen
	}
	c.server = sip.Destination{Address: server}
	if c.store, err = openStore(config); err != nil {
		return nil, err
	}
	if err = c.reporter.init(c); err == nil {
		c.endpoint, err = sip.Listen(sip.Config{Listen: listen, Identity: config.User, Password: config.Password, Log: config.Log})
	}
	if err != nil {
		return nil, errors.Join(err, c.store.Close())
	}
	c.ctx, c.stop = context.WithCancel(context.Background())
	c.initRequests()
	c.endpoint.Serve(c.handle)
	return c, nil
}

func (c *Client) initRequests() {
	config := c.config
	c.requester = &requester.Requester{
		Endpoint: c.endpoint, Server: c.server.Address, ServerIdentity: config.ServerIdentity,
		Service: config.Service, Hop: xmlschema.LMCToLMS, Self: c.self, Log: config.Log,
	}
	c.groups = presence.List{User: c.id(), Instance: xmlschema.ClientID(config.Instance), Client: &presence.Client{
		Endpoint: c.endpoint, Server: cmp.Or(config.MCServer, c.server.Address), Service: config.Service,
		ServerIdentity: cmp.Or(config.MCServerIdentity, sip.Identity("sip:mcs@"+c.domain())),
	}}
	c.aliases = c.groups
	c.aliases.Aliases = true
}

func (c *Client) domain() string {
	return cmp.Or(c.config.User.Domain(), c.config.ServerIdentity.Domain())
}

// instanceOf makes a name-based UUID (RFC 9562 version 8).
func instanceOf(user sip.Identity, label xmlschema.Label) string {
	b := sha256.Sum256([]byte(string(user) + " " + string(label)))
	b[6], b[8] = b[6]&0x0F|0x80, b[8]&0x3F|0x80
	return fmt.Sprintf("urn:uuid:%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:16])
}

// Close removes the client's registration and closes its sockets and store. End the calls in progress first, so that
// they can unsubscribe and send what they hold.
func (c *Client) Close() {
	c.stop()
	c.transfers.wait()
	c.reporter.mu.Lock()
	c.reporter.setTemporary(nil) // its timer
	c.reporter.mu.Unlock()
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
