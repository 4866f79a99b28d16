package msserver

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/pattern"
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
	// Trusted are the hops whose P-Asserted-Identity is believed.
	Trusted []netip.Prefix `yaml:"trusted"`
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
}

// Pattern is an identity in which "*" stands for any run of characters.
type Pattern = pattern.Pattern

// User is someone who has a password, or is served although outside the domain.
type User struct {
	Identity sip.Identity `yaml:"identity"`
	Password string       `yaml:"password"`
}

// LMS is the location management server of the MC system.
type LMS struct {
	Identity sip.Identity `yaml:"identity"`
	Address  sip.Address  `yaml:"address"`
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
		LMS: LMS{"sip:lms@mc.example.org", sip.Address{Transport: sip.TCP, Host: "127.0.0.1", Port: 5060}},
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
	passwords := slices.ContainsFunc(c.Users, func(u User) bool { return u.Password != "" })
	note(!c.Lab && len(c.Trusted) == 0 && !passwords, "nobody can be authenticated: there is no trusted hop and no password")
	note(!c.Lab && len(c.Groups)+len(c.Aliases) == 0, "there is nothing to serve: no group and no alias is listed")
	for _, alias := range c.Aliases {
		note(alias.TakeOver && alias.MaxHolders == 0, "take-over has no effect on "+string(alias.ID)+": it has no max-holders")
	}
	return notes
}

func (c Config) withDefaults() Config {
	c.Domain = strings.ToLower(c.Domain)
	c.Data = cmp.Or(c.Data, "./mcxloc-msserver-data")
	c.MinExpires = cmp.Or(c.MinExpires, longestExpiry)
	return c
}
