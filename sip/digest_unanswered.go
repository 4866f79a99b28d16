package sip

import (
	"net/netip"
	"sync"
	"time"
)

// maxWatchedChallenges bounds the timers that strangers can start.
const maxWatchedChallenges = 1024

// challenged is a client that has been sent a challenge.
type challenged struct {
	host netip.Addr
	user Identity
}

// unansweredChallenges logs the clients that give up at a challenge, which most stacks do without a word.
type unansweredChallenges struct {
	mu     sync.Mutex
	timers map[challenged]*time.Timer
}

func challengedIn(in *Incoming) challenged {
	user, _ := in.From()
	return challenged{in.Source().Addr(), user}
}

// expect starts the wait for an answer, unless an earlier challenge to the client still waits.
func (u *unansweredChallenges) expect(in *Incoming, offered DigestAlgorithms) {
	e, client := in.endpoint, challengedIn(in)
	u.mu.Lock()
	defer u.mu.Unlock()
	if e == nil || u.timers[client] != nil || len(u.timers) == maxWatchedChallenges {
		return
	}
	warn := func() {
		e.log.Warn().Str("from", string(client.user)).Stringer("host", client.host).Str("offered", offered.text()).
			Msg("a client was challenged and never answered: it has no password, or cannot read the challenges; many stacks need digest: [md5]")
	}
	u.timers[client] = time.AfterFunc(10*e.config.t1, func() {
		u.forget(client)
		e.spawn(warn) // an endpoint that has closed logs nothing
	})
}

func (u *unansweredChallenges) answered(in *Incoming) {
	u.forget(challengedIn(in))
}

func (u *unansweredChallenges) forget(client challenged) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if timer := u.timers[client]; timer != nil {
		timer.Stop()
		delete(u.timers, client)
	}
}
