package fleet

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/icholy/digest"

	"github.com/mcxloc/mcxloc/sip"
)

const maxChallenges = 3 // a proxy's, the server's, and a stale nonce

// challenge is kept by each client for itself, as a real one would, so that later requests need no round trip.
type challenge struct {
	from   sip.Address
	answer string // the header that answers it
	offer  *digest.Challenge
	uses   int
}

// learn reports whether the refusal is a challenge that can be answered.
func (c *client) learn(from sip.Address, refusal *sip.Refusal) bool {
	name, learnt := "WWW-Authenticate", challenge{from: from, answer: "Authorization"}
	if refusal.Status == sip.StatusProxyAuthRequired {
		name, learnt.answer = "Proxy-Authenticate", "Proxy-Authorization"
	} else if refusal.Status != sip.StatusUnauthorized {
		return false
	}
	if learnt.offer = firstOffer(refusal.Header, name); learnt.offer == nil {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	switch i := slices.IndexFunc(c.challenges, func(old challenge) bool { return old.from == from && old.answer == learnt.answer }); {
	case i < 0:
		c.challenges = append(c.challenges, learnt)
	case c.challenges[i].offer.Nonce != learnt.offer.Nonce: // a count must not be used twice
		c.challenges[i] = learnt
	}
	return true
}

// firstOffer follows the server's order of preference (RFC 8760 2.4).
func firstOffer(header sip.Header, name string) *digest.Challenge {
	for _, field := range header {
		if !strings.EqualFold(field.Name, name) {
			continue
		}
		offer, err := digest.ParseChallenge(field.Value)
		if err != nil {
			continue
		}
		for i, qop := range offer.QOP {
			offer.QOP[i] = strings.TrimSpace(qop)
		}
		if digest.CanDigest(offer) {
			return offer
		}
	}
	return nil
}

// credentials answers what one server has asked of this client.
func (c *client) credentials(to sip.Address, request sip.Request, password string) (header sip.Header) {
	if password == "" {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for i := range c.challenges {
		known := &c.challenges[i]
		if known.from != to {
			continue
		}
		known.uses++
		credentials, err := digest.Digest(known.offer, digest.Options{
			Method: string(request.Method), URI: request.URI, Count: known.uses, Username: c.identity().User(), Password: password,
			GetBody: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(request.Body.Data)), nil },
		})
		if err == nil { // otherwise the server challenges again, and that is counted as its refusal
			header = append(header, sip.Field{Name: known.answer, Value: credentials.String()})
		}
	}
	return header
}
