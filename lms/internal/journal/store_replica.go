package journal

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/mcxloc/mcxloc/internal/kv"
	"github.com/mcxloc/mcxloc/sip"
)

// Replica says of which cluster's stream a store is a copy. That of one machine has none.
type Replica struct {
	Cluster  string `json:"cluster"`
	Position uint64 `json:"position"`          // the last message that it holds
	Partial  bool   `json:"partial,omitempty"` // copying from another node has not been finished
}

// Replica reads the store's place in a cluster.
func (s *Store) Replica() (Replica, error) {
	value, err := s.db.Get(keyReplica)
	if err != nil || value == nil {
		return Replica{}, err
	}
	return fromJSON[Replica](value)
}

// SetReplica makes the place last, and with it all that was written before.
func (s *Store) SetReplica(r Replica) error {
	return s.db.Write(pebble.Sync, r.put)
}

func (r Replica) put(batch *pebble.Batch) error {
	if r == (Replica{}) {
		return batch.Delete(keyReplica, nil)
	}
	value, _ := json.Marshal(r) // it holds nothing that cannot be
	return batch.Set(keyReplica, value, nil)
}

// Last returns the last record that the store has ever held, as of Open.
func (s *Store) Last() Seq { return s.last }

// Replicate adds the numbered records of one message. It needs no sync: what is lost is read from the stream again.
func (s *Store) Replicate(r Replica, entries []Entry) error {
	return s.db.Write(pebble.NoSync, func(batch *pebble.Batch) error {
		for record := range RecordsOf(entries) {
			if record.Erased == nil {
				continue
			}
			ids, _ := json.Marshal(record.Erased) // strings always can be
			if err := batch.Set(seqKey(tableErasures, record.Seq), ids, nil); err != nil {
				return err
			}
		}
		return errors.Join(s.log(batch, entries), r.put(batch))
	})
}

// Recent visits the last record and those made within a time before it, newest first.
func (s *Store) Recent(within time.Duration, visit func(*Record)) error {
	var since time.Time
	return s.db.ScanBack(kv.Within(byte(tableLog)), func(key, value []byte) error {
		record, err := decodeRecord(seqIn(key), value)
		if err != nil {
			return err
		}
		if since.IsZero() {
			since = record.Time.Add(-within)
		} else if record.Time.Before(since) {
			return kv.ErrEnough
		}
		visit(record)
		return nil
	})
}

// Erasure is one that has come from the stream, and that this store has yet to undergo.
type Erasure struct {
	Seq  Seq
	User []sip.Identity
}

// Erasures returns them in order.
func (s *Store) Erasures() (all []Erasure, err error) {
	err = s.db.Scan(kv.Within(byte(tableErasures)), func(key, value []byte) error {
		user, err := fromJSON[[]sip.Identity](value)
		if err != nil {
			return fmt.Errorf("erasure %d is damaged: %w", seqIn(key), err)
		}
		all = append(all, Erasure{seqIn(key), user})
		return nil
	})
	return all, err
}

// Erased takes an erasure off the list.
func (s *Store) Erased(e Erasure) error {
	return s.db.Write(pebble.Sync, func(batch *pebble.Batch) error { return batch.Delete(seqKey(tableErasures, e.Seq), nil) })
}
