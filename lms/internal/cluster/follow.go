package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

const (
	maxArrivals = 1024
	fetchWindow = 32
)

// arrival is a message that a quorum has.
type arrival struct {
	position uint64
	data     []byte
}

// hearStored takes what the stream passes on as it stores it. A node reads so, and fetches what it has missed, because
// a consumer that is lost with its NATS server could be made anew only after a second election.
func (n *Node) hearStored(m *nats.Msg) {
	if position, err := strconv.ParseUint(m.Header.Get(jetstream.SequenceHeader), 10, 64); err == nil {
		n.arrive(arrival{position, m.Data})
	}
}

func (n *Node) arrive(a arrival) {
	select {
	case n.arrivals <- a:
	default: // a later one will show the gap
	}
}

// follow applies each message of the stream once, and in order.
func (n *Node) follow(c *charter, partial bool) {
	err := n.seen.load(n.options.Store)
	if partial && err == nil {
		err = n.copyStore(c, 0)
	}
	for trimmer := n.newTrimmer(c); err == nil; {
		select {
		case a := <-n.arrivals:
			if err = n.catchUp(c, a.position-1); err == nil && a.position == n.Position()+1 {
				err = n.take(c, a)
			}
		case <-trimmer.tick:
			err = trimmer.mark()
		case <-n.ctx.Done():
			return
		}
	}
	n.fail(lasting(err))
}

// catchUp goes on until the node has applied a position. It fails only for good.
func (n *Node) catchUp(c *charter, to uint64) error {
	for n.Position() < to {
		fetched := n.fetch(c, n.Position()+1, min(to-n.Position(), fetchWindow))
		for _, a := range fetched {
			if err := n.take(c, a); err != nil {
				return err
			}
		}
		if len(fetched) > 0 {
			continue
		}
		if first := n.firstPosition(c); first > n.Position()+1 {
			if err := n.copyStore(c, first-1); err != nil {
				return err
			}
		} else if !n.pause(retryEvery / 10) { // the replica that answered may lag
			return journal.ErrClosed
		}
	}
	return nil
}

// fetch returns those of some messages that it can get without a gap.
func (n *Node) fetch(c *charter, from, count uint64) []arrival {
	ctx, cancel := context.WithTimeout(n.ctx, attemptEvery)
	defer cancel()
	fetched := make([]arrival, count)
	var all sync.WaitGroup
	for i := range count {
		all.Go(func() {
			if m, err := c.stream.GetMsg(ctx, from+i); err == nil && m.Subject == n.subject(c.id, "journal") {
				fetched[i] = arrival{m.Sequence, m.Data}
			}
		})
	}
	all.Wait()
	if gap := slices.IndexFunc(fetched, func(a arrival) bool { return a.position == 0 }); gap >= 0 {
		return fetched[:gap]
	}
	return fetched
}

// firstPosition returns the oldest message that the stream holds, or 0 if that cannot be told.
func (n *Node) firstPosition(c *charter) uint64 {
	ctx, cancel := context.WithTimeout(n.ctx, attemptEvery)
	defer cancel()
	stream, err := n.js.Stream(ctx, n.options.Name)
	if err != nil || stream.CachedInfo().Config.Metadata[keyCluster] != c.id {
		return 0
	}
	return stream.CachedInfo().State.FirstSeq
}

// take stores and applies the next message. The node's own needs no decoding, and has requests that wait for it.
func (n *Node) take(c *charter, a arrival) error {
	data, err := unpacked(a.data)
	if err == nil && len(data) < idLength {
		err = errors.New("it is too short")
	}
	var entries []journal.Entry
	if own := n.awaited.Load(); err == nil && own != nil && own.id == string(data[:idLength]) && n.awaited.CompareAndSwap(own, nil) {
		defer close(own.applied)
		entries = own.entries
	} else if err == nil {
		entries = []journal.Entry{{}}
		entries[0].Records, err = journal.DecodeRecords(data[idLength:])
		for _, record := range entries[0].Records {
			record.Foreign = true
		}
	}
	if err != nil {
		return fmt.Errorf("message %d of the stream cannot be read: %w", a.position, err)
	}

	index := 0
	for record := range journal.RecordsOf(entries) {
		record.Number(c.seqOf(a.position, index))
		index++
	}
	for i := range entries {
		entries[i].Records = n.seen.sift(entries[i].Records)
	}
	err = n.options.Store.Replicate(journal.Replica{Cluster: c.id, Position: a.position}, entries)
	if err == nil {
		n.position.Store(a.position)
	}
	n.options.Apply(entries, err)
	return err
}
