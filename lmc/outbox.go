package lmc

import (
	"context"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lmc/internal/store"
	"github.com/mcxloc/mcxloc/lmc/internal/trigger"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	maxOutbox = 1_000
	maxAlarms = 64
)

// entry is a live report that the server has not acknowledged. One is in flight at a time, which keeps their order.
type entry struct {
	report    *xmlschema.Report
	fix       *store.Fix      // its copy for the store; nil if it is not to be stored
	written   <-chan struct{} // closed once that copy is safe
	triggered bool
	answer    bool
	ahead     bool // part of a return, which comes before the status
	shelved   bool // the store has it too
	inFlight  bool
	refusals  int // for its size
}

func (e *entry) fixes() []*store.Fix {
	if e.fix == nil {
		return nil
	}
	return []*store.Fix{e.fix}
}

func (e *entry) isAlarm() bool {
	return e.report.Emergency && slices.Contains(e.report.Triggers, trigger.EmergencyID)
}

// urgent entries pass a backlog.
func (e *entry) urgent() bool { return e.report.Emergency || e.answer || e.ahead }

// queue makes room by shelving the oldest entry, and an urgent one only when there is no other.
func (r *reporter) queue(e *entry) {
	if len(r.outbox) == maxOutbox {
		i := slices.IndexFunc(r.outbox, func(e *entry) bool { return !e.inFlight && !e.urgent() })
		if i < 0 {
			i = slices.IndexFunc(r.outbox, func(e *entry) bool { return !e.inFlight })
		}
		r.shelve(r.outbox[i])
		r.outbox, r.spilled = slices.Delete(r.outbox, i, i+1), true
	}
	r.outbox = append(r.outbox, e)
	r.notify()
}

// take keeps the order for a standard server, which may hold the last report that it gets to be the latest.
func (r *reporter) take() *entry {
	e := r.outbox[0]
	if i := slices.IndexFunc(r.outbox, (*entry).urgent); i > 0 && !r.client.config.Standard {
		e = r.outbox[i]
	}
	e.inFlight = true
	return e
}

// remove is for an entry that the server has answered for good.
func (r *reporter) remove(e *entry, delivered bool) {
	change := store.Change{Release: e.fixes()}
	if delivered && e.shelved {
		change.Acknowledge = e.fixes()
	}
	r.client.store.Write(change)
	if !delivered && (e.triggered || e.answer) {
		r.dropped++
	}
	r.outbox = slices.DeleteFunc(r.outbox, func(other *entry) bool { return other == e })
	if r.spilled && len(r.outbox) == 0 && r.reporting() {
		r.returned()
	}
	r.notify()
}

// shelve is for a report that cannot go now. Only the start of an emergency will go live later.
func (r *reporter) shelve(e *entry) {
	e.shelved = true
	change := store.Change{Add: e.fixes()}
	if e.isAlarm() {
		if r.alarms = append(r.alarms, e); len(r.alarms) <= maxAlarms {
			e.written = r.client.store.Write(change)
			return
		}
		e, r.alarms = r.alarms[0], r.alarms[1:]
	}
	change.Release = e.fixes()
	r.client.store.Write(change)
	if e.triggered && e.fix == nil {
		r.dropped++
	}
}

// cutOff shelves all but the entry in flight, whose answer decides.
func (r *reporter) cutOff() {
	r.outbox = slices.DeleteFunc(r.outbox, func(e *entry) bool {
		if !e.inFlight {
			r.shelve(e)
		}
		return !e.inFlight
	})
	r.notify()
}

// storeOvertaken stores the unanswered reports that are no newer than a stored fix. A server that has fetched a span
// takes it to be whole, and would not ask for one of them that failed afterwards.
func (r *reporter) storeOvertaken() error {
	status, err := r.client.store.Status()
	if err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, e := range r.outbox {
		if !e.report.Location.Time.After(status.Newest) {
			e.shelved = true
			r.client.store.Write(store.Change{Add: e.fixes()})
		}
	}
	return nil
}

// drain waits, for no longer than the limit, until the outbox is empty.
func (r *reporter) drain(ctx context.Context, limit time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	r.await(ctx, func() bool { return len(r.outbox) == 0 })
}
