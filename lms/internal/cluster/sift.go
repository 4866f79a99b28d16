package cluster

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// retryWindow is the time for which a proxy may try a request on one node after another (RFC 3261 Timer F).
const retryWindow = 32 * time.Second

// subject is a user's report or, with no request, the log-ons at an identity.
type subject struct {
	identity sip.Identity
	request  uint64
}

// lately remembers the last record on each subject, for one to two windows. It goes by the records' times, so a node
// that catches up decides as the others did.
type lately struct {
	newer, older map[subject]journal.Seq
	turned       time.Time
}

func subjectOf(record *journal.Record) (subject, bool) {
	switch {
	case record.Fix != nil:
		return subject{record.Fix.User, record.Fix.Request}, record.Fix.Request != 0
	case record.Logons != nil:
		return subject{identity: record.Logons.Identity}, true
	}
	return subject{}, false
}

func (l *lately) load(store *journal.Store) error {
	*l = lately{newer: map[subject]journal.Seq{}}
	return store.Recent(retryWindow, func(record *journal.Record) {
		if l.turned.IsZero() {
			l.turned = record.Time
		}
		if about, ok := subjectOf(record); ok {
			l.newer[about] = max(l.newer[about], record.Seq)
		}
	})
}

// sift leaves out what a retry on another node has made void: a fix that is committed already, whose request still gets
// its 200, and log-ons that were worked out from a list which has changed since.
func (l *lately) sift(records []*journal.Record) []*journal.Record {
	return slices.DeleteFunc(records, func(record *journal.Record) bool {
		about, ok := subjectOf(record)
		if !ok {
			return false
		}
		if record.Time.Sub(l.turned) > retryWindow {
			l.older = l.newer
			l.newer = make(map[subject]journal.Seq, len(l.older))
			l.turned = record.Time
		}
		last := max(l.newer[about], l.older[about])
		if logons := record.Logons; logons != nil && logons.Seen != 0 && last > logons.Seen {
			logons.Overtaken = true
			return true
		} else if logons == nil && last != 0 {
			return true
		}
		l.newer[about] = record.Seq
		return false
	})
}
