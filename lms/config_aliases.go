package lms

import (
	"github.com/mcxloc/mcxloc/internal/pattern"
	"github.com/mcxloc/mcxloc/lms/internal/cluster"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/token"
	"github.com/mcxloc/mcxloc/lms/internal/web"
)

// Rule lets some users do some things to some targets. Its fields are:
//
//	Who     []Pattern
//	May     []Action
//	Targets []Pattern
type Rule = policy.Rule

// Action is one of request, subscribe, configure, history, cancel-others and override.
type Action = policy.Action

// Pattern is an identity in which "*" stands for any run of characters.
type Pattern = pattern.Pattern

// Tokens says whose access tokens are believed. Its fields are:
//
//	Issuer   string // must equal the claim "iss"; without Keys, its keys are found by OpenID Connect discovery
//	Keys     string // a file of PEM public keys or certificates, or a JSON Web Key Set
//	CA       string // a PEM file of those who may certify the issuer's server; default: the system's
//	Audience string // must be in the claim "aud"; default: not checked
//	Scope    string // must be in the claim "scope"; default: only a scope of other 3GPP services is refused
//	Required bool   // serves no user who has not shown a token
type Tokens = token.Settings

// Web sets up the console and the HTTP API. Its fields are:
//
//	Token, TokenFile, TokenEnv string // the bearer token, in at most one of them; needed off loopback
//	Hosts       []string // the server's names, besides "localhost" and IP addresses
//	TLS         bool     // serves HTTPS, with the certificate that SIP uses
//	Tiles       string   // the URL of the map's background, with {z}, {x} and {y}; default: a plain grid
//	Attribution string   // the credit that those tiles ask for
type Web = web.Settings

// Cluster makes the server a node of a cluster, as docs/cluster.md describes. Its fields are:
//
//	Node     string        // this server's name, which no other node has and which a restart keeps
//	NATS     []string      // the NATS servers, such as nats://10.0.0.1:4222
//	Name     string        // the stream's name; default: mcxloc
//	Replicas int           // counts when the stream is made; default: 3
//	Keep     time.Duration // how long the stream holds a record for nodes that are away; default: 1 hour
//
// These fields give access to NATS:
//
//	User, Password, PasswordFile, PasswordEnv string
//	Token, TokenFile, TokenEnv                string
//	Credentials string // a NATS credentials file
//	TLS         struct{ CA, Certificate, Key string } // PEM files
type Cluster = cluster.Settings
