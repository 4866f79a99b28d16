package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

type lmcCommands struct {
	Run       runCommand       `cmd:"" help:"Report from a track, a receiver or a fixed point."`
	Locate    locateCommand    `cmd:"" help:"Ask where some users are."`
	Watch     watchCommand     `cmd:"" help:"Subscribe to some users, and print their locations as they come."`
	Trigger   triggerCommand   `cmd:"" help:"Have some users report now or on events."`
	Cancel    cancelCommand    `cmd:"" help:"Take targets out of your own or another user's subscriptions and triggers."`
	History   historyCommand   `cmd:"" help:"Ask where a user has been, also while off the network."`
	Configure configureCommand `cmd:"" help:"Change for a while how some users report, also in a partner system."`
	Affiliate affiliateCommand `cmd:"" help:"Join or leave groups at the MC service server."`
	Activate  activateCommand  `cmd:"" help:"Take or give up functional aliases at the MC service server."`
}

func (*lmcCommands) Help() string {
	return example("mcxloc lmc run --user ana --at 48.8584,2.2945", "mcxloc lmc locate ana",
		"mcxloc lmc locate ana --standard --server-identity sip:mcptt-pf@mc.example.org --token-file token.txt")
}

// name is an identity, or a user part alone.
type name string

// exampleDomain is that of the lab server's identity.
const exampleDomain = "mc.example.org"

func (n name) in(domain string) (sip.Identity, error) {
	text := string(n)
	switch {
	case text == "":
		return "", nil
	case strings.Contains(text, ":"):
	case strings.Contains(text, ","):
		return "", usageError{fmt.Errorf("%q must be one name; put spaces between targets", text)}
	case strings.Contains(text, "@"):
		text = "sip:" + text
	default:
		text = "sip:" + text + "@" + domain
	}
	id, err := sip.ParseIdentity(text)
	if err != nil {
		return "", usageError{err}
	}
	return id, nil
}

func checkLabel(flag string, label xmlschema.Label) error {
	if _, err := xmlschema.Marshal(&xmlschema.Report{Reporter: xmlschema.Reporter{Label: label}}); err != nil {
		return usageError{fmt.Errorf("%s: %w", flag, err)}
	}
	return nil
}

// releaseFlag is apart from clientFlags, because activate has a --release of its own.
type releaseFlag struct {
	Release xmlschema.Release `default:"18" placeholder:"N" help:"Write only what this 3GPP release allows: 17 or 18 (default ${default})."`
}

type clientFlags struct {
	Server         sip.Address       `default:"tcp://127.0.0.1:5060" env:"MCXLOC_SERVER" placeholder:"ADDRESS" help:"The server, or the proxy before it (default ${default})."`
	ServerIdentity sip.Identity      `placeholder:"ID" help:"The server's identity (default sip:lms@ and the user's domain)."`
	Standard       bool              `help:"Keep to TS 24.379, for a vendor's server: send none of this project's extensions."`
	Service        xmlschema.Service `default:"mcptt" placeholder:"SERVICE" help:"mcptt, mcdata or mcvideo (default ${default})."`
	ID             []name            `name:"id" placeholder:"ID" help:"The user's MC service IDs, if they differ from the SIP identity."`
	AsAlias        name              `placeholder:"ID" help:"The functional alias that the user holds."`
	Listen         []sip.Address     `placeholder:"ADDRESS" help:"Take the server's requests here (default a free port)."`
	NoRegister     bool              `help:"Send no REGISTER."`
	credentialFlags
	coreFlags
	networkFlags
	outputFlags
}

// config completes names with the user's domain, which it also returns.
func (f *clientFlags) config(in *invocation, user name) (config lmc.Config, domain string, err error) {
	config = lmc.Config{
		Server: f.Server, ServerIdentity: f.ServerIdentity, Standard: f.Standard, Service: f.Service,
		Listen: f.Listen, NoRegister: f.NoRegister, Resolver: f.Resolver, KeepAlive: cmp.Or(f.KeepAlive, -1), Tap: in.tap, Log: in.log,
	}
	domain = cmp.Or(f.ServerIdentity.Domain(), exampleDomain)
	if config.User, err = user.in(domain); err != nil {
		return config, "", fmt.Errorf("--user: %w", err)
	}
	switch {
	case config.User == "":
		return config, "", usageError{errors.New("--user is empty")}
	case config.User.Domain() == "" && f.ServerIdentity == "":
		return config, "", usageError{fmt.Errorf("--server-identity is needed, since %s has no domain", config.User)}
	case slices.Contains(f.ID, ""):
		return config, "", usageError{errors.New("--id is empty")}
	}
	if err = checkServer("--server", f.Server, "tcp://127.0.0.1:5060"); err != nil {
		return config, "", err
	}
	if config.TLS, err = f.over(sip.TLSConfig{}); err != nil {
		return config, "", err
	}
	domain = cmp.Or(config.User.Domain(), domain)
	for _, n := range f.ID {
		id, err := n.in(domain)
		if err != nil {
			return config, "", fmt.Errorf("--id: %w", err)
		}
		config.IDs = append(config.IDs, id)
	}
	if err = cmp.Or(f.fill(&config), f.fillForCore(&config)); err != nil {
		return config, "", err
	}
	if config.Token != nil && len(config.IDs) > 0 { // the SIP identity is then the core's, and targets are not
		domain = cmp.Or(config.IDs[0].Domain(), domain)
	}
	if config.Alias, err = f.AsAlias.in(domain); err != nil {
		return config, "", fmt.Errorf("--as-alias: %w", err)
	}
	return config, domain, nil
}
