package web

import (
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"strings"

	"github.com/mcxloc/mcxloc/internal/secret"
)

// Settings are the keys under "web".
type Settings struct {
	// The bearer token is in at most one of Token, the file TokenFile and the variable TokenEnv. It is needed off
	// loopback.
	Token     string `yaml:"token"`
	TokenFile string `yaml:"token-file"`
	TokenEnv  string `yaml:"token-env"`
	// Hosts are the names under which it is reached, besides "localhost" and IP addresses.
	Hosts []string `yaml:"hosts"`
	// TLS serves HTTPS, with the certificate that SIP uses.
	TLS bool `yaml:"tls"`
	// Tiles is the URL of the map's background, with {z}, {x} and {y}. Default: a plain grid.
	Tiles string `yaml:"tiles"`
	// Attribution is the credit that those tiles ask for.
	Attribution string `yaml:"attribution"`
}

const minToken = 16

// Resolve checks the settings for a listening address, and returns them with the token read. As a method it would be
// exported with lms.Web.
func Resolve(s Settings, address string) (_ Settings, err error) {
	if s.Token, err = (secret.Source{Key: "token", Value: s.Token, File: s.TokenFile, Env: s.TokenEnv}).Read(); err != nil {
		return s, fmt.Errorf("web: %w", err)
	}
	listen, err := ParseAddress(address)
	switch {
	case err != nil:
		return s, fmt.Errorf("http: %w", err)
	case s.Token == "" && !listen.Addr().IsLoopback():
		return s, fmt.Errorf("http: %s is not loopback and shows every position, so it needs web.token, web.token-file or web.token-env", address)
	case s.Token != "" && len(s.Token) < minToken:
		return s, fmt.Errorf("web: the token must have %d characters or more", minToken)
	case s.Tiles != "" && (s.tileOrigin() == "" || strings.Count(s.Tiles, "{") != 3 ||
		!strings.Contains(s.Tiles, "{z}") || !strings.Contains(s.Tiles, "{x}") || !strings.Contains(s.Tiles, "{y}")):
		return s, errors.New("web: tiles must be a URL such as https://tiles.example.org/{z}/{x}/{y}.png")
	}
	return s, nil
}

// ParseAddress reads a listening address.
func ParseAddress(text string) (netip.AddrPort, error) {
	if port, local := strings.CutPrefix(text, "localhost:"); local {
		text = "127.0.0.1:" + port
	}
	address, err := netip.ParseAddrPort(text)
	if err != nil {
		return address, fmt.Errorf("%q is not an IP address and a port, such as 127.0.0.1:8080", text)
	}
	return address, nil
}

func (s Settings) tileOrigin() string {
	u, err := url.Parse(s.Tiles)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || strings.ContainsAny(u.Host, ";,'") {
		return ""
	}
	return u.Scheme + "://" + u.Host
}
