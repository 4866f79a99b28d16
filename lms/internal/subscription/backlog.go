package subscription

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// The most that one NOTIFY is drafted from. Both are more than 48 KiB hold of the usual size.
const (
	draftItems   = 1000
	draftReports = 128
)

// item is a status, a change of membership or an outgoing fix.
type item struct {
	fixes.Outgoing
	status    xmlschema.Status
	change    xmlschema.MembershipChange
	live      bool // a report as it came, which a restart must not lose
	number    uint64
	at        journal.Seq     // the last record applied when it came
	encodings *encodedReports // nil unless several subscribers get it
}

// itemKind is in the order that a notification has.
type itemKind uint8

const (
	kindStatus itemKind = iota
	kindChange
	kindFix
)

func (it *item) kind() itemKind {
	switch {
	case it.Fix != nil:
		return kindFix
	case it.change.User != "":
		return kindChange
	}
	return kindStatus
}

// backlog is what a subscriber is still to be told, in order. Items stay until they are acknowledged.
type backlog struct {
	items     []item
	numbered  uint64
	skipped   int
	shrinkAt  int
	overdraft int // how many fewer than draftReports are worth drafting, going by the last NOTIFY

	inFlight        uint64 // the items up to this number are in the NOTIFY that is out
	inFlightSkipped int
}

// add returns how many reports it had to skip.
func (b *backlog) add(it item) (skipped int) {
	b.numbered++
	it.number = b.numbered
	b.items = append(b.items, it)
	if len(b.items) <= max(b.shrinkAt, core.MaxBacklog) {
		return 0
	}
	// The bound is on reports. A large group's members have room beside them.
	reports := 0
	for i := range b.items {
		if b.items[i].Fix != nil {
			reports++
		}
	}
	if reports <= core.MaxBacklog && len(b.items) <= 4*core.MaxBacklog {
		b.shrinkAt = len(b.items) + core.MaxBacklog - reports
		return 0
	}
	return b.shrink()
}

// shrink keeps each device's latest fix and latest position, each target's and member's latest state, and the emergency
// reports. Even of those it keeps a bounded number, the newest.
func (b *backlog) shrink() (skipped int) {
	seen, placed, states := core.Set[fixes.DeviceKey]{}, core.Set[fixes.DeviceKey]{}, core.Set[[3]xmlschema.URI]{}
	emergencies := 0
	var kept []item
	for _, it := range slices.Backward(b.items) {
		keep := it.number <= b.inFlight
		if it.Fix == nil {
			about := [...]xmlschema.URI{it.status.Target, it.change.Target, it.change.User}
			keep = keep || !states[about]
			states[about] = true
		} else {
			device, positioned := it.Device(), it.Fix.Report.Location.HasPosition()
			if !it.Late {
				keep = keep || !seen[device] || positioned && !placed[device]
				seen[device] = true
				placed[device] = placed[device] || positioned
			}
			if !keep && it.live && it.Fix.Report.Emergency && emergencies < core.MaxBacklog {
				keep = true
				emergencies++
			}
		}
		if keep {
			kept = append(kept, it)
		} else if it.Fix != nil {
			skipped++
		}
	}
	slices.Reverse(kept)
	b.items = kept
	b.skipped += skipped
	b.shrinkAt = 2 * len(kept)
	return skipped
}

// purge drops the outgoing fixes that may no longer be sent.
func (b *backlog) purge(allowed func(fixes.Outgoing) bool) {
	b.items = slices.DeleteFunc(b.items, func(it item) bool { return it.Fix != nil && !allowed(it.Outgoing) })
}

// front returns the items for the next notification, in which each kind has its place. It drops the outgoing fixes that
// may no longer be sent.
func (b *backlog) front(allowed func(fixes.Outgoing) bool) []item {
	front := make([]item, 0, min(len(b.items), draftReports))
	reached, reports, taken := kindStatus, 0, 0
	for _, it := range b.items {
		if it.kind() < reached || len(front) == draftItems || reports == draftReports-b.overdraft {
			break
		}
		taken++
		if it.Fix != nil {
			if !allowed(it.Outgoing) {
				continue
			}
			reports++
		}
		reached = it.kind()
		front = append(front, it)
	}
	b.drop(taken - len(front))
	copy(b.items, front)
	b.inFlight, b.inFlightSkipped = 0, 0
	if len(front) > 0 {
		b.inFlight = front[len(front)-1].number
	}
	return front
}

// sending notes how much of the front went out, and reports whether more is left.
func (b *backlog) sending(upTo uint64, skipped int) (more bool) {
	b.overdraft = max(b.overdraft-1, 0)
	if upTo < b.inFlight {
		b.overdraft = min(b.overdraft+8, draftReports/2)
	}
	b.inFlight, b.inFlightSkipped = upTo, skipped
	return len(b.items) > 0 && b.items[len(b.items)-1].number > upTo
}

func (b *backlog) sent() {
	b.drop(b.countInFlight())
	b.skipped, b.inFlightSkipped = b.skipped-b.inFlightSkipped, 0
}

// skip gives up the items of the NOTIFY that is out.
func (b *backlog) skip() {
	n := b.countInFlight()
	b.drop(n)
	b.skipped, b.inFlightSkipped = b.skipped+n, 0
}

func (b *backlog) countInFlight() (n int) {
	for n < len(b.items) && b.items[n].number <= b.inFlight {
		n++
	}
	return n
}

func (b *backlog) drop(n int) {
	clear(b.items[:n])
	b.items = b.items[n:]
	if len(b.items) == 0 {
		b.items, b.shrinkAt = nil, 0
	}
}

// leaves returns a test of whether the backlog ends on an outgoing fix: it holds the position, and nothing of that device
// comes after the newest fix.
func (b *backlog) leaves() func(fixes.Outgoing) bool {
	queued, last := core.Set[journal.Seq]{}, map[fixes.DeviceKey]journal.Seq{}
	for _, it := range b.items {
		if it.Fix != nil {
			queued[it.Fix.Seq], last[it.Device()] = true, it.Newest().Seq
		}
	}
	return func(out fixes.Outgoing) bool { return queued[out.Fix.Seq] && last[out.Device()] == out.Newest().Seq }
}

// forget drops what came with the records up to one, which another node has delivered.
func (b *backlog) forget(upTo journal.Seq) {
	b.items = slices.DeleteFunc(b.items, func(it item) bool { return it.at <= upTo })
	if len(b.items) == 0 {
		*b = backlog{numbered: b.numbered}
	}
}

// owed returns what a restart must still deliver. It tells who is in anyway, but not who has left.
func (b *backlog) owed() (owed []journal.Owed) {
	for _, it := range b.items {
		if it.live && !it.Foreign {
			owed = append(owed, journal.Owed{Seq: it.Fix.Seq, Late: it.Late})
		} else if it.change.Left {
			owed = append(owed, journal.Owed{Left: &journal.Departure{User: it.change.User, Target: it.change.Target}})
		}
	}
	return owed
}
