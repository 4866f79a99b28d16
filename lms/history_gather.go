package lms

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/mcxloc/mcxloc/internal/history"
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
	label  xmlschema.Label
	events []xmlschema.TriggerID
	count  *int

	wake   chan struct{}
	joined set[*fetch]
	asked  map[journal.DeviceID]attempts
	failed set[journal.DeviceID]
	// partial is what only some of the devices behind a proxy have sent. It is not asked for again, and stays in doubt.
	partial map[journal.DeviceID][]journal.Piece
}

type attempts struct {
	gap   journal.Span
	times int
}

func (s *Server) newGatherer(user *party, label xmlschema.Label, request *xmlschema.HistoryRequest) *gatherer {
	return &gatherer{
		server: s, user: user, label: label, events: request.Events, count: request.Count, wake: make(chan struct{}, 1),
		joined: set[*fetch]{}, asked: map[journal.DeviceID]attempts{}, failed: set[journal.DeviceID]{},
		partial: map[journal.DeviceID][]journal.Piece{},
	}
}

// lack is the newest gap in what one device has sent.
type lack struct {
	from contact
	gap  journal.Span
}

// lacks returns the gaps of the devices that can be asked, and of those that have failed or are out of reach. It needs
// the lock.
func (g *gatherer) lacks(within journal.Span) (lacks, doubts []lack) {
	for f := range g.joined {
		for _, piece := range f.partial {
			g.partial[f.key.device] = withPiece(g.partial[f.key.device], piece)
		}
		if f.over {
			delete(g.joined, f)
			if f.failed && !f.overtaken { // a device that has come back since is worth asking again
				g.failed[f.key.device] = true
			}
		}
	}
	note := func(list *[]lack, from contact, further ...journal.Piece) {
		if gap, open := g.server.newestGap(deviceKey{g.user.id(), from.device}, within, g.events, further...); open {
			*list = append(*list, lack{from, gap})
		}
	}
	contacts, absent := g.server.sourcesOf(g.user, g.label)
	for _, to := range contacts {
		if !g.failed[to.device] {
			note(&lacks, to, g.partial[to.device]...)
		}
	}
	for _, device := range slices.AppendSeq(slices.AppendSeq(absent, maps.Keys(g.failed)), maps.Keys(g.partial)) {
		note(&doubts, contact{device: device})
	}
	return lacks, doubts
}

// newestGaps returns the newest stretch in which a device that can be asked may hold more, and the newest in which one
// that cannot be asked may. Each is nil if there is none.
func (g *gatherer) newestGaps(within journal.Span) (gap, doubt *journal.Span) {
	var lacks, doubts []lack
	g.server.locked(func() { lacks, doubts = g.lacks(within) })
	return newestOf(lacks), newestOf(doubts)
}

func newestOf(lacks []lack) *journal.Span {
	if len(lacks) == 0 {
		return nil
	}
	return new(slices.MaxFunc(lacks, func(a, b lack) int { return a.gap.To.Compare(b.gap.To) }).gap)
}

// fill has every device with a gap asked, and waits for news from one. It returns false when there is no gap left, or
// the context has ended.
func (g *gatherer) fill(ctx context.Context, within journal.Span) bool {
	var lacks []lack
	g.server.locked(func() {
		lacks, _ = g.lacks(within)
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
		count := g.count
		if count != nil { // fixes of the gap's last instant that are of no use may have filled it
			count = new(min(*count, math.MaxInt32-maxFruitless*history.Batch) + (tried.times-1)*history.Batch)
		}
		f = s.startFetch(l.from, l.gap, g.events, count)
	}
	f.waiters[g], g.joined[f] = true, true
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
