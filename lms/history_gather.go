package lms

import (
	"context"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxFruitless is how often a device is asked for one and the same gap. More than once, because a status that it offers
// meanwhile opens the gap again.
const maxFruitless = 3

// gatherer compares what one requester wants with what the server holds, and has the user's devices asked for the rest
// (TS 23.280 10.9.3.9.2.2 steps 2 and 3). It is used from one goroutine.
type gatherer struct {
	server *Server
	user   *party
	events []xmlschema.TriggerID
	count  *int

	wake   chan struct{}
	joined set[*fetch]
	asked  map[journal.DeviceID]attempts
	failed set[journal.DeviceID]
}

type attempts struct {
	gap   journal.Span
	times int
}

func (s *Server) newGatherer(user *party, request *xmlschema.HistoryRequest) *gatherer {
	return &gatherer{
		server: s, user: user, events: request.Events, count: request.Count, wake: make(chan struct{}, 1),
		joined: set[*fetch]{}, asked: map[journal.DeviceID]attempts{}, failed: set[journal.DeviceID]{},
	}
}

// lack is the newest gap in what one device has sent.
type lack struct {
	from contact
	gap  journal.Span
}

// lacks leaves out the devices that have failed. It needs the lock.
func (g *gatherer) lacks(within journal.Span) (lacks []lack) {
	for f := range g.joined {
		if f.over {
			delete(g.joined, f)
			if f.failed {
				g.failed[f.key.device] = true
			}
		}
	}
	for _, to := range g.server.contactsOf(g.user) {
		if gap, open := g.server.newestGap(deviceKey{g.user.id(), to.device}, within, g.events); open && !g.failed[to.device] {
			lacks = append(lacks, lack{to, gap})
		}
	}
	return lacks
}

// newestGap returns the newest stretch in which some device that can be asked may hold more.
func (g *gatherer) newestGap(within journal.Span) (gap journal.Span, open bool) {
	var lacks []lack
	g.server.locked(func() { lacks = g.lacks(within) })
	if len(lacks) == 0 {
		return journal.Span{}, false
	}
	return slices.MaxFunc(lacks, func(a, b lack) int { return a.gap.To.Compare(b.gap.To) }).gap, true
}

// fill has every device with a gap asked, and waits for news from one. It returns false when there is no gap left, or
// the context has ended.
func (g *gatherer) fill(ctx context.Context, within journal.Span) bool {
	var lacks []lack
	g.server.locked(func() {
		lacks = g.lacks(within)
		for _, l := range lacks {
			g.join(l)
		}
	})
	if len(lacks) == 0 {
		return false
	}
	if len(g.joined) > 0 {
		awaitClosed(ctx, g.wake)
	}
	return ctx.Err() == nil
}

// join waits for a device's running fetch, whoever started it, or starts one.
func (g *gatherer) join(l lack) {
	s, device := g.server, l.from.device
	f := s.histories.fetches[deviceKey{g.user.id(), device}]
	if f == nil {
		tried := g.asked[device]
		if !tried.gap.From.Equal(l.gap.From) || !tried.gap.To.Equal(l.gap.To) {
			tried = attempts{gap: l.gap}
		}
		if tried.times++; tried.times > maxFruitless {
			g.failed[device] = true
			return
		}
		g.asked[device] = tried
		f = s.startFetch(l.from, l.gap, g.events, g.count)
	}
	f.waiters[g], g.joined[f] = true, true
}

// complete reports whether the server holds all that the user's devices have stored of a span. A user with no device in
// reach is judged by the devices that have sent history before; with none of those, nothing is known.
func (g *gatherer) complete(span journal.Span) bool {
	s, id := g.server, g.user.id()
	s.mu.Lock()
	defer s.mu.Unlock()
	if span.From.After(span.To) {
		return true
	}
	devices := slices.Collect(maps.Keys(g.failed))
	if len(s.contactsOf(g.user)) == 0 {
		if devices = slices.Collect(maps.Keys(s.known(id).Coverage)); len(devices) == 0 {
			return false
		}
	}
	return !slices.ContainsFunc(devices, func(device journal.DeviceID) bool {
		_, open := s.newestGap(deviceKey{id, device}, span, g.events)
		return open
	})
}

// close leaves the running fetches. If it abandons them, those that nobody else waits for are stopped (10.9.3.9.4.3).
func (g *gatherer) close(abandon bool) {
	g.server.locked(func() {
		for f := range g.joined {
			if delete(f.waiters, g); len(f.waiters) == 0 && abandon {
				f.stop()
			}
		}
	})
}
