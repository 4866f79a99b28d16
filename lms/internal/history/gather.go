package history

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/mcxloc/mcxloc/internal/history"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxFruitless is how often a device is asked for one and the same gap. More than once, because a status that it offers
// meanwhile opens the gap again.
const maxFruitless = 3

// gatherer compares what one requester wants with what the server holds, and has the user's devices asked for the rest
// (TS 23.280 10.9.3.9.2.2 steps 2 and 3). It is used from one goroutine.
type gatherer struct {
	svc    *Service
	user   *directory.Party
	label  xmlschema.Label
	events []xmlschema.TriggerID
	count  *int

	wake   chan struct{}
	joined core.Set[*fetch]
	asked  map[journal.DeviceID]attempts
	failed core.Set[journal.DeviceID]
	// partial is what only some of the devices behind a proxy have sent. It is not asked for again, and stays in doubt.
	partial map[journal.DeviceID][]journal.Piece
}

type attempts struct {
	gap   journal.Span
	times int
}

func (s *Service) newGatherer(user *directory.Party, label xmlschema.Label, request *xmlschema.HistoryRequest) *gatherer {
	return &gatherer{
		svc: s, user: user, label: label, events: request.Events, count: request.Count, wake: make(chan struct{}, 1),
		joined: core.Set[*fetch]{}, asked: map[journal.DeviceID]attempts{}, failed: core.Set[journal.DeviceID]{},
		partial: map[journal.DeviceID][]journal.Piece{},
	}
}

// lack is the newest gap in what one device has sent.
type lack struct {
	from registrar.Contact
	gap  journal.Span
}

// lacks returns the gaps of the devices that can be asked, and of those that have failed or are out of reach. It needs
// the lock.
func (g *gatherer) lacks(within journal.Span) (lacks, doubts []lack) {
	for f := range g.joined {
		for _, piece := range f.partial {
			g.partial[f.key.Device] = withPiece(g.partial[f.key.Device], piece)
		}
		if f.over {
			delete(g.joined, f)
			if f.failed && !f.overtaken { // a device that has come back since is worth asking again
				g.failed[f.key.Device] = true
			}
		}
	}
	note := func(list *[]lack, from registrar.Contact, further ...journal.Piece) {
		if gap, open := g.svc.newestGap(fixes.DeviceKey{User: g.user.ID(), Device: from.Device}, within, g.events, further...); open {
			*list = append(*list, lack{from, gap})
		}
	}
	contacts, absent := g.svc.sourcesOf(g.user, g.label)
	for _, to := range contacts {
		if !g.failed[to.Device] {
			note(&lacks, to, g.partial[to.Device]...)
		}
	}
	for _, device := range slices.AppendSeq(slices.AppendSeq(absent, maps.Keys(g.failed)), maps.Keys(g.partial)) {
		note(&doubts, registrar.Contact{Device: device})
	}
	return lacks, doubts
}

// newestGaps returns the newest stretch in which a device that can be asked may hold more, and the newest in which one
// that cannot be asked may. Each is nil if there is none.
func (g *gatherer) newestGaps(within journal.Span) (gap, doubt *journal.Span) {
	var lacks, doubts []lack
	g.svc.rt.Locked(func() { lacks, doubts = g.lacks(within) })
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
	g.svc.rt.Locked(func() {
		lacks, _ = g.lacks(within)
		for _, l := range lacks {
			g.join(l)
		}
	})
	if len(lacks) == 0 {
		return false
	}
	if len(g.joined) > 0 {
		core.AwaitClosed(ctx, g.wake)
	}
	return ctx.Err() == nil
}

// join waits for a device's running fetch, whoever started it, or starts one.
func (g *gatherer) join(l lack) {
	s, device := g.svc, l.from.Device
	f := s.fetches[fixes.DeviceKey{User: g.user.ID(), Device: device}]
	if f == nil {
		tried := g.asked[device]
		if !tried.gap.From.Equal(l.gap.From) || !tried.gap.To.Equal(l.gap.To) {
			tried = attempts{gap: l.gap}
		}
		tried.times++
		if tried.times > maxFruitless {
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
	f.waiters[g] = true
	g.joined[f] = true
}

// close leaves the running fetches. If it abandons them, those that nobody else waits for are stopped (10.9.3.9.4.3).
func (g *gatherer) close(abandon bool) {
	g.svc.rt.Locked(func() {
		for f := range g.joined {
			delete(f.waiters, g)
			if len(f.waiters) == 0 && abandon {
				f.stop()
			}
		}
	})
}

// unknownDevice stands for devices of which nothing can be said. It never has any coverage.
const unknownDevice journal.DeviceID = ""

// sourcesOf returns the ways to the devices that may hold a user's history, or that of one label, and the names of
// those that cannot be asked. It needs the lock.
func (s *Service) sourcesOf(p *directory.Party, label xmlschema.Label) (contacts []registrar.Contact, absent []journal.DeviceID) {
	u, contacts := s.users.Known(p.ID()), s.registry.ContactsOf(p)
	for _, device := range u.Devices() {
		if label != "" && device.ID != fixes.LabelledDevice(label) {
			continue
		}
		switch i := slices.IndexFunc(contacts, func(c registrar.Contact) bool { return leadsTo(c, &device) }); {
		case i < 0:
			absent = append(absent, contactName(&device))
		case label != "":
			contacts = contacts[i : i+1]
		}
	}
	if len(contacts) == 0 && (label == "" || len(absent) == 0) {
		absent = slices.AppendSeq(absent, maps.Keys(u.Coverage))
	}
	if len(contacts)+len(absent) == 0 {
		absent = append(absent, unknownDevice)
	}
	return contacts, absent
}

func leadsTo(c registrar.Contact, device *journal.Device) bool {
	return c.Device == fixes.AllDevices || c.Device == device.ID || c.Device == contactName(device) ||
		device.Source != (sip.Destination{}) && c.To.Reaches(device.Source)
}

// contactName is the name under which ContactsOf listed a device when it last reported.
func contactName(device *journal.Device) journal.DeviceID {
	if last, known := fixes.LatestOf(device); known && last.Newest().Binding != "" {
		return last.Newest().Binding
	}
	return device.ID
}
