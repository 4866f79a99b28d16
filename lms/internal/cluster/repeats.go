package cluster

import (
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// retryWindow is the time for which a proxy may try a request on one node after another (RFC 3261 Timer F).
const retryWindow = 32 * time.Second

type requestKey struct {
	user    sip.Identity
	request uint64
}

// requests remembers which reports the log has taken lately, for one to two windows. It goes by the records' times, so
// a node that catches up decides as the others did.
type requests struct {
	newer, older map[requestKey]bool
	turned       time.Time
}

func (r *requests) load(store *journal.Store) error {
	*r = requests{newer: map[requestKey]bool{}}
	return store.Recent(retryWindow, func(record *journal.Record) {
		if r.turned.IsZero() {
			r.turned = record.Time
		}
		if fix := record.Fix; fix != nil && fix.Request != 0 {
			r.newer[requestKey{fix.User, fix.Request}] = true
		}
	})
}

// withoutRepeats leaves out the fixes that another node has committed already. Their request still gets its 200.
func (r *requests) withoutRepeats(records []*journal.Record) []*journal.Record {
	kept := records[:0]
	for _, record := range records {
		if fix := record.Fix; fix != nil && fix.Request != 0 {
			if fix.Received.Sub(r.turned).Abs() > retryWindow {
				r.newer, r.older, r.turned = make(map[requestKey]bool, len(r.newer)), r.newer, fix.Received
			}
			key := requestKey{fix.User, fix.Request}
			if r.newer[key] || r.older[key] {
				continue
			}
			r.newer[key] = true
		}
		kept = append(kept, record)
	}
	return kept
}
