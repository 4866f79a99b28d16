package lms

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// The most that one NOTIFY is drafted from. Both are more than 48 KiB hold of the usual size.
const (
	draftItems   = 1000
	draftReports = 128
)

// item is a status, a change of membership or a sighting.
type item struct {
	sighting
	status     xmlschema.Status
	change     xmlschema.MembershipChange
	live       bool // a report as it came, which a restart must not lose
	number     uint64
	at         journal.Seq // the last record applied when it came
	renditions *renditions // nil unless several subscribers get it
}

// itemKind is in the order that a notification has.
type itemKind uint8

const (
	kindStatus itemKind = iota
	kindChange
	kindSighting
)

func (it *item) kind() itemKind {
	switch {
	case it.fix != nil:
		return kindSighting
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
	if len(b.items) <= max(b.shrinkAt, maxBacklog) {
		return 0
	}
	// The bound is on reports. A large group's members have room beside them.
	reports := 0
	for i := range b.items {
		if b.items[i].fix != nil {
			reports++
		}
	}
	if reports <= maxBacklog && len(b.items) <= 4*maxBacklog {
		b.shrinkAt = len(b.items) + maxBacklog - reports
		return 0
	}
	return b.shrink()
}

// shrink keeps each device's latest fix and latest position, each target's and member's latest state, and the emergency reports.
// Even of those it keeps a bounded number, the newest.
func (b *backlog) shrink() (skipped int) {
	seen, placed, states := set[deviceKey]{}, set[deviceKey]{}, set[[3]xmlschema.URI]{}
	emergencies := 0
	var kept []item
	for _, it := range slices.Backward(b.items) {
		keep := it.number <= b.inFlight
		if it.fix == nil {
			about := [...]xmlschema.URI{it.status.Target, it.change.Target, it.change.User}
			keep, states[about] = keep || !states[about], true
		} else {
			device, positioned := it.device(), it.fix.Report.Location.HasPosition()
			if !it.late {
				keep = keep || !seen[device] || positioned && !placed[device]
				seen[device], placed[device] = true, placed[device] || positioned
			}
			if !keep && it.live && it.fix.Report.Emergency && emergencies < maxBacklog {
				keep, emergencies = true, emergencies+1
			}
		}
		if keep {
			kept = append(kept, it)
		} else if it.fix != nil {
			skipped++
		}
	}
	slices.Reverse(kept)
	b.items, b.skipped, b.shrinkAt = kept, b.skipped+skipped, 2*len(kept)
	return skipped
}

// purge drops the sightings that may no longer be sent.
func (b *backlog) purge(allowed func(sighting) bool) {
	b.items = slices.DeleteFunc(b.items, func(it item) bool { return it.fix != nil && !allowed(it.sighting) })
}

// front returns the items for the next notification, in which each kind has its place. It drops the sightings that
// may no longer be sent.
func (b *backlog) front(allowed func(sighting) bool) []item {
	front := make([]item, 0, min(len(b.items), draftReports))
	reached, reports, taken := kindStatus, 0, 0
	for _, it := range b.items {
		if it.kind() < reached || len(front) == draftItems || reports == draftReports-b.overdraft {
			break
		}
		taken++
		if it.fix != nil {
			if !allowed(it.sighting) {
				continue
			}
			reports++
		}
		reached, front = it.kind(), append(front, it)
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
	if b.overdraft = max(b.overdraft-1, 0); upTo < b.inFlight {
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
	if b.items = b.items[n:]; len(b.items) == 0 {
		b.items, b.shrinkAt = nil, 0
	}
}

// leaves returns a test of whether the backlog ends on a sighting: it holds the position, and nothing of that device
// comes after the newest fix.
func (b *backlog) leaves() func(sighting) bool {
	queued, last := set[journal.Seq]{}, map[deviceKey]journal.Seq{}
	for _, it := range b.items {
		if it.fix != nil {
			queued[it.fix.Seq], last[it.device()] = true, it.newest().Seq
		}
	}
	return func(g sighting) bool { return queued[g.fix.Seq] && last[g.device()] == g.newest().Seq }
}

// forget drops what came with the records up to one, which another node has delivered.
func (b *backlog) forget(upTo journal.Seq) {
	if b.items = slices.DeleteFunc(b.items, func(it item) bool { return it.at <= upTo }); len(b.items) == 0 {
		*b = backlog{numbered: b.numbered}
	}
}

// owed returns what a restart must still deliver. It tells who is in anyway, but not who has left.
func (b *backlog) owed() (owed []journal.Owed) {
	for _, it := range b.items {
		if it.live && !it.abroad {
			owed = append(owed, journal.Owed{Seq: it.fix.Seq, Late: it.late})
		} else if it.change.Left {
			owed = append(owed, journal.Owed{Left: &journal.Departure{User: it.change.User, Target: it.change.Target}})
		}
	}
	return owed
}
