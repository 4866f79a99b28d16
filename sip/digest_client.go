package sip

import (
	"bytes"
	"io"
	"strings"
	"sync"

	"github.com/icholy/digest"
)

// challenges holds the last digest challenges, so that later requests need no round trip. They are kept by
// destination, because any other peer that got an answer to one could spend it in our name.
type challenges struct {
	mu   sync.Mutex
	last *cache[challenger, *challenge]
}

type challenger struct {
	at    Destination
	proxy bool
}

type challenge struct {
	*digest.Challenge
	uses int
}

// learn reports whether the refusal is a challenge that is worth answering.
func (c *challenges) learn(from Destination, refusal *Refusal, attempt int) bool {
	key, name := challenger{at: from}, "WWW-Authenticate"
	if refusal.Status == StatusProxyAuthRequired {
		key.proxy, name = true, "Proxy-Authenticate"
	} else if refusal.Status != StatusUnauthorized {
		return false
	}
	best := bestChallenge(refusal.Header, name)
	// A proxy and a server may each ask once. Beyond that the password is wrong, unless the nonce was stale.
	if best == nil || attempt > 1 && !best.Stale {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	learnt := &challenge{Challenge: best}
	if known, ok := c.last.get(key); ok && known.Nonce == best.Nonce { // a count must not be used twice
		learnt.uses = known.uses
	}
	c.last.put(key, learnt)
	return true
}

func bestChallenge(header Header, name string) (best *digest.Challenge) {
	for _, field := range header {
		if !field.is(name) {
			continue
		}
		offered, err := digest.ParseChallenge(field.Value)
		if err != nil {
			continue
		}
		for i, qop := range offered.QOP {
			offered.QOP[i] = strings.TrimSpace(qop)
		}
		if digest.CanDigest(offered) && (best == nil || strings.EqualFold(offered.Algorithm, "SHA-256")) {
			best = offered
		}
	}
	return best
}

func (c *challenges) answer(to Destination, config Config, request Request) (header Header) {
	if config.Password == "" {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if server, ok := c.last.get(challenger{to, false}); ok {
		header = server.answer("Authorization", config, request)
	}
	if proxy, ok := c.last.get(challenger{to, true}); ok {
		header = append(header, proxy.answer("Proxy-Authorization", config, request)...)
	}
	return header
}

func (c *challenge) answer(name string, config Config, request Request) Header {
	c.uses++
	credentials, err := digest.Digest(c.Challenge, digest.Options{
		Method: string(request.Method), URI: request.URI, Count: c.uses,
		Username: config.Identity.User(), Password: config.Password,
		GetBody: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(request.Body.Data)), nil },
	})
	if err != nil { // the peer will challenge again, and Send then gives up
		return nil
	}
	return Header{{name, credentials.String()}}
}
