package requester

import (
	"context"

	"github.com/mcxloc/mcxloc/internal/addrcheck"
	"github.com/mcxloc/mcxloc/sip"
)

// Dial opens the endpoint of a party that has one server. Unless the configuration says where, it listens on the way
// there. The caller serves and closes the endpoint.
func Dial(ctx context.Context, to sip.Destination, config sip.Config) (*Link, error) {
	server, listen, err := sip.Toward(ctx, to.Address, config.Resolver)
	if err != nil {
		return nil, err
	}
	if to.Address = server; len(config.Listen) == 0 {
		config.Listen = listen
	}
	endpoint, err := sip.Listen(config)
	if err != nil {
		return nil, err
	}
	return NewLink(endpoint, to), nil
}

// NewLink holds a server that is reached by TLS to one name, also in its requests and wherever a dialog moves.
func NewLink(endpoint *sip.Endpoint, to sip.Destination) *Link {
	if to.Certificate == "" && addrcheck.Secure(to.Address) {
		to.Certificate = to.Address.Host
	}
	return &Link{Endpoint: endpoint, To: to}
}

// Carried reports whether a request has come from the server.
func (l *Link) Carried(in *sip.Incoming) bool {
	if l.To.Certificate != "" {
		return in.Certifies(l.To.Certificate)
	}
	return l.Endpoint.IsAt(in, l.To.Address)
}
