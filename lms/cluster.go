package lms

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/cluster"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// joinWait is how long Start waits for a node to be ready. That covers the lease of a run that was killed.
const joinWait = 10 * time.Second

// node is what a server has beyond one that runs alone.
type node struct {
	*cluster.Node
	seat journal.Seat // its own

	settled  atomic.Bool // see settle
	rivalled atomic.Bool
	current  chan func() // requests that have waited for the records before them

	staying context.Context // ends when the node gives up its seats
	leave   context.CancelFunc
	keepers sync.WaitGroup

	// The server's lock guards the rest.
	behind  map[sip.Identity]int                 // how many requests of each identity wait in current, or for their place there
	seated  bool                                 // it has held its own seat
	kept    map[journal.Seat]chan cluster.Holder // the seats that have a keeper, and who asks for each
	tenures map[journal.Seat]*tenure
	owing   set[*subscription]        // those whose backlog may hold something
	parcels map[journal.Seat][]parcel // that another node is to send
}

// openJournal decides between the two journals. The procedures do not know which they have.
func (s *Server) openJournal() error {
	replica, err := s.store.Replica()
	switch {
	case err != nil:
		return err
	case s.config.Cluster != nil:
		if replica.Partial {
			err = s.store.Clear(context.Background(), replica.Cluster)
		}
		if err != nil {
			return err
		}
		return s.connect()
	case replica.Partial:
		return fmt.Errorf("data folder %s: it holds only a part of a cluster's store", s.config.Data)
	case replica.Cluster != "":
		s.log.Warn().Msg("the store has left its cluster, and is now this server's own")
		if err := s.store.SetReplica(journal.Replica{}); err != nil {
			return err
		}
	}
	s.journal = journal.NewLocal(s.store, s.applyCommitted)
	return nil
}

func (s *Server) connect() error {
	link, err := cluster.Connect(cluster.Options{
		Settings: *s.config.Cluster, Identity: s.config.Identity, Retention: s.config.Retention, Store: s.store, Log: s.log,
		Apply: s.applyCommitted, Lost: s.loseSeats, Replace: s.replaceState,
	})
	if err != nil {
		return err
	}
	n := &node{
		Node: link, seat: link.Holder().Node(), current: make(chan func(), maxAwaitingRecords),
		kept: map[journal.Seat]chan cluster.Holder{}, tenures: map[journal.Seat]*tenure{},
		behind: map[sip.Identity]int{}, owing: set[*subscription]{}, parcels: map[journal.Seat][]parcel{},
	}
	n.staying, n.leave = context.WithCancel(context.Background())
	s.node, s.journal = n, link
	return nil
}

// joinCluster fails only for what waiting does not mend.
func (s *Server) joinCluster() error {
	n := s.node
	err := errors.Join(
		topicHandover.Serve(n.Node, s.takeOver), topicYield.Serve(n.Node, s.yield), topicErased.Serve(n.Node, s.hasErased),
	)
	if err != nil {
		return err
	}
	n.Start()
	s.locked(func() {
		s.spawn(s.serveCurrent)
		s.spawn(s.keepErasing)
		s.keepSeats()
	})
	for began, tick := time.Now(), time.Tick(10*time.Millisecond); time.Since(began) < joinWait && n.Connected(); <-tick {
		err := n.unready()
		if trouble, _ := errors.AsType[*cluster.Unavailable](err); err == nil {
			break
		} else if trouble != nil && trouble.Lasting {
			return fmt.Errorf("cluster: %w", trouble.Cause)
		}
	}
	return nil
}

var errUnsettled = &cluster.Unavailable{Cause: errors.New("the node is taking its seat")}

// unready says why a node takes no request. It is nil for a server that runs alone.
func (n *node) unready() error {
	switch {
	case n == nil:
		return nil
	case n.rivalled.Load():
		return &cluster.Unavailable{Cause: fmt.Errorf("another node runs under the name %s", n.seat), Lasting: true}
	case n.Ready() == nil && !n.settled.Load():
		return errUnsettled
	}
	return n.Ready()
}

// settle lets requests in once the node is known to the others, and no group has members from before a long outage.
func (s *Server) settle() {
	if n := s.node; !n.settled.Load() && n.seated && n.Ready() == nil && !s.hasStaleRoster() {
		n.settled.Store(true)
	}
}

// others returns the nodes that the cluster has ever had, but for this one. It needs the lock.
func (s *Server) others() (nodes []journal.Seat) {
	for seat := range s.seats {
		if seat != journal.CommonSeat && seat != s.node.seat {
			nodes = append(nodes, seat)
		}
	}
	return nodes
}

// replaceState takes the state from a store that fill has replaced. The rosters stay, for the sake of those who have
// pinned them.
func (s *Server) replaceState(fill func() error) error {
	s.maintenance.Lock()
	defer s.maintenance.Unlock()
	s.saving.Lock()
	defer s.saving.Unlock()
	failure := fill()

	s.mu.Lock()
	defer s.mu.Unlock()
	s.serving = false
	for _, sub := range s.subscriptions {
		s.removeSubscription(sub)
	}
	for key := range s.orders {
		s.removeOrder(key)
	}
	for _, t := range s.temporaries {
		t.stopTimer()
	}
	for _, r := range s.rosters {
		r.epoch, r.wanted = 0, set[journal.Seat]{}
		s.setResult(r, xmlschema.ResultPending)
		s.clearMembers(r)
	}
	old := s.state
	s.state = newState()
	s.rosters = old.rosters
	clear(s.merged)
	clear(s.node.owing)
	clear(s.node.parcels)

	err := s.recover()
	s.serving = true
	s.resumeTemporaries()
	s.tidyRosters()
	s.keepSeats()
	for st := range s.streams {
		st.restate(maps.Keys(old.users))
	}
	if s.web != nil {
		s.web.Trace.Forget() // it may show a user who has been erased meanwhile
	}
	return errors.Join(failure, err)
}
