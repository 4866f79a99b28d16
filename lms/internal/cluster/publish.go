package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

const (
	// commitTimeout is how long a quorum may take, and applyTimeout how long this node may then take.
	commitTimeout = 2 * time.Second
	applyTimeout  = 4 * time.Second
	attemptEvery  = 500 * time.Millisecond
)

// ErrTooLarge is the failure of an entry that fits no message.
var ErrTooLarge = errors.New("the change is too large for one NATS message")

var (
	errNoQuorum = errors.New("NATS has no quorum, or is out of reach")
	errBehind   = errors.New("the node is catching up")
)

// batch is the entries of one message.
type batch struct {
	entries []journal.Entry
	records []byte
	count   int

	id      string
	applied chan struct{}
}

// commit sends a group in as many messages as it needs.
func (n *Node) commit(group []journal.Entry) {
	b, batchSize := &batch{}, int(n.conn.MaxPayload()/4) // what is added last may be as large again
	for _, entry := range group {
		if b.count+len(entry.Records) > maxRecords || len(b.records) > batchSize {
			n.send(b)
			b = &batch{}
		}
		records, err := journal.AppendRecords(b.records, entry.Records)
		switch {
		case err != nil:
			n.options.Apply([]journal.Entry{entry}, err)
		case len(entry.Records) > maxRecords:
			n.options.Apply([]journal.Entry{entry}, ErrTooLarge)
		case len(records)-len(b.records) > batchSize: // it goes alone, since it may be too large
			n.send(b)
			n.send(&batch{entries: []journal.Entry{entry}, records: records[len(b.records):]})
			b = &batch{}
		default:
			b.entries = append(b.entries, entry)
			b.records = records
			b.count += len(entry.Records)
		}
	}
	n.send(b)
}

// send sees that the entries are applied, or that they fail.
func (n *Node) send(b *batch) {
	if len(b.entries) == 0 {
		return
	}
	err := n.Ready()
	if err == nil {
		began := time.Now()
		n.publishing.Lock()
		if err = n.Ready(); err == nil {
			if err = n.publish(b); err != nil && !errors.Is(err, ErrTooLarge) {
				n.fail(err)
				err = cmp.Or(n.Ready(), err)
			}
		}
		n.publishing.Unlock()
		n.options.Store.TimeCommit(began)
	}
	if err != nil {
		n.options.Apply(b.entries, err)
	}
}

// publish returns nil once the follower has taken the entries. It needs the lock on publishing.
func (n *Node) publish(b *batch) error {
	n.published++
	b.id, b.applied = messageID(n.process, n.published), make(chan struct{})
	data, err := n.packed([]byte(b.id), b.records)
	if err != nil {
		return err
	}
	n.awaited.Store(b)
	if err = n.reachQuorum(b.id, data); err == nil {
		select {
		case <-b.applied:
		case <-time.After(applyTimeout):
			err = errBehind
		case <-n.ctx.Done():
			err = journal.ErrClosed
		}
	}
	if err != nil && n.awaited.CompareAndSwap(b, nil) {
		return err
	}
	<-b.applied
	n.committed = time.Now()
	return nil
}

// reachQuorum sends a message until it is acknowledged. Its ID has NATS store it once.
func (n *Node) reachQuorum(id string, data []byte) error {
	subject, before := n.subject(n.joined.Load().id, "journal"), n.Position()
	for deadline := time.Now().Add(commitTimeout); ; {
		ctx, cancel := context.WithTimeout(n.ctx, attemptEvery)
		ack, err := n.js.Publish(ctx, subject, data, jetstream.WithMsgID(id), jetstream.WithRetryAttempts(0))
		cancel()
		refusal, refused := errors.AsType[*jetstream.APIError](err)
		switch {
		case err == nil && ack.Sequence <= before:
			return lasting(fmt.Errorf("the stream has gone back to message %d, and this node has applied %d: NATS has lost data", ack.Sequence, before))
		case err == nil:
			n.arrive(arrival{ack.Sequence, data})
			return nil
		case time.Now().Before(deadline) && n.pause(retryEvery/2):
		case refused:
			return fmt.Errorf("NATS refuses to store: %s", refusal.Description)
		default:
			return errNoQuorum
		}
	}
}
