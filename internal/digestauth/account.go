// Package digestauth answers a client's digest challenges: with a password (RFC 3261 22, RFC 8760), or with the keys of
// IMS AKA (RFC 3310). Its types need their user's lock.
package digestauth

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/icholy/digest"
)

// Account is what one user proves their identity with.
type Account struct {
	Username string
	Password string // "" if there is none
	AKA      *AKA   // nil if there are no keys
}

// Challenge is a challenge that is being answered, again and again while its nonce lasts.
type Challenge struct {
	offer    digest.Challenge
	username string
	secret   string // the password, or the RES of AKA
	auts     []byte // asks an AKA network to resynchronise
	uses     int
}

// Headers returns the names of the header that challenges in an answer with a status, and of the one that answers
// that. Both are "" unless the status is 401 or 407.
func Headers(status int) (challenge, answer string) {
	switch status {
	case 401:
		return "WWW-Authenticate", "Authorization"
	case 407:
		return "Proxy-Authenticate", "Proxy-Authorization"
	}
	return "", ""
}

// Introduction is the Authorization by which an IMS client names its private identity before it has been challenged
// (TS 24.229 5.1.1.2.2, 5.1.1.2.3).
func (a *Account) Introduction(registrar string) string {
	_, realm, _ := strings.Cut(registrar, ":")
	return fmt.Sprintf(`Digest username=%q, realm=%q, uri=%q, nonce="", response=""`, a.Username, realm, registrar)
}

// Take picks the best of some challenges. It returns the last one again if the nonce is the same, because no count may
// be used twice. The error says why none can be answered.
func (a *Account) Take(offers []string, last *Challenge) (*Challenge, error) {
	offer, err := a.best(offers)
	switch {
	case err != nil:
		return nil, err
	case last != nil && last.offer.Nonce == offer.Nonce && last.offer.Realm == offer.Realm && last.offer.Algorithm == offer.Algorithm:
		last.offer = *offer
		return last, nil
	case isAKA(offer):
		res, auts, err := a.AKA.respond(offer.Nonce)
		return &Challenge{offer: *offer, username: a.Username, secret: string(res), auts: auts}, err
	}
	return &Challenge{offer: *offer, username: a.Username, secret: a.Password}, nil
}

// best prefers AKA, and then SHA-256.
func (a *Account) best(offers []string) (best *digest.Challenge, err error) {
	err = errors.New("the challenge cannot be read")
	for _, text := range offers {
		offer, unreadable := digest.ParseChallenge(text)
		if unreadable != nil {
			continue
		}
		for i, qop := range offer.QOP {
			offer.QOP[i] = strings.TrimSpace(qop)
		}
		switch {
		case isAKA(offer) && a.AKA != nil:
			return offer, nil
		case isAKA(offer):
			err = errors.New("the challenge is for AKA, and there are no keys")
		case !digest.CanDigest(offer):
			err = fmt.Errorf("the challenge's algorithm %.40q, or its qop, is not supported", offer.Algorithm)
		case a.Password == "":
			err = errors.New("a password is needed")
		case best == nil, strings.EqualFold(offer.Algorithm, "SHA-256"):
			best = offer
		}
	}
	if best == nil {
		return nil, err
	}
	return best, nil
}

// Stale reports whether the challenger has said that only the nonce of the last answer was wrong.
func (c *Challenge) Stale() bool { return c.offer.Stale }

// Answer returns the credentials for one request, or false if there can be none.
func (c *Challenge) Answer(method, uri string, body []byte) (string, bool) {
	c.uses++
	offer := c.offer
	if isAKA(&offer) {
		offer.Algorithm = "MD5"
	}
	credentials, err := digest.Digest(&offer, digest.Options{
		Method: method, URI: uri, Count: c.uses, Username: c.username, Password: c.secret,
		GetBody: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(body)), nil },
	})
	if err != nil {
		return "", false
	}
	credentials.Algorithm = c.offer.Algorithm
	if c.auts != nil {
		return credentials.String() + `, auts="` + base64.StdEncoding.EncodeToString(c.auts) + `"`, true
	}
	return credentials.String(), true
}
