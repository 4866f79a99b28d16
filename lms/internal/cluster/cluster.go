// Package cluster makes several servers one, on NATS JetStream: a journal that is a stream, leases in a key-value
// bucket, and questions from one node to another. NATS alone decides who has a quorum.
package cluster

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Options tie a node to its server.
type Options struct {
	Settings
	Identity  sip.Identity // the same on every node
	Retention time.Duration
	Store     *journal.Store
	Log       zerolog.Logger

	Apply journal.Apply
	// Lost is called when entries may have been lost, before any more are committed.
	Lost func()
	// Replace runs fill, which replaces the store's content, and then takes the state from the store again.
	Replace func(fill func() error) error
}

// Node is one server's part in a cluster, and its [journal.Journal].
type Node struct {
	options Options
	process string // tells this run of the node from any other
	conn    *nats.Conn
	js      jetstream.JetStream
	queue   journal.Journal

	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup
	closing sync.Mutex // keeps NATS's goroutines from starting a worker while Close waits

	joined   atomic.Pointer[charter]
	trouble  atomic.Pointer[Unavailable] // nil while commits succeed
	position atomic.Uint64               // the last message applied

	publishing sync.Mutex // one message is out at a time, which keeps a node's entries in order
	published  uint64
	committed  time.Time
	awaited    atomic.Pointer[batch]

	arrivals          chan arrival
	seen              lately // the follower's
	copying, donating atomic.Bool
}

// Unavailable says why a node takes nothing.
type Unavailable struct {
	Cause error
	// Lasting is set if only the operator can mend it.
	Lasting bool
}

func (u *Unavailable) Error() string { return "the cluster is unavailable: " + u.Cause.Error() }

func (u *Unavailable) Unwrap() error { return u.Cause }

func lasting(err error) *Unavailable { return &Unavailable{err, true} }

// Connect makes a node. It fails if NATS refuses it, and not if NATS is away.
func Connect(options Options) (*Node, error) {
	options.Settings = options.withDefaults()
	n := &Node{options: options, process: rand.Text()[:processLength], arrivals: make(chan arrival, maxArrivals)}
	n.trouble.Store(&Unavailable{Cause: errors.New("the node is starting")})
	var err error
	if n.conn, err = n.dial(); err != nil {
		return nil, fmt.Errorf("cluster: %w", err)
	}
	if n.js, err = jetstream.New(n.conn); err != nil {
		n.conn.Close()
		return nil, err
	}
	n.ctx, n.stop = context.WithCancel(context.Background())
	n.queue = journal.NewQueue(n.commit)
	return n, nil
}

func (n *Node) dial() (*nats.Conn, error) {
	options, err := n.options.access()
	if err != nil {
		return nil, err
	}
	log := n.options.Log.Sample(&zerolog.BurstSampler{Burst: 5, Period: 10 * time.Second})
	options = append(options,
		nats.Name("mcxloc lms "+n.options.Node), nats.MaxReconnects(-1), nats.ReconnectWait(retryEvery), nats.IgnoreAuthErrorAbort(),
		nats.PingInterval(time.Second), nats.MaxPingsOutstanding(3), nats.NoCallbacksAfterClientClose(),
		nats.ReconnectBufSize(-1), // what could not be sent must not be committed long after its 503
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn().Err(err).Msg("NATS") }),
	)
	servers := strings.Join(n.options.NATS, ",")
	conn, err := nats.Connect(servers, options...)
	if err == nil || errors.Is(err, nats.ErrAuthorization) || errors.Is(err, nats.ErrTLS) || errors.Is(err, nats.ErrSecureConnWanted) {
		return conn, err
	}
	return nats.Connect(servers, append(options, nats.RetryOnFailedConnect(true))...)
}

// Start has the node join the cluster, follow its stream, and recover from whatever befalls it.
func (n *Node) Start() { n.workers.Go(n.watch) }

// Connected reports whether a NATS server is within reach.
func (n *Node) Connected() bool { return n.conn.IsConnected() }

// Ready returns an [Unavailable] unless the node has a quorum, and has applied the stream up to a moment ago.
func (n *Node) Ready() error {
	if trouble := n.trouble.Load(); trouble != nil {
		return trouble
	}
	return nil
}

// Position returns the last message of the stream that the node has applied.
func (n *Node) Position() uint64 { return n.position.Load() }

// Append implements [journal.Journal]. An entry that fails may still be committed, and then comes back as foreign.
func (n *Node) Append(entry journal.Entry) error {
	if err := n.Ready(); err != nil {
		return err
	}
	return n.queue.Append(entry)
}

// Close implements [journal.Journal].
func (n *Node) Close() {
	n.queue.Close()
	n.closing.Lock()
	n.stop()
	n.closing.Unlock()
	n.conn.Close()
	n.workers.Wait()
}

// spawn runs work in a goroutine that Close waits for, and reports whether the node was still open.
func (n *Node) spawn(work func()) bool {
	n.closing.Lock()
	defer n.closing.Unlock()
	if n.ctx.Err() == nil {
		n.workers.Go(work)
	}
	return n.ctx.Err() == nil
}

func (n *Node) subject(parts ...string) string {
	return n.options.Name + "." + strings.Join(parts, ".")
}

// pause reports whether the node is still open after a time.
func (n *Node) pause(d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-n.ctx.Done():
		return false
	}
}
