package lms

import (
	"github.com/mcxloc/mcxloc/lms/internal/policy"
)

// Rule lets the users that match Who do what May lists to those that match Targets.
type Rule struct {
	Who     []Pattern `yaml:"who"`
	May     []Action  `yaml:"may"`
	Targets []Pattern `yaml:"targets"`
}

// Validate refuses a rule that could never apply.
func (r *Rule) Validate() error { return (*policy.Rule)(r).Validate() }

// Tokens says whose access tokens are believed.
type Tokens struct {
	// Issuer must equal the claim "iss", which TS 33.180 lets a token lack. Without Keys, its keys are found by OpenID
	// Connect discovery.
	Issuer string `yaml:"issuer"`
	// Keys is a file of PEM public keys or certificates, or a JSON Web Key Set.
	Keys string `yaml:"keys"`
	// CA is a PEM file of those who may certify the issuer's server. Default: the system's.
	CA string `yaml:"ca"`
	// Audience must be in the claim "aud". Default: that is not checked.
	Audience string `yaml:"audience"`
	// Scope must be in the claim "scope". Default: a token is refused if that names only other 3GPP services.
	Scope string `yaml:"scope"`
	// Required serves no user who has not shown a token.
	Required bool `yaml:"required"`
}

// Web sets up the HTTP side.
type Web struct {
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
