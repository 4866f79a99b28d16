package core

import (
	"maps"
	"math"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// The bounds on the server's tables and goroutines. They lie well above a national network's use.
const (
	MaxUsers         = 2_000_000
	MaxDevices       = 16             // of one user, and as many registrations; the least recent makes room
	MaxLogons        = 3 * MaxDevices // at one SIP identity, in the three services
	MaxAuthorising   = 4_096          // log-ons that wait for their token's issuer or for the disk
	MaxSubscriptions = 200_000
	MaxMemberships   = 20_000  // groups and aliases that are followed
	MaxStanding      = 100_000 // standing triggers, one for each requester and target
	MaxCriteria      = 64      // criteria in one of those
	MaxQueuedReports = 1_000   // triggered reports that wait for one requester
	MaxTransfers     = 1_024   // history requests that are being answered, and as many backlogs being fetched unasked
	MaxOwnTransfers  = 256     // of those, one user's
	MaxPieces        = 64      // of one device's history that are known to be held
	MaxTargets       = 10_000  // in all the parts of one request
	MaxAnswering     = 100_000 // targets of the requests and cancels that are being answered
	MaxPushing       = 2_048   // configurations in flight; the rest wait
	MaxBacklog       = 10_000  // reports that wait for one subscriber
	ReplyWindow      = 16      // answers to one request in flight, so that a large group does not flood its asker
	MaxHandovers     = 4_096   // requests that a node is offering to the others
	MaxNotifyBody    = 48 << 10
	MaxSetsPerFix    = 32 // so that one fix fits a NOTIFY
)

// Counter names a bound or a guard.
type Counter string

// The counters, by the names that the log and the metrics give them.
const (
	CountLate           Counter = "late-reports"
	CountMisdated       Counter = "future-dated-reports"
	CountEmpty          Counter = "empty-reports"
	CountSkipped        Counter = "skipped-notifications"
	CountEvicted        Counter = "evicted-devices"
	CountUncommitted    Counter = "uncommitted-requests"
	CountUsers          Counter = "refused-users"
	CountSubscriptions  Counter = "refused-subscriptions"
	CountAnswering      Counter = "refused-requests"
	CountMemberships    Counter = "refused-groups"
	CountStanding       Counter = "refused-triggers"
	CountUnmerged       Counter = "unmerged-triggers"
	CountDroppedReports Counter = "dropped-triggered-reports"
	CountTransfers      Counter = "refused-history-requests"
	CountRepeated       Counter = "repeated-history-reports"
	CountUnasked        Counter = "unasked-partner-answers"
	CountAuthorising    Counter = "refused-log-ons"
	CountBadTokens      Counter = "bad-tokens"
	CountRate           Counter = "refused-above-rate"
	CountDiskLow        Counter = "refused-for-disk-space"
	CountUndelivered    Counter = "undelivered-answers"
	CountHandovers      Counter = "refused-handovers"
	CountIgnored        Counter = "partly-read-messages"
	CountLacking        Counter = "triggers-beyond-release"
)

// Count notes that a bound or a guard has acted.
func (s *Runtime) Count(c Counter) { s.counters[c]++ }

// Overloaded counts that a bound of the whole server has acted, and returns the refusal.
func (s *Runtime) Overloaded(c Counter, cause string) error {
	s.Count(c)
	return sip.Overloaded(cause)
}

// Throttled is Overloaded for a limit on one sender, which a proxy must not take for the server's failure.
func (s *Runtime) Throttled(c Counter, cause string) error {
	s.Count(c)
	return sip.Throttled(cause)
}

// ForEver is the only expiry that TS 24.379 allows in a subscription to presence.
const ForEver = math.MaxUint32 * time.Second

// Add counts several at once.
func (s *Runtime) Add(c Counter, n int) { s.counters[c] += uint64(n) }

// Counters returns a copy of the counts.
func (s *Runtime) Counters() map[Counter]uint64 { return maps.Clone(s.counters) }
