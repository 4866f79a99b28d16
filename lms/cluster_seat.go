package lms

import (
	"cmp"
	"context"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// tenure is this node's spell in a seat.
type tenure struct {
	journal.Tenure
	until      time.Time // when its lease runs out
	timer      *time.Timer
	dispatched bool // parcels have come since it last said what is delivered
}

// holds reports whether this server does a seat's work. One that runs alone does all, once the replay is over.
func (s *Server) holds(seat journal.Seat) bool {
	return s.serving && (s.node == nil || s.node.tenures[seat] != nil)
}

// ownSeat is where what this server accepts belongs.
func (s *Server) ownSeat() journal.Seat {
	if s.node == nil {
		return journal.CommonSeat
	}
	return s.node.seat
}

// under marks a record that only a seat's holder may make. The caller holds the seat.
func (s *Server) under(seat journal.Seat) *journal.Tenure {
	if s.node == nil {
		return nil
	}
	return &s.node.tenures[seat].Tenure
}

// takeUp starts a seat's work from the state, which is the same after a restart as after another node's death.
func (s *Server) takeUp(seat journal.Seat) {
	if seat == journal.CommonSeat {
		s.resumeRosters()
	}
	s.resumeSubscriptions(seat)
	for _, o := range s.orders {
		if s.node == nil || o.Seat == seat {
			s.revokeOrder(o)
		}
	}
	if seat == journal.CommonSeat {
		for _, p := range s.directory.partners {
			s.startExporter(p)
		}
		s.configureAll()
	}
}

func (s *Server) applyClaimed(seat journal.Seat, holding journal.Holding) {
	s.seats[seat], s.unsaved.seats = holding, true
	if s.node == nil {
		return
	}
	s.endTenure(seat)
	s.forgetClaimed(seat, holding.Node)
	if s.serving {
		s.keepSeats()
	}
}

func (s *Server) beginTenure(begun journal.Tenure, until time.Time) {
	n, seat := s.node, begun.Seat
	n.tenures[seat] = &tenure{Tenure: begun, until: until, timer: time.AfterFunc(time.Until(until), func() {
		s.locked(func() { s.checkLease(seat) })
	})}
	s.log.Info().Str("seat", seatName(seat)).Msg("a seat is taken")
	if seat == n.seat {
		n.seated = true
		s.redeclare()
	}
	s.takeUp(seat)
	s.takeParcels(seat)
	s.settle()
}

// checkLease ends a tenure whose lease has run out.
func (s *Server) checkLease(seat journal.Seat) {
	if t := s.node.tenures[seat]; t != nil && !time.Now().Before(t.until) {
		s.endTenure(seat)
	}
}

// endTenure stops all that the seat sends, and keeps what its next holder will need.
func (s *Server) endTenure(seat journal.Seat) {
	t := s.node.tenures[seat]
	if t == nil {
		return
	}
	t.timer.Stop()
	delete(s.node.tenures, seat)
	s.log.Info().Str("seat", seatName(seat)).Msg("a seat is given up")
	for _, sub := range s.subscriptions {
		if sub.Seat == seat {
			s.standDown(sub)
		}
	}
	s.setParcelsAside(seat)
	if seat != journal.CommonSeat {
		return
	}
	for _, r := range s.rosters {
		r.stopUpstream()
	}
	for _, p := range s.directory.partners {
		p.stopExporter()
	}
	for key := range s.pushes.byDevice {
		s.abandonPush(key)
	}
}

// loseSeats ends every tenure, since its records may have been lost. The next begins from what the log holds.
func (s *Server) loseSeats() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.node.settled.Store(false)
	for seat := range s.node.tenures {
		s.endTenure(seat)
	}
}

func seatName(seat journal.Seat) string { return cmp.Or(string(seat), "(common)") }

// answerHeadStart lets another node's 200 reach a peer before what this node sends it in consequence. SIP allows either
// order, but not every client does.
const answerHeadStart = 25 * time.Millisecond

// afterAnswer runs work under the lock, a moment from now.
func (s *Server) afterAnswer(work func()) {
	time.AfterFunc(answerHeadStart, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.ctx.Err() == nil {
			work()
		}
	})
}

// followUp does, for a seat's holder, what a request would have done had it come to this node.
func (s *Server) followUp(r *journal.Record) {
	switch {
	case r.Subscribed != nil:
		change := r.Subscribed
		if sub := s.subscriptions[change.Dialog.ID()]; sub != nil && sub.ours() {
			s.afterAnswer(func() {
				if sub.stored() && sub.ours() {
					s.notifyState(sub, change.Refused, change.Terms != nil)
				}
			})
		}
	case !s.holds(journal.CommonSeat):
	case r.Registration != nil:
		s.afterAnswer(func() { s.configure(s.directory.find(r.Registration.User)) })
	case r.Logons != nil:
		s.afterAnswer(func() { s.configureAt(r.Logons.Identity, false) })
	case r.Configured != nil:
		s.configure(s.directory.find(r.Configured.User))
	}
}

// awaitHolder lets go of the lock until what another node does has shown in the state, or the context ends.
func (s *Server) awaitHolder(ctx context.Context, done func() bool) {
	for tick := time.Tick(20 * time.Millisecond); !done() && ctx.Err() == nil; s.mu.Lock() {
		s.mu.Unlock()
		select {
		case <-tick:
		case <-ctx.Done():
		}
	}
}
