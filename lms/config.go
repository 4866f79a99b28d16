package lms

import (
	"cmp"
	"net/netip"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Config sets up a server. Its fields are the keys of the file, which docs/configuration.md describes.
type Config struct {
	// Identity is sent as From and P-Asserted-Identity.
	Identity sip.Identity `yaml:"identity"`
	// Domain is whose users are local.
	Domain string        `yaml:"domain"`
	Listen []sip.Address `yaml:"listen"`
	// HTTP is the address of the console, the API, metrics and health, such as 127.0.0.1:8080. Default: none.
	HTTP string `yaml:"http"`
	Web  Web    `yaml:"web"`
	// Data is the folder of the store. Default: ./mcxloc-data.
	Data string `yaml:"data"`
	// Proxy takes every request that is not in a dialog. Default: clients are reached directly.
	Proxy sip.Address `yaml:"proxy"`
	// Route is put on those requests, such as <sip:scscf.ims.example.org;lr;orig>. Default: none.
	Route string `yaml:"route"`
	// Advertise is put in Via and Contact, for each transport, in place of the listening address.
	Advertise []sip.Address `yaml:"advertise"`
	// Resolver is the DNS server. Default: the system's.
	Resolver netip.AddrPort `yaml:"resolver"`
	TLS      sip.TLSConfig  `yaml:"tls"`
	// Origins are the web pages that may open a WebSocket. Default: none.
	Origins []string `yaml:"origins"`

	// Trusted are the hops whose P-Asserted-Identity is believed, and TrustedCertificates those known by a name in
	// their certificate.
	Trusted             []netip.Prefix `yaml:"trusted"`
	TrustedCertificates []string       `yaml:"trusted-certificates"`
	// Digest lists the digest algorithms that are offered, in order. Default: MD5 and SHA-256.
	Digest sip.DigestAlgorithms `yaml:"digest"`
	// Tokens says whose access tokens bind a SIP identity to an MC service ID. Default: they are ignored.
	Tokens *Tokens `yaml:"tokens"`
	// ParticipatingFunction is sent to clients in place of Identity.
	ParticipatingFunction Functions `yaml:"participating-function"`
	// Strict refuses a body that departs from its schema, where it would otherwise be read.
	Strict bool   `yaml:"strict"`
	Limits Limits `yaml:"limits"`
	// Release is the 3GPP release whose schema is written to clients. Default: 18.
	Release xmlschema.Release `yaml:"release"`

	// Cluster makes this server one node of several. Default: it runs alone.
	Cluster *Cluster `yaml:"cluster"`

	Servers  []MCServer `yaml:"servers"`
	Partners []Partner  `yaml:"partners"`
	Users    []User     `yaml:"users"`
	Policy   []Rule     `yaml:"policy"`
	// Lab serves any domain, believes From and permits everything. It needs every listener to be on loopback.
	Lab bool `yaml:"lab"`

	// Reporting is sent to each client that registers. Default: every 30 s and every 50 m, and more in an emergency.
	Reporting *xmlschema.Configuration `yaml:"-"`
	// Retention is how long fixes and audit entries are kept. Default: 30 days.
	Retention time.Duration `yaml:"retention"`
	// RequestTimeout is how long a device has to answer a request. Default: 10 s.
	RequestTimeout time.Duration `yaml:"request-timeout"`
	// ClockTolerance is how far ahead a fix may be dated and still be believed. Default: 5 minutes.
	ClockTolerance time.Duration `yaml:"clock-tolerance"`
	// MembershipTimeout is how long the members of a group or alias are trusted without word from their MC service
	// server, which is asked three times in that time. Default: 90 s.
	MembershipTimeout time.Duration `yaml:"membership-timeout"`
	// FetchHistory asks each client that returns for what it has stored, without waiting for a request.
	FetchHistory bool `yaml:"fetch-history"`
	// ProbeInterval is how often each address of a partner that has several is tried with OPTIONS. Default: 5 s.
	ProbeInterval time.Duration `yaml:"probe-interval"`
	// Temporary bounds what a temporary configuration may ask of this system's devices. Default: no bounds.
	Temporary TemporaryLimits `yaml:"temporary"`
	// MinExpires and MaxExpires bound subscriptions and registrations. Default: 10 s and 1 hour.
	MinExpires time.Duration `yaml:"min-expires"`
	MaxExpires time.Duration `yaml:"max-expires"`

	// Tap sees every SIP message, on the goroutine that reads or sends it. Default: none.
	Tap func(sip.Packet) `yaml:"-"`
	// Trace has the console keep the last messages from the start. It can also be turned on there.
	Trace bool `yaml:"-"`
}

// Functions are the identities of the participating function in each service.
type Functions struct {
	MCPTT   sip.Identity `yaml:"mcptt"`
	MCData  sip.Identity `yaml:"mcdata"`
	MCVideo sip.Identity `yaml:"mcvideo"`
}

// Limits bound what one sender can take.
type Limits struct {
	// Rate is the requests a second of one user, and ServerRate of one MC service server or partner. Ten seconds' worth
	// may come at once. Default: 1,000 and 50,000, and no limit in a lab.
	Rate       int `yaml:"rate"`
	ServerRate int `yaml:"server-rate"`
	// Subscriptions is how many one user may hold. Default: 10,000.
	Subscriptions int `yaml:"subscriptions"`
	// Logons is at how many SIP identities a user may be logged on. Default: 16, and then the oldest makes room.
	Logons int `yaml:"logons"`
	// Connections is how many may be open, and ConnectionsPerHost from one address. Default: 100,000 and 10,000.
	Connections        int `yaml:"connections"`
	ConnectionsPerHost int `yaml:"connections-per-host"`
}

// MCServer is an MC service server: a trusted requester, and the owner of some groups and aliases.
type MCServer struct {
	Identity sip.Identity `yaml:"identity"`
	// Address is where requests to it go. Default: answers go to where its request came from.
	Address sip.Address `yaml:"address"`
	// Certificate is a name that its certificate must hold. It is then spoken to over TLS alone, and not by the proxy.
	Certificate string `yaml:"certificate"`
	// Groups and Aliases are those whose members it is asked for. The first server that matches is the owner.
	Groups  []Pattern `yaml:"groups"`
	Aliases []Pattern `yaml:"aliases"`
	// Service is the one in which it is asked. Default: MCPTT.
	Service xmlschema.Service `yaml:"service"`
}

// Partner is a partner MC system.
type Partner struct {
	// Domain is whose users, groups and aliases live there.
	Domain string `yaml:"domain"`
	// Identity is its location management server's.
	Identity sip.Identity `yaml:"identity"`
	// Address lists its servers in the order of preference. It is not needed behind a proxy.
	Address []sip.Address `yaml:"address"`
	// Certificate is a name that its certificate must hold. It is then spoken to over TLS alone, and not by the proxy.
	Certificate string `yaml:"certificate"`
	// May and Targets say what that system and its users may do here, and to whom. Default: nothing.
	May     []Action  `yaml:"may"`
	Targets []Pattern `yaml:"targets"`
}

// TemporaryLimits are the least and most that a temporary configuration is adjusted to. Zero is no limit.
type TemporaryLimits struct {
	MaxDuration     time.Duration `yaml:"max-duration"`
	MinPeriod       time.Duration `yaml:"min-period"`
	MinDistance     uint32        `yaml:"min-distance"` // metres
	MinimumInterval time.Duration `yaml:"minimum-interval"`
}

// User says more about a user than being in the domain does.
type User struct {
	// Identity is the user's SIP identity.
	Identity sip.Identity `yaml:"identity"`
	// IDs are the user's MC service IDs. Data is stored under the first. Default: the SIP identity.
	IDs []sip.Identity `yaml:"ids"`
	// The digest password is in at most one of Password, the file PasswordFile and the variable PasswordEnv.
	Password     string `yaml:"password"`
	PasswordFile string `yaml:"password-file"`
	PasswordEnv  string `yaml:"password-env"`
	// Contact reaches a client that does not register.
	Contact sip.Address `yaml:"contact"`
	// SharesWith narrows who gets the user's location. Default: whoever the policy allows. Empty: nobody.
	SharesWith []Pattern `yaml:"shares-with"`
	// Release is the 3GPP release of the user's clients. Default: the server's.
	Release xmlschema.Release `yaml:"release"`
}

// LabConfig is the configuration of a server that is started with no file.
func LabConfig() Config {
	return Config{
		Identity: "sip:lms@mc.example.org",
		Listen: []sip.Address{
			{Transport: sip.UDP, Host: "127.0.0.1", Port: 5060}, {Transport: sip.TCP, Host: "127.0.0.1", Port: 5060},
		},
		Servers: []MCServer{{
			Identity: "sip:mcs@mc.example.org", Address: sip.Address{Transport: sip.TCP, Host: "127.0.0.1", Port: 5070},
			Groups: []Pattern{"sip:grp-*"}, Aliases: []Pattern{"sip:fa-*"},
		}},
		Lab: true,
	}
}

func (c Config) withDefaults() Config {
	c.Data = cmp.Or(c.Data, "./mcxloc-data")
	c.Retention = cmp.Or(c.Retention, 30*24*time.Hour)
	c.RequestTimeout = cmp.Or(c.RequestTimeout, 10*time.Second)
	c.ClockTolerance = cmp.Or(c.ClockTolerance, 5*time.Minute)
	c.MembershipTimeout = cmp.Or(c.MembershipTimeout, 90*time.Second)
	c.ProbeInterval = cmp.Or(c.ProbeInterval, 5*time.Second)
	c.MinExpires = cmp.Or(c.MinExpires, 10*time.Second)
	c.MaxExpires = cmp.Or(c.MaxExpires, time.Hour)
	c.Limits.Subscriptions = cmp.Or(c.Limits.Subscriptions, 10_000)
	if !c.Lab {
		c.Limits.Rate, c.Limits.ServerRate = cmp.Or(c.Limits.Rate, 1_000), cmp.Or(c.Limits.ServerRate, 50_000)
	}
	return c
}

// wayTo is the proxy, unless there is none or the peer is known by its certificate.
func (c Config) wayTo(address sip.Address, certificate string) sip.Destination {
	if c.Proxy.IsZero() || certificate != "" {
		return sip.Destination{Address: address, Certificate: certificate}
	}
	return sip.Destination{Address: c.Proxy, Route: c.Route}
}
