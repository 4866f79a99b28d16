package lmc

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Config sets up a client.
type Config struct {
	// User is the client's SIP identity.
	User sip.Identity
	// Server is the LMS, or a proxy before it. A name without a port is looked up by SRV. Requests from other hosts
	// are refused, and for tls and wss those that come without its certificate.
	Server sip.Address
	// ServerIdentity is the Request-URI. Default: sip:lms@ and the user's domain.
	ServerIdentity sip.Identity
	// MCServer is the MC service server. Default: Server, which suits a proxy.
	MCServer sip.Address
	// MCServerIdentity is the Request-URI there. Default: sip:mcs@ and the user's domain, or else the server's. With
	// Standard it is ServerIdentity, since the participating function is one.
	MCServerIdentity sip.Identity
	// Password answers digest challenges.
	Password string
	// PrivateIdentity is the user's private identity in an IMS core, and implies Register. It is named in the first
	// REGISTER, and is the digest user name. Default: that is the user part of User.
	PrivateIdentity string
	// AKA answers the challenges of IMS AKA, and needs PrivateIdentity. Default: none is answered.
	AKA *sip.AKAKeys
	// Register makes the client one of an IMS core. It then registers before it sends anything, waits for a core that is
	// slow to start, and sends a large request by UDP too. Default: Watch and the MC service server need no registration.
	Register bool
	// Header goes into every request. Default: none.
	Header sip.Header
	// Token gives the access token for service authorisation (TS 24.379 clause 7), and is called at each use. The client
	// sends nothing else until the server has it. Default: there is no service authorisation.
	Token func() (string, error)
	// TokenInRegister sends the token in REGISTER, for a core that passes that on. Default: in a PUBLISH.
	TokenInRegister bool
	// Standard keeps to TS 24.379, for a server that has none of this project's extensions. The client then only reports,
	// locates, triggers, affiliates and activates, and no server fetches what it has stored.
	Standard bool
	// Service is the service in which the client speaks. Default: MCPTT.
	Service xmlschema.Service
	// Release is the 3GPP release whose schema the client writes. Default: 18.
	Release xmlschema.Release

	// IDs are the user's MC service IDs, where they differ from User. Reports list them all. Default: the one that Token
	// claims, if that is a JWT.
	IDs []sip.Identity
	// Alias is the functional alias that the user holds, if it is activated elsewhere.
	Alias sip.Identity
	// Label is the MC service UE label, which tells a user's devices apart.
	Label xmlschema.Label
	// Instance names the device in its registration and publications. Default: a URN made from User and Label, so that
	// a client which restarts takes its own place. A client that runs beside the user's radio needs another.
	Instance string
	// RegistrationInstance names the device in its registration alone, for a client that publishes in the name of the
	// user's radio and must not take its place at the registrar. Default: Instance.
	RegistrationInstance string

	// Data is the folder for the fixes that could not be reported, and for the configuration in force. It belongs to
	// one User and Label, and to the ID that Token claims.
	// Default: they are kept in memory, and end with the process.
	Data string
	// StoreLimit is the most fixes that are kept. Default: 1,000,000 in Data, or 10,000 in memory.
	StoreLimit int

	// Listen is where the client takes requests. Default: a free port, on the interface that leads to Server; or
	// none for tls, ws and wss, where the server uses the client's connection.
	Listen []sip.Address
	// TLS serves a server that is reached by tls or wss. Default: no certificate, and the system's authorities.
	TLS sip.TLSConfig
	// Resolver is the DNS server. Default: the system's.
	Resolver netip.AddrPort
	// KeepAlive is the time between pings, which hold a NAT binding open and show a dead connection. A negative one sends
	// none. Default: 30 s.
	KeepAlive time.Duration
	// NoRegister is for networks in which something else registers the user.
	NoRegister bool
	// Tap sees every SIP message, on the goroutine that reads or sends it, so it must not block. Default: none.
	Tap func(sip.Packet)
	// Log gets no positions. Default: nothing is logged.
	Log zerolog.Logger

	claimed sip.Identity // by the first token
}

// completed checks the configuration, and fills in its defaults.
func (c Config) completed() (Config, error) {
	c.Register = c.Register || c.PrivateIdentity != ""
	switch {
	case c.Register && c.NoRegister:
		return c, errors.New("a client of an IMS core must register")
	case c.AKA != nil && c.PrivateIdentity == "":
		return c, errors.New("AKA needs a private identity")
	case strings.ContainsFunc(c.PrivateIdentity, func(r rune) bool { return r <= ' ' || r > '~' || r == '"' || r == '\\' }):
		return c, fmt.Errorf("%q is not a private identity such as 001010000000001@ims.example.org", c.PrivateIdentity)
	case c.User == "" || c.Server.IsZero():
		return c, errors.New("a client needs a user and a server")
	case c.ServerIdentity == "" && c.User.Domain() == "":
		return c, fmt.Errorf("the server's identity must be given, since %s has no domain", c.User)
	case c.TokenInRegister && (c.Token == nil || c.NoRegister):
		return c, errors.New("service authorisation by REGISTER needs a token and a registration")
	case c.Standard && len(c.IDs) > 1:
		return c, requester.NotStandard("more than one MC service ID")
	}
	if err := c.Release.Validate(); err != nil {
		return c, err
	}
	c.ServerIdentity = cmp.Or(c.ServerIdentity, sip.Identity("sip:lms@"+c.User.Domain()))
	c.Instance = cmp.Or(c.Instance, instanceOf(c.User, c.Label))
	c.KeepAlive = max(cmp.Or(c.KeepAlive, 30*time.Second), 0)
	if c.Standard {
		c.MCServerIdentity = cmp.Or(c.MCServerIdentity, c.ServerIdentity)
	}
	if c.Token == nil {
		return c, nil
	}
	token, err := c.token()
	if c.claimed = requester.IDIn(token, c.Service); len(c.IDs) == 0 && c.claimed != "" && c.claimed != c.User {
		c.IDs = []sip.Identity{c.claimed}
	}
	return c, err
}

func (c Config) token() (string, error) {
	token, err := c.Token()
	if err == nil && token == "" {
		err = errors.New("it is empty")
	}
	return token, during("the access token", err)
}

// instanceOf makes a name-based UUID (RFC 9562 version 8).
func instanceOf(user sip.Identity, label xmlschema.Label) string {
	b := sha256.Sum256([]byte(string(user) + " " + string(label)))
	b[6], b[8] = b[6]&0x0F|0x80, b[8]&0x3F|0x80
	return fmt.Sprintf("urn:uuid:%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:16])
}
