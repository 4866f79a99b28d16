package requester

import (
	"hash/maphash"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// The bounds on what is kept to tell repeats by. Beyond them, a repeat may be told.
const (
	maxWatched = 100_000 // devices, and memberships
	// recentReports of each device cover what a server sends again after a crash.
	recentReports = 32
)

// told is what a watcher has passed on, by canonical names.
type told struct {
	results map[xmlschema.URI]xmlschema.Result // since the last failure
	members map[membership]bool                // likewise
	reports map[xmlschema.URI]map[xmlschema.Label][]uint64
	devices int // in reports
}

type membership struct{ user, target xmlschema.URI }

func newTold() told {
	return told{
		results: map[xmlschema.URI]xmlschema.Result{}, members: map[membership]bool{},
		reports: map[xmlschema.URI]map[xmlschema.Label][]uint64{},
	}
}

// interrupt has every status and member told again.
func (t *told) interrupt() {
	clear(t.results)
	clear(t.members)
}

func (t *told) knownStatus(status xmlschema.Status) bool {
	target := Canonical(status.Target)
	before := t.results[target]
	t.results[target] = status.Result
	if status.Result == xmlschema.ResultRefused && before != status.Result {
		maps.DeleteFunc(t.members, func(m membership, _ bool) bool {
			if m.target == target {
				t.forget(m.user)
			}
			return m.target == target
		})
	}
	return before == status.Result
}

func (t *told) knownChange(change xmlschema.MembershipChange) bool {
	m := membership{Canonical(change.User), Canonical(change.Target)}
	switch {
	case change.Left:
		delete(t.members, m)
		t.forget(m.user)
		return false
	case t.members[m]:
		return true
	case len(t.members) == maxWatched:
		clear(t.members)
	}
	t.members[m] = true
	return false
}

// forget has the user's latest location told again when they come back.
func (t *told) forget(user xmlschema.URI) {
	t.devices -= len(t.reports[user])
	delete(t.reports, user)
}

var reportSeed = maphash.MakeSeed()

func (t *told) knownReport(report *xmlschema.Report) bool {
	user, label := Canonical(report.User), report.Reporter.Label
	if user == "" && len(report.Reporter.Users) > 0 {
		user = Canonical(report.Reporter.Users[0].ID)
	}
	if t.devices >= maxWatched {
		clear(t.reports)
		t.devices = 0
	}
	text, _ := xmlschema.Marshal(report) // it has been read, so it can be written
	hash := maphash.Bytes(reportSeed, text)
	recent, seen := t.reports[user][label]
	if report.History && report.Emergency { // the latest follows it again, and must be told again
		recent = nil
	}
	if slices.Contains(recent, hash) {
		return true
	}
	if t.reports[user] == nil {
		t.reports[user] = map[xmlschema.Label][]uint64{}
	}
	if !seen {
		t.devices++
	}
	t.reports[user][label] = append(recent[max(0, len(recent)-recentReports+1):], hash)
	return false
}
