package sip

import (
	"sync"

	"github.com/icholy/digest"
)

// challenges holds the last digest challenge of a server and of a proxy, so that later requests need no round trip.
type challenges struct {
	mu     sync.Mutex
	server challenge
	proxy  challenge
}

type challenge struct {
	*digest.Challenge
	uses int
}

// learn reports whether the refusal is a challenge that is worth answering.
func (c *challenges) learn(refusal *Refusal, attempt int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	name, slot := "WWW-Authenticate", &c.server
	if refusal.Status == StatusProxyAuthRequired {
		name, slot = "Proxy-Authenticate", &c.proxy
	} else if refusal.Status != StatusUnauthorized {
		return false
	}
	var best *digest.Challenge
	for _, field := range refusal.Header {
		if !field.is(name) {
			continue
		}
		offered, err := digest.ParseChallenge(field.Value)
		if err == nil && digest.CanDigest(offered) && (best == nil || offered.Algorithm == "SHA-256") {
			best = offered
		}
	}
	// A second challenge to a fresh answer means a wrong password.
	if best == nil || attempt > 1 && !best.Stale {
		return false
	}
	*slot = challenge{Challenge: best}
	return true
}

func (c *challenges) answer(config Config, request Request) Header {
	c.mu.Lock()
	defer c.mu.Unlock()
	return append(c.server.answer("Authorization", config, request), c.proxy.answer("Proxy-Authorization", config, request)...)
}

func (c *challenge) answer(name string, config Config, request Request) Header {
	if c.Challenge == nil {
		return nil
	}
	c.uses++
	credentials, err := digest.Digest(c.Challenge, digest.Options{
		Method: string(request.Method), URI: request.URI, Count: c.uses,
		Username: config.Identity.User(), Password: config.Password,
	})
	if err != nil { // the peer will challenge again, and Send then gives up
		return nil
	}
	return Header{{name, credentials.String()}}
}
