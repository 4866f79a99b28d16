package sip

import (
	"cmp"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/internal/digestauth"
	"github.com/mcxloc/mcxloc/sip/internal/cache"
)

// AKAKeys are what a SIM holds for IMS AKA with Milenage (TS 35.206).
type AKAKeys struct {
	K, OPc [16]byte
	// SQN is the highest sequence number that the SIM has accepted. It has 48 bits. Default: any is accepted at first.
	SQN uint64
}

// challenges holds the last digest challenges, so that later requests need no round trip. They are kept by
// destination, because any other peer that got an answer to one could spend it in our name.
type challenges struct {
	mu        sync.Mutex
	account   digestauth.Account
	introduce bool // the first REGISTER names the private identity
	last      *cache.Cache[challenger, *digestauth.Challenge]
}

type challenger struct {
	at     Destination
	answer string // the name of the header that answers it
}

func newChallenges(config Config) *challenges {
	c := &challenges{
		account:   digestauth.Account{Username: cmp.Or(config.PrivateIdentity, config.Identity.User()), Password: config.Password},
		introduce: config.PrivateIdentity != "",
		last:      cache.New[challenger, *digestauth.Challenge](time.Hour, 10_000),
	}
	if config.AKA != nil {
		c.account.AKA = new(digestauth.AKA(*config.AKA))
	}
	return c
}

// learn reports whether the refusal is a challenge that is worth answering. If none of its offers can be answered, the
// refusal's cause says why.
func (c *challenges) learn(from Destination, refusal *Refusal, attempt int) bool {
	name, answer := digestauth.Headers(int(refusal.Status))
	if name == "" {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	key := challenger{from, answer}
	last, _ := c.last.Get(key)
	challenge, err := c.account.Take(refusal.Header.lines(name), last)
	if err != nil {
		refusal.Cause = err.Error()
		return false
	}
	// A proxy and a server may each ask once. Beyond that the password is wrong, unless the nonce was stale.
	if attempt > 1 && !challenge.Stale() {
		return false
	}
	c.last.Put(key, challenge)
	return true
}

// forget has the next request to a destination go as if it were the first.
func (c *challenges) forget(at Destination) { c.last.Put(challenger{at, "Authorization"}, nil) }

func (c *challenges) answer(to Destination, request Request) (header Header) {
	if c.account.Password == "" && c.account.AKA == nil && !c.introduce {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, name := range []string{"Authorization", "Proxy-Authorization"} {
		challenge, _ := c.last.Get(challenger{to, name})
		if challenge == nil {
			continue
		}
		// Without an answer the peer challenges again, and Send then gives up.
		if credentials, ok := challenge.Answer(string(request.Method), request.URI, request.Body.Data); ok {
			header = append(header, Field{name, credentials})
		}
	}
	if c.introduce && request.Method == Register && header.Get("Authorization")+request.Header.Get("Authorization") == "" {
		header = append(header, Field{"Authorization", c.account.Introduction(request.URI)})
	}
	return header
}
