package node

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/cluster"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
)

// joinWait is how long Join waits for a node to be ready. That covers the lease of a run that was killed.
const joinWait = 10 * time.Second

// Node is the Cluster of a server that has others beside it.
type Node struct {
	rt     *core.Runtime
	link   *cluster.Node
	store  *journal.Store
	claims *Claims
	groups Memberships
	host   Host
	shard  journal.Shard // its own

	settled  atomic.Bool // see settle
	rivalled atomic.Bool
	current  chan func() // requests that have waited for the records before them

	staying      context.Context // ends when the node gives up its shards
	leave        context.CancelFunc
	leaseHolders sync.WaitGroup

	// The lock guards the rest.
	behind      map[sip.Identity]int                  // how many requests of each identity wait in current, or for their place there
	handingOver int                                   // requests that it is offering to the others
	owning      bool                                  // it has owned its own shard
	kept        map[journal.Shard]chan cluster.Holder // the shards that have a leaseHolder, and who asks for each
	ownerships  map[journal.Shard]*ownership
}

var errUnsettled = &cluster.Unavailable{Cause: errors.New("the node is taking its seat")}

// Join fails only for what waiting does not mend.
func (s *Node) Join() error {
	err := errors.Join(
		topicHandover.Serve(s.link, s.takeOver), topicYield.Serve(s.link, s.yield), topicErased.Serve(s.link, s.hasErased),
	)
	if err != nil {
		return err
	}
	s.link.Start()
	s.rt.Locked(func() {
		s.rt.Spawn(s.serveCurrent)
		s.rt.Spawn(s.keepErasing)
		s.keepLeases()
	})
	for began, tick := time.Now(), time.Tick(10*time.Millisecond); time.Since(began) < joinWait && s.link.Connected(); <-tick {
		err := s.Unready()
		if trouble, _ := errors.AsType[*cluster.Unavailable](err); err == nil {
			break
		} else if trouble != nil && trouble.Lasting {
			return fmt.Errorf("cluster: %w", trouble.Cause)
		}
	}
	return nil
}

// Unready says why a node takes no request.
func (s *Node) Unready() error {
	switch trouble := s.link.Ready(); {
	case s.rivalled.Load():
		return &cluster.Unavailable{Cause: fmt.Errorf("another node runs under the name %s", s.shard), Lasting: true}
	case trouble != nil:
		return trouble
	case !s.settled.Load():
		return errUnsettled
	}
	return nil
}

// settle lets requests in once the node is known to the others, and no group has members from before a long outage.
func (s *Node) settle() {
	if !s.settled.Load() && s.owning && s.link.Ready() == nil && !s.groups.HasStale() {
		s.settled.Store(true)
	}
}

// others returns the nodes that the cluster has ever had, but for this one. It needs the lock.
func (s *Node) others() (nodes []journal.Shard) {
	for shard := range s.claims.byShard {
		if shard != journal.CommonShard && shard != s.shard {
			nodes = append(nodes, shard)
		}
	}
	return nodes
}

// Host is the server as its node sees it.
type Host interface {
	// TakeUp starts a shard's work from the state, and StandDown stops it. Both are called under the lock.
	TakeUp(shard journal.Shard)
	StandDown(shard journal.Shard)
	// Delivered says, under the lock, what a shard has sent. It is nil if nothing has been owed since the last time.
	Delivered(shard journal.Shard) *journal.Delivered
	// Takes serves a request that another node has packed, if this one awaits it.
	Takes(packed []byte, sender sip.Identity, answer func(sip.Refusal)) bool
	// Replace takes the state from a store that fill has replaced.
	Replace(fill func() error) error
	// ErasePending carries out the erasures that have been applied, and RoomToErase says why it cannot.
	ErasePending() error
	RoomToErase() error
}

// Connect returns a node that has yet to join, and its journal. It sets the options Lost and Replace.
func Connect(rt *core.Runtime, options cluster.Options, claims *Claims, groups Memberships, host Host) (*Node, journal.Journal, error) {
	s := &Node{
		rt: rt, store: options.Store, claims: claims, groups: groups, host: host, current: make(chan func(), maxAwaitingRecords),
		behind: map[sip.Identity]int{}, kept: map[journal.Shard]chan cluster.Holder{}, ownerships: map[journal.Shard]*ownership{},
	}
	options.Lost = s.loseShards
	options.Replace = func(fill func() error) error {
		defer rt.Locked(s.keepLeases)
		return host.Replace(fill)
	}
	link, err := cluster.Connect(options)
	if err != nil {
		return nil, nil, err
	}
	s.link, s.shard = link, link.Holder().Node()
	s.staying, s.leave = context.WithCancel(context.Background())
	return s, link, nil
}

// Following reports whether the records of other nodes are arriving.
func (s *Node) Following() bool { return s.link.Ready() == nil }

// Metrics says how far the node has got.
func (s *Node) Metrics() *web.ClusterMetrics {
	return &web.ClusterMetrics{Position: s.link.Position(), Shards: len(s.ownerships)}
}

// Memberships are the groups and aliases, which the common shard's owner follows for all nodes.
type Memberships interface {
	ForgetClaimed(shard, by journal.Shard)
	HasStale() bool
	Redeclare()
}
