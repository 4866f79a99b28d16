package msserver

import (
	"math"
	"time"
)

const (
	// longestExpiry is the only Expires besides 0 that TS 24.379 clauses 9 and 9A know.
	longestExpiry = math.MaxUint32 * time.Second
	// defaultExpiry is what a request without Expires asks for (RFC 3856 6.4).
	defaultExpiry = time.Hour
	// sweepEvery is how late an expired publication may be noticed.
	sweepEvery = 250 * time.Millisecond

	maxQueued   = 8192      // requests that wait for their turn
	maxBatch    = 256       // requests that share one sync
	maxBody     = 128 << 10 // bytes in a request's body
	maxDocument = 4 << 20   // bytes in a NOTIFY's body, which is the most that package sip receives

	maxEntries  = 256    // groups or aliases in one publication
	maxClientID = 128    // bytes
	maxIdentity = 512    // bytes, which is the most that package xmlschema writes
	maxClients  = 32     // of one user
	maxListed   = 10_000 // users who affiliate to one group, or hold one alias
	maxWarnings = 8      // entries that an answer names as left out
)

// capacity is the size of the tables that all senders share.
type capacity struct {
	publications  int
	groupStates   int
	subscriptions int // fetches under way included
	perSubscriber int // for anyone but a server or the operator
}

var fullCapacity = capacity{publications: 200_000, groupStates: 100_000, subscriptions: 100_000, perSubscriber: 512}
