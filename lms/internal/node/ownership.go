package node

import (
	"cmp"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// ownership is the time for which this node owns a shard.
type ownership struct {
	journal.Ownership
	until time.Time // when its lease runs out
	timer *time.Timer
}

func (s *Node) begin(begun journal.Ownership, until time.Time) {
	shard := begun.Shard
	s.ownerships[shard] = &ownership{Ownership: begun, until: until, timer: time.AfterFunc(time.Until(until), func() {
		s.rt.Locked(func() { s.CheckLease(shard) })
	})}
	s.rt.Log.Info().Str("seat", shardName(shard)).Msg("a seat is taken")
	if shard == s.shard {
		s.owning = true
		s.groups.Redeclare()
	}
	s.host.TakeUp(shard)
	s.settle()
}

// CheckLease ends an ownership whose lease has run out.
func (s *Node) CheckLease(shard journal.Shard) {
	if t := s.ownerships[shard]; t != nil && !time.Now().Before(t.until) {
		s.end(shard)
	}
}

// end stops all that the shard sends, and keeps what its next owner will need.
func (s *Node) end(shard journal.Shard) {
	t := s.ownerships[shard]
	if t == nil {
		return
	}
	t.timer.Stop()
	delete(s.ownerships, shard)
	s.rt.Log.Info().Str("seat", shardName(shard)).Msg("a seat is given up")
	s.host.StandDown(shard)
}

// loseShards ends every ownership, since its records may have been lost. The next begins from what the log holds.
func (s *Node) loseShards() {
	s.rt.Lock()
	defer s.rt.Unlock()
	s.settled.Store(false)
	for shard := range s.ownerships {
		s.end(shard)
	}
}

func shardName(shard journal.Shard) string { return cmp.Or(string(shard), "(common)") }

// noteDelivered lets the other nodes forget what a shard has sent.
func (s *Node) noteDelivered(t *ownership) {
	if d := s.host.Delivered(t.Shard); d != nil {
		s.rt.Note(&journal.Record{Delivered: d, Under: &t.Ownership})
	}
}

// Replicated is true.
func (*Node) Replicated() bool { return true }

// Owns reports whether this node has a shard now.
func (s *Node) Owns(shard journal.Shard) bool { return s.ownerships[shard] != nil }

// OwnShard returns the shard that bears this node's name.
func (s *Node) OwnShard() journal.Shard { return s.shard }

// Under returns the ownership of a shard that this node has.
func (s *Node) Under(shard journal.Shard) *journal.Ownership { return &s.ownerships[shard].Ownership }

// Claimed ends what rested on a shard's last ownership.
func (s *Node) Claimed(shard, by journal.Shard) {
	s.end(shard)
	s.groups.ForgetClaimed(shard, by)
	if s.rt.Serving() {
		s.keepLeases()
	}
}
