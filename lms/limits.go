package lms

import "github.com/mcxloc/mcxloc/sip"

// The bounds on the server's tables and goroutines. They lie well above a national network's use.
const (
	maxUsers         = 2_000_000
	maxDevices       = 16             // of one user, and as many registrations; the least recent makes room
	maxLogons        = 3 * maxDevices // at one SIP identity, in the three services
	maxAuthorising   = 4_096          // log-ons that wait for their token's issuer or for the disk
	maxSubscriptions = 200_000
	maxRosters       = 20_000  // groups and aliases that are followed
	maxOrders        = 100_000 // standing triggers, one for each requester and target
	maxOrderTriggers = 64      // criteria in one of those
	maxParcels       = 1_000   // triggered reports that wait for one requester
	maxTransfers     = 1_024   // history requests that are being answered, and as many backlogs being fetched unasked
	maxOwnTransfers  = 256     // of those, one user's
	maxPieces        = 64      // of one device's history that are known to be held
	maxTargets       = 10_000  // in all the parts of one request
	maxAnswering     = 100_000 // targets of the requests and cancels that are being answered
	maxPushing       = 2_048   // configurations in flight; the rest wait
	maxBacklog       = 10_000  // reports that wait for one subscriber
	maxHandovers     = 4_096   // requests that a node is offering to the others
	maxNotifyBody    = 48 << 10
	maxSetsPerFix    = 32 // so that one fix fits a NOTIFY
)

// usage counts what the bounds apply to, where no table's length does.
type usage struct {
	subscriptions int // with those that are ending, and fetches
	answering     int
	authorising   int
	handingOver   int
	collecting    int // backlogs that are being fetched unasked
}

// counter names a bound or a guard.
type counter string

const (
	countLate          counter = "late-reports"
	countMisdated      counter = "future-dated-reports"
	countEmpty         counter = "empty-reports"
	countSkipped       counter = "skipped-notifications"
	countEvicted       counter = "evicted-devices"
	countUncommitted   counter = "uncommitted-requests"
	countUsers         counter = "refused-users"
	countSubscriptions counter = "refused-subscriptions"
	countAnswering     counter = "refused-requests"
	countRosters       counter = "refused-groups"
	countOrders        counter = "refused-triggers"
	countUnmerged      counter = "unmerged-triggers"
	countParcels       counter = "dropped-triggered-reports"
	countTransfers     counter = "refused-history-requests"
	countRepeated      counter = "repeated-history-reports"
	countUnasked       counter = "unasked-partner-answers"
	countAuthorising   counter = "refused-log-ons"
	countBadTokens     counter = "bad-tokens"
	countRate          counter = "refused-above-rate"
	countDiskLow       counter = "refused-for-disk-space"
	countUndelivered   counter = "undelivered-answers"
	countHandovers     counter = "refused-handovers"
	countIgnored       counter = "partly-read-messages"
	countLacking       counter = "triggers-beyond-release"
)

// count needs the lock.
func (s *Server) count(c counter) { s.counters[c]++ }

func (s *Server) overloaded(c counter, cause string) error {
	s.count(c)
	return sip.Overloaded(cause)
}

// throttled is overloaded for a limit on one sender, which a proxy must not take for the server's failure.
func (s *Server) throttled(c counter, cause string) error {
	s.count(c)
	return sip.Throttled(cause)
}

func (s *Server) roomForUser(id sip.Identity) error {
	if len(s.users) >= maxUsers && s.users[id] == nil {
		return s.overloaded(countUsers, "the server holds as many users as it can")
	}
	return nil
}
