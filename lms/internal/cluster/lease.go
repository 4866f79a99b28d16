package cluster

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

const (
	// leaseTime is how long others must see a lease unchanged before they take it. The holder counts from before its
	// renewal and stops earlier, so no two hold it at once, whatever their clocks say.
	leaseTime   = 4 * time.Second
	leaseMargin = 500 * time.Millisecond
	renewEvery  = time.Second
)

// Holder is one run of one node.
type Holder string

// Node returns the holder's name.
func (h Holder) Node() journal.Shard {
	name, _, _ := strings.Cut(string(h), " ")
	return journal.Shard(name)
}

// Holder returns this run of this node.
func (n *Node) Holder() Holder { return Holder(n.options.Node + " " + n.process) }

// Lease is the right to a shard: a key whose value is the holder, and which changes only by compare-and-set. It is used
// from one goroutine.
type Lease struct {
	node *Node
	key  string

	holder   Holder
	revision uint64
	since    time.Time // when that revision was first seen
	renewed  time.Time // zero unless it is ours

	rivalRenewals int
}

// Lease returns that of a shard.
func (n *Node) Lease(shard journal.Shard) *Lease {
	if shard == journal.CommonShard {
		return &Lease{node: n, key: "common"}
	}
	return &Lease{node: n, key: "node." + string(shard)}
}

// Holder returns who had the lease when it was last read.
func (l *Lease) Holder() Holder { return l.holder }

// Rivalled reports whether another run under this node's name keeps renewing the lease. One renewal says nothing, since
// the first reading may have been stale.
func (l *Lease) Rivalled() bool { return l.rivalRenewals > 1 && l.renewed.IsZero() }

// Until returns the time up to which the lease is surely this node's.
func (l *Lease) Until() time.Time {
	if l.renewed.IsZero() {
		return time.Time{}
	}
	return l.renewed.Add(leaseTime - leaseMargin)
}

// Keep renews the lease if it is ours, and takes it if it is free or has lapsed.
func (l *Lease) Keep(ctx context.Context) {
	if !l.renewed.IsZero() && time.Since(l.renewed) < renewEvery {
		return
	}
	// It is read during an election too, so that one which has lapsed meanwhile can be taken at once.
	if l.node.joined.Load() == nil || l.read(ctx) != nil || l.node.Ready() != nil {
		return
	}
	if me := l.node.Holder(); l.holder == me || l.holder == "" || time.Since(l.since) > leaseTime {
		if sent := time.Now(); l.write(ctx, me) == nil {
			l.renewed = sent
		}
	}
}

// Pass gives up a lease that is ours: to another run of a node or, with "", to whoever comes first.
func (l *Lease) Pass(ctx context.Context, to Holder) {
	if l.renewed = (time.Time{}); l.holder == l.node.Holder() && l.read(ctx) == nil && l.holder == l.node.Holder() {
		_ = l.write(ctx, to) // it lapses otherwise
	}
}

func (l *Lease) read(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, attemptEvery)
	defer cancel()
	entry, err := l.node.joined.Load().leases.Get(ctx, l.key)
	switch {
	case errors.Is(err, jetstream.ErrKeyNotFound):
		l.holder, l.revision = "", 0
	case err != nil:
		return err
	case entry.Revision() > l.revision: // a replica that lags gives an older one
		holder, me := Holder(entry.Value()), l.node.Holder()
		if holder == l.holder && holder != me && holder.Node() == me.Node() {
			l.rivalRenewals++
		}
		l.holder = holder
		l.revision = entry.Revision()
		l.since = time.Now()
		if holder != me {
			l.renewed = time.Time{}
		}
	}
	return nil
}

func (l *Lease) write(ctx context.Context, holder Holder) error {
	ctx, cancel := context.WithTimeout(ctx, attemptEvery)
	defer cancel()
	revision, err := l.node.joined.Load().leases.Update(ctx, l.key, []byte(holder), l.revision)
	if err == nil {
		l.holder = holder
		l.revision = revision
		l.since = time.Now()
	}
	return err
}
