package history

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func second(n int) time.Time { return time.Date(2024, 3, 1, 8, 0, n, 0, time.UTC) }

// newService returns a service with just what keeping coverage needs.
func newService() *Service {
	rt := core.New(core.SystemClock{}, zerolog.Nop())
	users := fixes.New(rt, time.Hour)
	return &Service{rt: rt, users: users, registry: registrar.NewRegistry(rt, nil, users, sip.Destination{}, nil)}
}

// The models here list each of a few consecutive nanoseconds, so that every edge is hit.
const ticks = 24

func tick(n int) time.Time { return second(0).Add(time.Duration(n)) }

func randomSpan(random *rand.Rand, longest int) (span journal.Span, from, to int) {
	from = random.IntN(ticks)
	to = min(from+random.IntN(longest), ticks-1)
	return journal.Span{From: tick(from), To: tick(to)}, from, to
}

func spanHolds(span journal.Span, n int) bool {
	return !tick(n).Before(span.From) && !tick(n).After(span.To)
}

func TestNewestGapAgainstAModel(t *testing.T) {
	t.Parallel()
	key := fixes.DeviceKey{User: "sip:ana@mc.example.org", Device: "#1"}
	events := [][]xmlschema.TriggerID{nil, {"a"}, {"b"}, {"b", "a"}}
	serving := [][]int{{0}, {0, 1, 3}, {0, 2, 3}, {0, 3}} // for each of events, those whose fetch answers it
	now := time.Now()
	ages := []time.Time{{}, now.Add(time.Hour), now.Add(-time.Hour)} // for good, still trusted, and lapsed
	for seed := range uint64(300) {
		random, s := rand.New(rand.NewPCG(seed, 1)), newService()
		var held [4][ticks]bool
		for range 12 {
			span, from, to := randomSpan(random, 6)
			kind, age := random.IntN(len(events)), random.IntN(len(ages))
			s.changeCoverage(key, now, func(c *journal.Coverage) {
				c.Pieces = withPiece(c.Pieces, journal.Piece{Span: span, Events: events[kind], AsOf: ages[age]})
			})
			for n := from; n <= to && age != 2; n++ {
				held[kind][n] = true
			}

			within, from, to := randomSpan(random, ticks)
			kind = random.IntN(len(events))
			covered := func(n int) bool { return slices.ContainsFunc(serving[kind], func(k int) bool { return held[k][n] }) }
			for to >= from && covered(to) {
				to--
			}
			lowest := to
			for lowest > from && !covered(lowest-1) {
				lowest--
			}
			gap, open := s.newestGap(key, within, events[kind])
			if open != (to >= from) || open && (!gap.From.Equal(tick(lowest)) || !gap.To.Equal(tick(to))) {
				t.Fatalf("seed %d: got %v, %v, want %d to %d", seed, gap, open, lowest, to)
			}
		}
	}
}

func TestPiecesJoinAndAreBounded(t *testing.T) {
	t.Parallel()
	var touching, apart []journal.Piece
	for n := range 2 * core.MaxPieces {
		touching = withPiece(touching, journal.Piece{Span: journal.Span{From: tick(n), To: tick(n)}})
		apart = withPiece(apart, journal.Piece{Span: journal.Span{From: tick(2 * n), To: tick(2 * n)}})
	}
	if len(touching) != 1 || len(apart) != core.MaxPieces {
		t.Errorf("got %d and %d pieces", len(touching), len(apart))
	}
}

func TestPollingThePresentDoesNotCrowdOutThePast(t *testing.T) {
	t.Parallel()
	s, key := newService(), fixes.DeviceKey{User: "sip:ana@mc.example.org", Device: "#1"}
	past := journal.Span{To: second(0)}
	s.ApplyFetched(&journal.Fetched{User: key.User, Device: key.Device, Pieces: []journal.Piece{{Span: past}}}, second(0))
	for n := range 2 * core.MaxPieces {
		present := journal.Piece{Span: journal.Span{From: tick(1), To: endOfTime}, AsOf: second(100 * n)}
		s.ApplyFetched(&journal.Fetched{User: key.User, Device: key.Device, Pieces: []journal.Piece{present}}, present.AsOf)
	}
	if gap, open := s.newestGap(key, past, nil); open {
		t.Errorf("%v is forgotten", gap)
	}
}

// TestAdvanceAgainstAModel demands that no piece holds a fix that has not come, that nothing is held for good which the
// device can still add to, and that an orderly device is credited with all that it has shown.
func TestAdvanceAgainstAModel(t *testing.T) {
	t.Parallel()
	const tolerance = 3
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 2))
		gap, from, to := randomSpan(random, ticks)
		began := random.IntN(2 * ticks)
		f := &fetch{gap: gap, began: tick(began), overtaken: random.IntN(5) == 0}
		var stored []int // newest first
		for n := to; n >= from; n-- {
			stored = append(stored, slices.Repeat([]int{n}, random.IntN(5)/2)...)
		}
		sending, unsent := slices.Clone(stored), []int(nil)
		if random.IntN(2) == 0 {
			f.request.Count = new(1 + random.IntN(6))
			sending, unsent = sending[:min(len(stored), *f.request.Count)], stored[min(len(stored), *f.request.Count):]
		}
		shown := from // the device has sent all from here on
		if f.request.Count != nil && len(sending) == *f.request.Count {
			shown = sending[len(sending)-1] + 1
		}
		fault := random.IntN(6)
		shuffled, lossy := fault == 0, fault == 1
		if shuffled {
			random.Shuffle(len(sending), func(i, j int) { sending[i], sending[j] = sending[j], sending[i] })
		}

		var pieces []journal.Piece
		f.answers = map[answering]*progress{}
		for seq, last := 1, false; !last; seq++ {
			n := min(len(sending), random.IntN(4))
			last = n == len(sending)
			message, batch := &xmlschema.HistoryReport{Sequence: seq, Last: last}, sending[:n]
			if sending = sending[n:]; lossy && !last && random.IntN(2) == 0 {
				unsent = slices.Concat(unsent, batch)
				continue
			}
			for _, n := range batch {
				message.Reports = append(message.Reports, &xmlschema.Report{Location: xmlschema.Location{Time: tick(n)}})
			}
			f.progressOf(answering{}, seq).advance(message)
			fetched := f.state(tolerance).fetched
			if fetched.Retract {
				pieces = nil
			}
			pieces = append(pieces, fetched.Pieces...)
			for _, p := range pieces {
				missing := slices.ContainsFunc(slices.Concat(sending, unsent), func(n int) bool { return spanHolds(p.Span, n) })
				growing := p.To.After(tick(began)) || to >= began-tolerance && (len(stored) == 0 || p.To.After(tick(stored[0])))
				if missing && (last || !shuffled) || p.From.Before(gap.From) || p.To.After(gap.To) ||
					p.AsOf.IsZero() && growing || !p.AsOf.IsZero() && f.overtaken {
					t.Fatalf("seed %d: %+v is wrong after message %d of %v", seed, p, seq, stored)
				}
			}
		}
		for n := shown; n <= to && !shuffled && !lossy && !f.overtaken; n++ {
			if !slices.ContainsFunc(pieces, func(p journal.Piece) bool { return spanHolds(p.Span, n) }) {
				t.Fatalf("seed %d: %d is not in %+v", seed, n, pieces)
			}
		}
	}
}
