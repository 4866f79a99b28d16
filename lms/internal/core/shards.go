package core

import (
	"context"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// Shards says which work is this server's. A server that runs alone owns every shard.
type Shards interface {
	// Replicated reports whether other nodes apply the same records, and may take work over.
	Replicated() bool
	// Owns reports whether this server has a shard now.
	Owns(shard journal.Shard) bool
	// OwnShard is where what this server accepts belongs.
	OwnShard() journal.Shard
	// Under marks a record that only a shard's owner may make. The caller owns the shard.
	Under(shard journal.Shard) *journal.Ownership
	// CheckLease ends an ownership whose lease has run out.
	CheckLease(shard journal.Shard)
}

// Holds reports whether this server does a shard's work: it owns the shard, and the replay is over.
func (s *Runtime) Holds(shard journal.Shard) bool { return s.serving && s.Owns(shard) }

// answerHeadStart lets another node's 200 reach a peer before what this node sends it in consequence. SIP allows either
// order, but not every client does.
const answerHeadStart = 25 * time.Millisecond

// AfterAnswer runs work under the lock, a moment from now.
func (s *Runtime) AfterAnswer(work func()) {
	s.AfterFunc(answerHeadStart, func() {
		s.Lock()
		defer s.Unlock()
		if s.ctx.Err() == nil {
			work()
		}
	})
}

// AwaitOwner lets go of the lock until what another node does has shown in the state, or the context ends.
func (s *Runtime) AwaitOwner(ctx context.Context, done func() bool) {
	for tick := time.Tick(20 * time.Millisecond); !done() && ctx.Err() == nil; s.Lock() {
		s.Unlock()
		select {
		case <-tick:
		case <-ctx.Done():
		}
	}
}
