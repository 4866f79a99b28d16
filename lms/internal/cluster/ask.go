package cluster

import (
	"context"
	"encoding/json"

	"github.com/nats-io/nats.go"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// maxAnswering bounds the questions on one topic that a node works on. One more goes unanswered.
const maxAnswering = 4096

// Topic is a kind of question between nodes, with the types of the question and of the answer. Both travel as JSON.
type Topic[Q, A any] string

// Ask puts a question to a node. It fails at once if that is not connected.
func (t Topic[Q, A]) Ask(ctx context.Context, n *Node, node journal.Shard, question Q) (answer A, err error) {
	data, err := encode(n, question)
	if err != nil {
		return answer, err
	}
	reply, err := n.conn.RequestWithContext(ctx, n.subject("node", string(node), string(t)), data)
	if err != nil {
		return answer, err
	}
	return decode[A](reply.Data)
}

// Serve answers each question on a goroutine of its own, with a context that ends when the node closes.
func (t Topic[Q, A]) Serve(n *Node, answer func(context.Context, Q) A) error {
	room := make(chan struct{}, maxAnswering)
	_, err := n.conn.Subscribe(n.subject("node", n.options.Node, string(t)), func(m *nats.Msg) {
		question, err := decode[Q](m.Data)
		if err != nil || len(room) == cap(room) {
			return
		}
		room <- struct{}{}
		n.spawn(func() {
			defer func() { <-room }()
			if data, err := encode(n, answer(n.ctx, question)); err == nil {
				_ = m.Respond(data) // the asker has its own timeout
			}
		})
	})
	return err
}

func encode[T any](n *Node, value T) ([]byte, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	return n.packed(data)
}

func decode[T any](data []byte) (value T, err error) {
	if data, err = unpacked(data); err == nil {
		err = json.Unmarshal(data, &value)
	}
	return value, err
}
