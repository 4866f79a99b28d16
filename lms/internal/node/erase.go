package node

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/cluster"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

const eraseEvery = 500 * time.Millisecond

// erasureState is a node's word on one erasure.
type erasureState struct {
	Done    bool   `json:"done,omitempty"`
	Away    bool   `json:"away,omitempty"` // it is not following the stream
	Failure string `json:"failure,omitempty"`
}

const topicErased cluster.Topic[journal.Seq, erasureState] = "erased"

// keepErasing carries out the erasures that other nodes have taken, and any that a crash has cut short.
func (s *Node) keepErasing() {
	for tick := time.Tick(eraseEvery); ; {
		select {
		case <-s.rt.Context().Done():
			return
		case <-tick:
		}
		if err := s.host.ErasePending(); err != nil && s.rt.Context().Err() == nil {
			s.rt.NoisyLog.Error().Err(err).Msg("an erasure is not carried out yet")
		}
	}
}

func (s *Node) hasErased(_ context.Context, seq journal.Seq) erasureState {
	if s.rt.Await() != nil {
		return erasureState{Away: true}
	}
	pending, err := s.store.Erasures()
	done := !slices.ContainsFunc(pending, func(e journal.Erasure) bool { return e.Seq == seq })
	if err == nil && !done {
		err = s.host.RoomToErase()
	}
	if err != nil {
		return erasureState{Failure: err.Error()}
	}
	return erasureState{Done: done}
}

// EraseElsewhere waits for the other nodes, and then empties the stream up to the erasure. A node
// that is away finds the gap when it returns, and replaces its store with a copy.
func (s *Node) EraseElsewhere(seq journal.Seq) (failure error) {
	var others []journal.Shard
	s.rt.Locked(func() { others = s.others() })
	copied := len(others) == 0
	for _, other := range others {
		for tick := time.Tick(eraseEvery / 5); ; <-tick {
			ctx, cancel := context.WithTimeout(s.rt.Context(), 3*askTimeout)
			state, err := topicErased.Ask(ctx, s.link, other, seq)
			cancel()
			switch {
			case err != nil || state.Away:
				s.rt.Log.Warn().Str("node", string(other)).Msg("a node is away, and keeps the erased user's data until it returns")
			case state.Failure != "":
				failure = errors.Join(failure, fmt.Errorf("node %s: %s", other, state.Failure))
			case !state.Done:
				continue
			}
			copied = copied || state.Done
			break
		}
	}
	if !copied { // this node's disk would hold the only copy of everyone else's reports
		return errors.Join(failure, errors.New("the stream still holds the user's data, since no other node has taken the erasure: erase again once one is back"))
	}
	if err := s.link.Purge(seq); err != nil {
		failure = errors.Join(failure, fmt.Errorf("the stream still holds the user's data: %w", err))
	}
	return failure
}
