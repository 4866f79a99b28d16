package sip

import (
	"cmp"
	"errors"
	"net/netip"
	"time"

	"github.com/rs/zerolog"
)

const defaultT1 = 500 * time.Millisecond

// Config sets up an endpoint.
type Config struct {
	// Listen needs at least one address. UDP and TCP with port 0 on one host get the same free port, because a peer
	// sends a large request by TCP to the port that it knows for UDP. An endpoint that listens on loopback alone sends
	// only to loopback, and looks up names only at a Resolver on loopback.
	Listen []Address
	// Advertise goes into Via and Contact in place of the listening address: the first entry of the transport that is a
	// name, or an IP address of the peer's family. An IP address with port 0 keeps the listening port. Default: none.
	Advertise []Address
	// Identity is sent as From and P-Asserted-Identity.
	Identity Identity
	// Password answers digest challenges. Default: none is answered.
	Password string
	// PrivateIdentity makes the endpoint a client of an IMS core (TS 24.229 5.1.1.2). It is the digest user name, and
	// is named in the first REGISTER. No P-Asserted-Identity is sent then. Default: the user part of Identity.
	PrivateIdentity string
	// AKA answers AKAv1-MD5 challenges (RFC 3310). Default: none is answered.
	AKA *AKAKeys
	// Header goes into every request, but a Route only into those outside a dialog. Default: none.
	Header Header
	// KeepToUDP sends a large request by UDP too, for a core that knows a client by the port that it registered from.
	// Default: one above 1,300 bytes goes by TCP.
	KeepToUDP bool
	// Network names a server's network in P-Charging-Vector, which its answers and NOTIFYs then repeat. Default: the
	// header is ignored.
	Network string
	// Core is a server's proxy. With Network, each request that goes there gets a P-Charging-Vector. Default: none.
	Core Address
	// TLS is needed to listen on tls or wss. Default: no certificate, and the system's authorities.
	TLS TLSConfig
	// Origins lists the web pages that may open a WebSocket, as in https://desk.example.org, or "*". Default: none.
	Origins []string
	// Resolver is the DNS server. Default: the system's.
	Resolver netip.AddrPort
	// KeepAlive is the time between pings on dialled connections and to a UDP registrar. Default: none is sent.
	KeepAlive time.Duration
	// MaxConnections bounds the open connections. Default: 100,000.
	MaxConnections int
	// MaxConnectionsPerHost bounds those accepted from one IP address. Default: 10,000.
	MaxConnectionsPerHost int
	// Urgent turns shedding on: in overload, a request for which it returns false gets 503 before the handler. It is
	// asked only then, by the goroutine that reads, and must be quick. Default: 503 comes only once 16,384 requests
	// await an answer.
	Urgent func(*Incoming) bool
	// StrayNotify gets each NOTIFY that is in none of the endpoint's dialogs. Default: it gets 481.
	StrayNotify Handler
	// Tap sees every message, on the goroutine that reads or sends it. Default: none.
	Tap func(Packet)
	// Log gets no bodies. Default: nothing is logged.
	Log zerolog.Logger

	// Only tests set these.
	t1         time.Duration // the estimate of the round trip from which all timers follow (RFC 3261 17.1.1.1)
	maxPending int           // requests that await an answer; one more gets 503
}

// complete checks the configuration, and fills in the defaults.
func (c *Config) complete() error {
	switch {
	case len(c.Listen) == 0:
		return errors.New("no address to listen on")
	case c.MaxConnections < 0 || c.MaxConnectionsPerHost < 0:
		return errors.New("a limit on connections is negative")
	case c.KeepAlive < 0:
		return errors.New("the keep-alive interval is negative")
	}
	c.t1 = cmp.Or(c.t1, defaultT1)
	c.maxPending = cmp.Or(c.maxPending, 16_384)
	c.MaxConnections = cmp.Or(c.MaxConnections, 100_000)
	c.MaxConnectionsPerHost = cmp.Or(c.MaxConnectionsPerHost, 10_000)
	return cmp.Or(checkAdvertised(c.Advertise), checkExtraHeader(c.Header))
}
