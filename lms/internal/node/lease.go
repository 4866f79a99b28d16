package node

import (
	"context"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/cluster"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

const (
	renewEvery = 200 * time.Millisecond
	askTimeout = 2 * time.Second
)

// topicYield has whoever holds a node's own shard give it back.
const topicYield cluster.Topic[cluster.Holder, bool] = "yield"

// leaseHolder tends one shard on behalf of this node: it takes the lease when it can, and gives it up when it should.
type leaseHolder struct {
	*Node
	shard journal.Shard
	lease *cluster.Lease
}

// keepLeases starts a leaseHolder for each shard that has none.
func (s *Node) keepLeases() {
	for _, shard := range append(s.others(), s.shard, journal.CommonShard) {
		if s.kept[shard] == nil && s.staying.Err() == nil {
			claimants := make(chan cluster.Holder, 1)
			s.kept[shard] = claimants
			s.leaseHolders.Go(func() { leaseHolder{s, shard, s.link.Lease(shard)}.run(claimants) })
		}
	}
}

// Leave hands the shards to the other nodes, and takes none again.
func (s *Node) Leave() {
	s.rt.Locked(s.leave)
	s.leaseHolders.Wait()
}

func (k leaseHolder) run(claimants <-chan cluster.Holder) {
	for tick := time.Tick(renewEvery); ; {
		select {
		case <-tick:
			k.tend()
		case claimant := <-claimants:
			k.pass(claimant)
		case <-k.staying.Done():
			k.pass("")
			return
		}
	}
}

// isAble reports whether the node may have the shard. Members from before a long outage must go before anything is sent,
// and it is the common shard that drops them. A node that has never had its own shard may be a second run of one name.
func (k leaseHolder) isAble() bool {
	return k.shard == journal.CommonShard ||
		(k.owning || k.shard == k.OwnShard()) && (k.settled.Load() || k.link.Ready() != nil || !k.groups.HasStale())
}

func (k leaseHolder) tend() {
	var able bool
	k.rt.Locked(func() {
		k.settle()
		able = k.isAble()
	})
	if !able {
		return
	}
	k.lease.Keep(k.rt.Context())
	until, holder := k.lease.Until(), k.lease.Holder()
	if k.shard == k.OwnShard() {
		k.rivalled.Store(k.lease.Rivalled())
		if holder != "" && holder.Node() != k.OwnShard() && k.link.Ready() == nil {
			ctx, cancel := context.WithTimeout(k.staying, askTimeout)
			_, _ = topicYield.Ask(ctx, k.link, holder.Node(), k.link.Holder()) // the next turn shows what has come of it
			cancel()
		}
	}

	var claim *journal.Record
	k.rt.Locked(func() {
		if t := k.ownerships[k.shard]; t != nil {
			t.until = until
			t.timer.Reset(time.Until(until))
			k.noteDelivered(t)
			return
		}
		k.settle()
		if time.Now().Before(until) && k.isAble() {
			// The claim is void if another has come in between, so the log alone says who holds the shard.
			last := journal.Ownership{Shard: k.shard, Term: k.claims.byShard[k.shard].Term}
			claim = &journal.Record{Claimed: &journal.Claimed{Node: k.OwnShard()}, Under: &last}
		}
	})
	if claim == nil {
		return
	}
	done := make(chan struct{})
	err := k.rt.Append(func(failure error) {
		close(done)
		if failure == nil && k.claims.byShard[k.shard].Term == claim.Seq && time.Now().Before(until) {
			k.begin(journal.Ownership{Shard: k.shard, Term: claim.Seq}, until)
		}
	}, claim)
	if err == nil {
		<-done
	}
}

// pass says what has been delivered, so that the next owner repeats little, and then lets the lease go.
func (k leaseHolder) pass(to cluster.Holder) {
	held := false
	k.rt.Locked(func() {
		if t := k.ownerships[k.shard]; t != nil {
			held = true
			k.noteDelivered(t)
			k.end(k.shard)
		}
	})
	if held {
		_ = k.rt.Await() // without it, more is repeated
	}
	if k.link.Ready() == nil {
		k.lease.Pass(k.rt.Context(), to)
	}
}

func (s *Node) yield(_ context.Context, to cluster.Holder) (heard bool) {
	s.rt.Lock()
	defer s.rt.Unlock()
	return core.Offer(s.kept[to.Node()], to)
}
