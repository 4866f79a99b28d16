package cluster

import (
	"context"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// marksKept is in how many steps the stream is trimmed over the time that it keeps.
const marksKept = 10

// trimmer takes from the stream what this node has had on disk for long enough. NATS's own max_age would also take
// what no node has synced, if all were down for that long.
type trimmer struct {
	node    *Node
	charter *charter
	tick    <-chan time.Time
	synced  []uint64 // the position at each tick
}

func (n *Node) newTrimmer(c *charter) *trimmer {
	keep := min(n.options.Keep, n.options.Retention)
	return &trimmer{node: n, charter: c, tick: time.Tick(max(keep/marksKept, retryEvery))}
}

// mark runs on the follower's goroutine.
func (t *trimmer) mark() error {
	n := t.node
	if err := n.options.Store.SetReplica(journal.Replica{Cluster: t.charter.id, Position: n.Position()}); err != nil {
		return err
	}
	t.synced = append(t.synced, n.Position())
	if len(t.synced) <= marksKept {
		return nil
	}
	position := t.synced[0]
	t.synced = t.synced[1:]
	if n.Ready() == nil {
		n.workers.Go(func() { _ = n.purge(position) }) // the next one makes up for a failure
	}
	return nil
}

// Purge takes a record's message, and all before it, from the stream. The node's store must have been synced since.
func (n *Node) Purge(seq journal.Seq) error { return n.purge(n.joined.Load().positionOf(seq) + 1) }

func (n *Node) purge(before uint64) error {
	if before <= 1 { // to NATS, 0 means everything
		return nil
	}
	ctx, cancel := context.WithTimeout(n.ctx, 10*time.Second)
	defer cancel()
	return n.joined.Load().stream.Purge(ctx, jetstream.WithPurgeSequence(before))
}
