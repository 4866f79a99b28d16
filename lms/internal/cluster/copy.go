package cluster

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

const (
	chunkSize    = 256 << 10
	chunkTimeout = 30 * time.Second
)

// copyRequest asks any node whose store has reached a position for all of it.
type copyRequest struct {
	Node     string `json:"node"`
	Position uint64 `json:"position"`
	Inbox    string `json:"inbox"` // for the chunks, each of which is acknowledged
}

var errNoDonor = errors.New("the stream no longer holds what this node lacks, and no other node offers its store")

// copyStore replaces the store with another node's. It tries until that succeeds, and fails only for good.
func (n *Node) copyStore(c *charter, position uint64) error {
	n.copying.Store(true)
	defer n.copying.Store(false)
	for {
		err := n.copyOnce(c, position)
		if err == nil || n.options.Store.Failed() {
			return err
		}
		n.fail(err)
		if !n.pause(5 * retryEvery) {
			return journal.ErrClosed
		}
	}
}

func (n *Node) copyOnce(c *charter, position uint64) error {
	chunks, err := n.conn.SubscribeSync(n.conn.NewInbox())
	if err != nil {
		return err
	}
	defer func() { _ = chunks.Unsubscribe() }()
	// Nothing is given up before a node has agreed.
	request, _ := json.Marshal(copyRequest{n.options.Node, position, chunks.Subject}) // it holds nothing that cannot be
	ctx, cancel := context.WithTimeout(n.ctx, attemptEvery)
	defer cancel()
	donor, err := n.conn.RequestWithContext(ctx, n.subject(c.id, "copy"), request)
	if err != nil || len(donor.Data) == 0 {
		return errNoDonor
	}
	n.fail(fmt.Errorf("the node is copying the store of %s", donor.Data))
	n.position.Store(0)

	store := n.options.Store
	return n.options.Replace(func() error {
		if err := store.Clear(n.ctx, c.id); err != nil {
			return err
		}
		replica, err := store.Restore(&chunkReader{ctx: n.ctx, chunks: chunks})
		if err == nil && (replica.Cluster != c.id || replica.Partial || replica.Position < position) {
			err = errors.New("it is not complete")
		}
		if err != nil {
			return errors.Join(fmt.Errorf("copy the store of %s: %w", donor.Data, err), store.Clear(n.ctx, c.id))
		}
		n.position.Store(replica.Position)
		return errors.Join(store.SetReplica(replica), n.seen.load(store))
	})
}

// offerCopies serves one at a time. NATS gives each request to one node, and the asker tries again if that declines.
func (n *Node) offerCopies(c *charter) error {
	_, err := n.conn.QueueSubscribe(n.subject(c.id, "copy"), "donors", func(m *nats.Msg) {
		var request copyRequest
		if json.Unmarshal(m.Data, &request) != nil || request.Node == n.options.Node || n.Ready() != nil ||
			n.Position() < request.Position || n.donating.Swap(true) {
			_ = m.Respond(nil)
			return
		}
		if !n.spawn(func() { n.donate(m, request) }) {
			_ = m.Respond(nil)
		}
	})
	return err
}

func (n *Node) donate(m *nats.Msg, request copyRequest) {
	defer n.donating.Store(false)
	w := bufio.NewWriterSize(chunkWriter{n, request.Inbox}, chunkSize)
	err := m.Respond([]byte(n.options.Node))
	if err == nil {
		err = n.options.Store.Dump(w)
	}
	if err == nil {
		err = w.Flush()
	}
	n.options.Log.Info().Str("to", request.Node).Err(err).Msg("a copy of the store has ended")
}

type chunkWriter struct {
	node  *Node
	inbox string
}

func (w chunkWriter) Write(data []byte) (written int, err error) {
	size := max(min(chunkSize, int(w.node.conn.MaxPayload())-headerRoom), headerRoom)
	for written < len(data) && err == nil {
		chunk := data[written:min(written+size, len(data))]
		ctx, cancel := context.WithTimeout(w.node.ctx, 10*chunkTimeout) // the receiver first clears its own store
		if _, err = w.node.conn.RequestWithContext(ctx, w.inbox, chunk); err == nil {
			written += len(chunk)
		}
		cancel()
	}
	return written, err
}

type chunkReader struct {
	ctx    context.Context
	chunks *nats.Subscription
	left   []byte
}

func (r *chunkReader) Read(into []byte) (int, error) {
	if len(r.left) == 0 {
		ctx, cancel := context.WithTimeout(r.ctx, chunkTimeout)
		defer cancel()
		m, err := r.chunks.NextMsgWithContext(ctx)
		if err == nil {
			r.left = m.Data
			err = m.Respond(nil)
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(into, r.left)
	r.left = r.left[n:]
	return n, nil
}
