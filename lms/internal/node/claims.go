package node

import (
	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// Claims says who has last claimed each shard. A server that has left its cluster keeps it too, since it decides which
// records of the log are void. The zero value is ready once restored, and the lock guards it.
type Claims struct {
	byShard map[journal.Shard]journal.Holding
	unsaved bool
}

// Voids reports whether a record was made under an ownership that had ended by the time of its commit.
func (c *Claims) Voids(r *journal.Record) bool {
	return r.Under != nil && c.byShard[r.Under.Shard].Term != r.Under.Term
}

// Apply applies a record that claims a shard.
func (c *Claims) Apply(r *journal.Record) {
	c.byShard[r.Under.Shard] = journal.Holding{Node: r.Claimed.Node, Term: r.Seq}
	c.unsaved = true
}

// NodeOf returns the node that has last claimed a shard.
func (c *Claims) NodeOf(shard journal.Shard) journal.Shard { return c.byShard[shard].Node }

// Restore replaces the claims with those of a checkpoint.
func (c *Claims) Restore(saved *journal.Checkpoint) {
	*c = Claims{byShard: map[journal.Shard]journal.Holding{}}
	for shard, holding := range saved.Shards {
		c.byShard[shard] = *holding
	}
}

// Save adds the claims to a checkpoint, if they have changed.
func (c *Claims) Save(checkpoint *journal.Checkpoint) {
	if c.unsaved {
		for shard, holding := range c.byShard {
			checkpoint.Shards[shard] = &holding
		}
	}
	c.unsaved = false
}
