package msserver

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/pattern"
	"github.com/mcxloc/mcxloc/internal/secret"
	"github.com/mcxloc/mcxloc/internal/yamlfile"
	"github.com/mcxloc/mcxloc/sip"
)

// Config sets up a server. Its fields are the keys of the file, which docs/msserver.md describes.
type Config struct {
	// Identity is the server's own. Whoever is authenticated as it is the operator.
	Identity sip.Identity `yaml:"identity"`
	// Domain is whose users are local.
	Domain string        `yaml:"domain"`
	Listen []sip.Address `yaml:"listen"`
	// Data is the folder of the store. Default: ./mcxloc-msserver-data.
	Data string `yaml:"data"`
	// Proxy takes every new request. Default: none.
	Proxy sip.Address `yaml:"proxy"`
	// Advertise is put in Via and Contact, for each transport, in place of the listening address.
	Advertise []sip.Address `yaml:"advertise"`
	// Origins are the web pages that may open a WebSocket. Default: none.
	Origins []string `yaml:"origins"`
	// KeepAlive is the time between pings on the connections that the server makes. Default: none is sent.
	KeepAlive time.Duration `yaml:"keep-alive"`
	// TLS is needed to listen on tls or wss. Default: no certificate, and the system's authorities.
	TLS sip.TLSConfig `yaml:"tls"`
	// Resolver is the DNS server. Default: the system's.
	Resolver netip.AddrPort `yaml:"resolver"`
	// Trusted are the hops whose P-Asserted-Identity is believed.
	Trusted []netip.Prefix `yaml:"trusted"`
	// TrustedCertificates are the hops that are trusted by a name in their certificate.
	TrustedCertificates []string `yaml:"trusted-certificates"`
	// Digest lists the digest algorithms that are offered, in order. Default: MD5 and SHA-256.
	Digest sip.DigestAlgorithms `yaml:"digest"`
	// Lab serves any domain, believes From, lets anyone subscribe, and knows groups, aliases and the LMS by their
	// names. It needs every listener to be on loopback.
	Lab   bool   `yaml:"lab"`
	Users []User `yaml:"users"`
	// Servers are the location and group management servers, which may subscribe to everything.
	Servers []sip.Identity `yaml:"servers"`
	// LMS is where locations are asked for. It counts as one of Servers. Default: none.
	LMS LMS `yaml:"lms"`
	// MinExpires is the shortest publication or subscription. Default: 4294967295 s, as TS 24.379 has it.
	MinExpires time.Duration `yaml:"min-expires"`
	Groups     []Group       `yaml:"groups"`
	Aliases    []Alias       `yaml:"aliases"`
	// Tap sees every SIP message, on the goroutine that reads or sends it, so it must not block. Default: none.
	Tap func(sip.Packet) `yaml:"-"`
}

// Pattern is an identity in which "*" stands for any run of characters.
type Pattern = pattern.Pattern

// User is someone who has a password, or is served although outside the domain.
type User struct {
	Identity sip.Identity `yaml:"identity"`
	// Password, or the file or environment variable that holds it. That of the server's own identity also answers the
	// challenges of a proxy or the LMS.
	Password     string `yaml:"password"`
	PasswordFile string `yaml:"password-file"`
	PasswordEnv  string `yaml:"password-env"`
}

func (u User) secret() secret.Source {
	return secret.Source{Key: "password", Value: u.Password, File: u.PasswordFile, Env: u.PasswordEnv}
}

// LMS is the location management server of the MC system.
type LMS struct {
	Identity sip.Identity `yaml:"identity"`
	// Address is not needed with a proxy.
	Address sip.Address `yaml:"address"`
	// Certificate is the name that the LMS's certificate must hold. It is then spoken to over TLS alone and not by the
	// proxy, and nothing else proves its identity. Default: it is authenticated like anyone.
	Certificate string `yaml:"certificate"`
}

// Group is an MC service group.
type Group struct {
	ID sip.Identity `yaml:"id"`
	// Members may affiliate and subscribe. Default: anyone of the domain. Empty: nobody.
	Members []Pattern `yaml:"members"`
	// Implicit are members who are always affiliated.
	Implicit []sip.Identity `yaml:"implicit"`
}

// Alias is a functional alias.
type Alias struct {
	ID sip.Identity `yaml:"id"`
	// Users may activate it and subscribe. Default: anyone of the domain. Empty: nobody.
	Users []Pattern `yaml:"users"`
	// MaxHolders is how many users may hold it at once. Default: no limit.
	MaxHolders int `yaml:"max-holders"`
	// TakeOver lets one more user take it from the oldest holder.
	TakeOver bool `yaml:"take-over"`
}

// LabConfig is the configuration of a server that is started with no file.
func LabConfig() Config {
	return Config{
		Identity: "sip:mcs@mc.example.org",
		Listen: []sip.Address{
			{Transport: sip.UDP, Host: "127.0.0.1", Port: 5070}, {Transport: sip.TCP, Host: "127.0.0.1", Port: 5070},
		},
		Lab: true,
		LMS: LMS{Identity: "sip:lms@mc.example.org", Address: sip.Address{Transport: sip.TCP, Host: "127.0.0.1", Port: 5060}},
	}
}

// LoadConfig reads and validates a file. The notes are about settings that are valid, but will not do what they seem to.
func LoadConfig(path string) (config Config, notes []string, err error) {
	if err := yamlfile.Read(path, &config); err != nil {
		return Config{}, nil, err
	}
	if err := config.Validate(); err != nil {
		return Config{}, nil, fmt.Errorf("%s: %w", path, err)
	}
	return config, config.notes(), nil
}

func (c Config) notes() (notes []string) {
	note := func(applies bool, text string) {
		if applies {
			notes = append(notes, text)
		}
	}
	passwords := slices.ContainsFunc(c.Users, func(u User) bool { return u.Password+u.PasswordFile+u.PasswordEnv != "" })
	note(!c.Lab && len(c.Trusted)+len(c.TrustedCertificates) == 0 && !passwords && c.LMS.Certificate == "", "nobody can be authenticated: there is no trusted hop and no password")
	note(!c.Lab && len(c.Groups)+len(c.Aliases) == 0, "there is nothing to serve: no group and no alias is listed")
	for _, alias := range c.Aliases {
		note(alias.TakeOver && alias.MaxHolders == 0, "take-over has no effect on "+string(alias.ID)+": it has no max-holders")
	}
	return notes
}

// toLMS is the proxy, unless there is none or the LMS is known by its certificate.
func (c Config) toLMS() sip.Destination {
	if c.LMS.Identity == "" || c.Proxy.IsZero() || c.LMS.Certificate != "" {
		return sip.Destination{Address: c.LMS.Address, Certificate: c.LMS.Certificate}
	}
	return sip.Destination{Address: c.Proxy}
}

// ownPassword reads no other user's, which only the running server needs.
func (c Config) ownPassword() (string, error) {
	for _, user := range c.Users {
		if user.Identity == c.Identity {
			return user.secret().Read()
		}
	}
	return "", nil
}

func (c Config) withDefaults() Config {
	c.Domain = strings.ToLower(c.Domain)
	c.Data = cmp.Or(c.Data, "./mcxloc-msserver-data")
	c.MinExpires = cmp.Or(c.MinExpires, longestExpiry)
	return c
}
