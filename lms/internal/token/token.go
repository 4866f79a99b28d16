// Package token verifies the access tokens of service authorisation (TS 24.379 clause 7): JWTs that an identity
// management server has signed. No error holds a token.
package token

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
)

// Settings say whose tokens are believed.
type Settings struct {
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

// Unverified returns what a token claims, or nothing if it is no JWT. That must never give anyone a right.
func Unverified(text string) Claims {
	claims, _ := Credulous().Verify(context.Background(), text)
	return claims
}

// ErrNoKeys says that a token could not be judged, because the issuer's keys cannot be had.
var ErrNoKeys = errors.New("the issuer's keys cannot be fetched")

// Only public-key algorithms, so that no public key can be passed off as a shared secret.
var algorithms = []string{
	oidc.RS256, oidc.RS384, oidc.RS512, oidc.PS256, oidc.PS384, oidc.PS512, oidc.ES256, oidc.ES384, oidc.ES512, oidc.EdDSA,
}

// Verifier judges tokens.
type Verifier struct {
	verifier  *oidc.IDTokenVerifier
	issuer    *issuer // nil if the keys are from a file
	settings  Settings
	credulous bool
}

// New reads the files that the settings name. It sends nothing until a token comes.
func New(s Settings) (v *Verifier, err error) {
	if len(strings.Fields(s.Scope)) > 1 {
		return nil, errors.New("scope takes one value, such as 3gpp:mc:ptt_service")
	}
	v = &Verifier{settings: s}
	var keys oidc.KeySet
	switch {
	case s.Keys != "":
		keys, err = readKeys(s.Keys)
	case s.Issuer != "":
		v.issuer, err = newIssuer(s.Issuer, s.CA)
		keys = v.issuer
	default:
		err = errors.New("give issuer, keys, or both")
	}
	v.verifier = oidc.NewVerifier(s.Issuer, keys, &oidc.Config{
		ClientID: s.Audience, SkipClientIDCheck: s.Audience == "", SkipIssuerCheck: true, SupportedSigningAlgs: algorithms,
	})
	return v, err
}

// Inherit takes over the keys that another verifier has fetched from the same issuer, for as long as that cannot be
// reached. Either may be nil.
func (v *Verifier) Inherit(old *Verifier) {
	if v != nil && old != nil && v.issuer != nil && old.issuer != nil && v.issuer.url == old.issuer.url {
		v.issuer.last.Store(&fetch{keys: old.issuer.last.Load().keys})
	}
}

// Credulous makes a verifier for a lab, which believes any JWT.
func Credulous() *Verifier {
	return &Verifier{credulous: true, verifier: oidc.NewVerifier("", nil, &oidc.Config{
		SkipClientIDCheck: true, SkipIssuerCheck: true, SkipExpiryCheck: true, InsecureSkipSignatureCheck: true,
		SupportedSigningAlgs: append([]string{"HS256"}, algorithms...),
	})}
}

// Judges is false only in a lab, for a token that is no JWT. That counts as none, so that any vendor's client gets in.
func (v *Verifier) Judges(text string) bool {
	if !v.credulous {
		return true
	}
	_, err := v.verifier.Verify(context.Background(), text)
	return err == nil
}

// Verify may wait for the issuer.
func (v *Verifier) Verify(ctx context.Context, text string) (claims Claims, err error) {
	token, err := v.verifier.Verify(ctx, text)
	expired, isExpired := errors.AsType[*oidc.TokenExpiredError](err)
	switch {
	case isExpired && expired.Expiry.IsZero():
		return claims, errors.New("the token has no expiry")
	case isExpired:
		return claims, fmt.Errorf("the token expired at %s", expired.Expiry.UTC().Format(time.RFC3339))
	case err != nil && v.issuer != nil && v.issuer.failure() != nil:
		return claims, fmt.Errorf("%w: %w", ErrNoKeys, v.issuer.failure())
	case err != nil:
		return claims, fmt.Errorf("%.200s", err.Error())
	case token.Issuer != "" && v.settings.Issuer != "" && token.Issuer != v.settings.Issuer:
		return claims, fmt.Errorf("the token was issued by a different provider, %.200q", token.Issuer)
	}
	return claims, token.Claims(&claims)
}
