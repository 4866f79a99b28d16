package lms

import (
	"context"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/cluster"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

const (
	keepEvery  = 200 * time.Millisecond
	askTimeout = 2 * time.Second
)

// topicYield has whoever holds a node's own seat give it back.
const topicYield cluster.Topic[cluster.Holder, bool] = "yield"

// keeper tends one seat on behalf of this node: it takes the lease when it can, and gives it up when it should.
type keeper struct {
	*Server
	seat  journal.Seat
	lease *cluster.Lease
}

// keepSeats starts a keeper for each seat that has none.
func (s *Server) keepSeats() {
	n := s.node
	for _, seat := range append(s.others(), n.seat, journal.CommonSeat) {
		if n.kept[seat] == nil && n.staying.Err() == nil {
			claimants := make(chan cluster.Holder, 1)
			n.kept[seat] = claimants
			n.keepers.Go(func() { keeper{s, seat, n.Lease(seat)}.run(claimants) })
		}
	}
}

// leaveSeats hands the seats to the other nodes, and takes none again.
func (s *Server) leaveSeats() {
	if n := s.node; n != nil {
		s.locked(n.leave)
		n.keepers.Wait()
	}
}

func (k keeper) run(claimants <-chan cluster.Holder) {
	for tick := time.Tick(keepEvery); ; {
		select {
		case <-tick:
			k.tend()
		case claimant := <-claimants:
			k.pass(claimant)
		case <-k.node.staying.Done():
			k.pass("")
			return
		}
	}
}

// isAble reports whether the node may have the seat. Members from before a long outage must go before anything is sent,
// and it is the common seat that drops them. A node that has never had its own seat may be a second run of one name.
func (k keeper) isAble() bool {
	n := k.node
	return k.seat == journal.CommonSeat || (n.seated || k.seat == n.seat) && (n.settled.Load() || n.Ready() != nil || !k.hasStaleRoster())
}

func (k keeper) tend() {
	n := k.node
	var able bool
	if k.locked(func() { k.settle(); able = k.isAble() }); !able {
		return
	}
	k.lease.Keep(k.ctx)
	until, holder := k.lease.Until(), k.lease.Holder()
	if k.seat == n.seat {
		n.rivalled.Store(k.lease.Rivalled())
		if holder != "" && holder.Node() != n.seat && n.Ready() == nil {
			ctx, cancel := context.WithTimeout(n.staying, askTimeout)
			_, _ = topicYield.Ask(ctx, n.Node, holder.Node(), n.Holder()) // the next turn shows what has come of it
			cancel()
		}
	}

	var claim *journal.Record
	k.locked(func() {
		if t := n.tenures[k.seat]; t != nil {
			t.until = until
			t.timer.Reset(time.Until(until))
			k.noteDelivered(t)
		} else if k.settle(); time.Now().Before(until) && k.isAble() {
			// The claim is void if another has come in between, so the log alone says who holds the seat.
			claim = &journal.Record{Claimed: &journal.Claimed{Node: n.seat}, Under: &journal.Tenure{Seat: k.seat, Term: k.seats[k.seat].Term}}
		}
	})
	if claim == nil {
		return
	}
	done := make(chan struct{})
	if k.append(func(failure error) {
		if close(done); failure == nil && k.seats[k.seat].Term == claim.Seq && time.Now().Before(until) {
			k.beginTenure(journal.Tenure{Seat: k.seat, Term: claim.Seq}, until)
		}
	}, claim) == nil {
		<-done
	}
}

// pass says what has been delivered, so that the next holder repeats little, and then lets the lease go.
func (k keeper) pass(to cluster.Holder) {
	held := false
	k.locked(func() {
		if t := k.node.tenures[k.seat]; t != nil {
			held = true
			k.noteDelivered(t)
			k.endTenure(k.seat)
		}
	})
	if held {
		_ = k.await() // without it, more is repeated
	}
	if k.node.Ready() == nil {
		k.lease.Pass(k.ctx, to)
	}
}

func (s *Server) yield(_ context.Context, to cluster.Holder) (heard bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	select {
	case s.node.kept[to.Node()] <- to:
		return true
	default:
		return false
	}
}
