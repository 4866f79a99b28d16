package authn

import (
	"errors"
	"net/netip"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

const (
	freeGuesses = 20
	guessEvery  = time.Second
	maxGuessers = 100_000
)

// guesser includes the address, so that a stranger cannot lock a user out.
type guesser struct {
	host     netip.Addr
	identity sip.Identity
}

// guesses slows the search for a password. The zero value is ready.
type guesses struct {
	mu    sync.Mutex
	spent map[guesser]time.Time // up to when the allowance is used
}

// limit calls verify, unless too many wrong passwords have come.
func (g *guesses) limit(who guesser, verify func() error) error {
	g.mu.Lock()
	spent := g.spent[who]
	g.mu.Unlock()
	if time.Until(spent) > (freeGuesses-1)*guessEvery {
		return sip.Throttled("too many wrong passwords have come from this address")
	}
	err := verify()
	if refusal, ok := errors.AsType[*sip.Refusal](err); ok && refusal.Status == sip.StatusForbidden {
		g.mu.Lock()
		defer g.mu.Unlock()
		if g.spent == nil || len(g.spent) >= maxGuessers {
			g.spent = map[guesser]time.Time{}
		}
		g.spent[who] = time.Now().Add(max(time.Until(g.spent[who]), 0) + guessEvery)
	}
	return err
}
