package main

import (
	"cmp"
	"context"
	"errors"
	"net/netip"

	"github.com/mcxloc/mcxloc/internal/addrcheck"
	"github.com/mcxloc/mcxloc/internal/presence"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/internal/secret"
	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/msserver"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// operatorInstance is the client under which the operator affiliates users and activates their aliases.
const operatorInstance = "urn:x-mcxloc:operator"

// operatorFlags are those of every command that reads or changes the state of a running MC service server.
type operatorFlags struct {
	asServerFlags
	timeoutFlag
	MCServer sip.Address `name:"mc-server" placeholder:"ADDRESS" help:"The running server (default the file's proxy, or else where the file has it listen)."`
}

// operator is a client that speaks to a server as that server's own identity.
type operator struct {
	*presence.Client
	domain  string
	printer *view.Printer
}

func (f *operatorFlags) with(in *invocation, command func(context.Context, operator) error) error {
	config, domain, err := f.load()
	if err != nil {
		return err
	}
	address := cmp.Or(f.MCServer, config.Proxy, wayTo(config))
	if checkServer("--mc-server", address, "") != nil {
		return usageError{errors.New("--mc-server must give the server's port, as in tcp://127.0.0.1:5070")}
	}
	if err := f.checkUse(address); err != nil {
		return err
	}
	ctx, cancel := f.limit(in.ctx)
	defer cancel()
	own := sip.Config{Identity: config.Identity, Resolver: config.Resolver, KeepAlive: config.KeepAlive, Tap: in.tap, Log: in.log}
	if own.Password, err = ownPassword(config); err != nil {
		return err
	}
	if addrcheck.Secure(address) {
		own.TLS = config.TLS
	}
	link, err := requester.Dial(ctx, sip.Destination{Address: address}, own)
	if err != nil {
		return err
	}
	defer link.Endpoint.Close()
	link.Endpoint.Serve(func(in *sip.Incoming) {
		in.Refuse(sip.Refuse(sip.StatusMethodNotAllowed, "only notifications are taken here", sip.Field{Name: "Allow", Value: "NOTIFY"}))
	})
	o := operator{&presence.Client{Link: link, ServerIdentity: config.Identity}, domain, f.printer(in)}
	return cmp.Or(command(ctx, o), o.printer.Err())
}

func ownPassword(config msserver.Config) (string, error) {
	for _, user := range config.Users {
		if user.Identity == config.Identity {
			return secret.Source{Key: "password", Value: user.Password, File: user.PasswordFile, Env: user.PasswordEnv}.Read()
		}
	}
	return "", nil
}

// wayTo prefers TCP, since a large group's document does not fit a datagram.
func wayTo(config msserver.Config) (way sip.Address) {
	for _, address := range config.Listen {
		if way.IsZero() || address.Transport == sip.TCP && way.Transport != sip.TCP {
			way = address
		}
	}
	if ip, err := netip.ParseAddr(way.Host); err == nil && ip.IsUnspecified() {
		if way.Host = "::1"; ip.Is4() {
			way.Host = "127.0.0.1"
		}
	}
	return way
}

func (o operator) list(user xmlschema.URI, aliases bool) presence.List {
	return presence.List{Client: o.Client, Aliases: aliases, User: user, Instance: operatorInstance, AllClients: true}
}

func (f *operatorFlags) publish(in *invocation, user name, c change) error {
	return f.with(in, func(ctx context.Context, o operator) error {
		id, err := user.required(o.domain, "the user")
		if err != nil {
			return err
		}
		return c.apply(o.printer, o.domain, id, func(ids []xmlschema.URI) (presence.States, error) {
			if c.remove {
				return o.list(id, c.aliases).Remove(ctx, ids)
			}
			return o.list(id, c.aliases).Add(ctx, ids, c.takeOver)
		})
	})
}

type msserverAffiliateCommand struct {
	User name `arg:"" help:"The user's MC service ID."`
	affiliateFlags
	operatorFlags
}

func (*msserverAffiliateCommand) Help() string {
	return example("mcxloc msserver affiliate ana grp-fire", "mcxloc msserver affiliate ana grp-fire --leave")
}

func (c *msserverAffiliateCommand) Run(in *invocation) error {
	return c.publish(in, c.User, c.change())
}

type msserverActivateCommand struct {
	User name `arg:"" help:"The user's MC service ID."`
	activateFlags
	operatorFlags
}

func (*msserverActivateCommand) Help() string {
	return example("mcxloc msserver activate ana fa-driver12 --take-over")
}

func (c *msserverActivateCommand) Run(in *invocation) error { return c.publish(in, c.User, c.change()) }
