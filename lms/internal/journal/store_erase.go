package journal

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/mcxloc/mcxloc/internal/kv"
	"github.com/mcxloc/mcxloc/sip"
)

// Erase deletes the records below one that name a user, all of which a checkpoint must cover, and keeps their audit
// entries. It returns the number of fixes, once no file holds them any more.
func (s *Store) Erase(ctx context.Context, user []sip.Identity, below Seq) (fixes int, err error) {
	// The index goes first, so that no history shows the fixes while the log is read.
	for _, id := range user {
		if err := s.eraseIn(ctx, kv.Within(historyPrefix(id)...), func(batch *pebble.Batch, key, seq []byte) error {
			if seqIn(seq) >= below {
				return nil
			}
			return batch.Delete(key, nil)
		}); err != nil {
			return 0, err
		}
	}
	var plain, quoted [][]byte
	for _, id := range user {
		text, _ := json.Marshal(id) // a string always can be
		plain = append(plain, []byte(id))
		quoted = append(quoted, text)
	}
	log := kv.Within(byte(tableLog))
	log.UpperBound = logKey(below)
	err = s.eraseIn(ctx, log, func(batch *pebble.Batch, key, value []byte) error {
		names := quoted
		if len(value) > 0 && value[0] == encodedFix {
			names = plain
		}
		if !slices.ContainsFunc(names, func(name []byte) bool { return bytes.Contains(value, name) }) {
			return nil
		}
		record, err := decodeRecord(seqIn(key), value)
		switch {
		case err != nil:
			return err
		case record.Audit != nil:
			if value, err = appendRecord(nil, &Record{Time: record.Time, Audit: record.Audit}); err != nil {
				return err
			}
			return batch.Set(key, value, nil)
		case record.Fix == nil:
		case slices.Contains(user, record.Fix.User):
			fixes++
		default: // another's report that this user asked for
			return nil
		}
		return batch.Delete(key, nil)
	})
	if err == nil {
		err = s.db.Scrub(ctx)
	}
	return fixes, err
}

// eraseIn visits some keys in rounds, with a batch for each, so that neither it nor an iterator grows old.
func (s *Store) eraseIn(ctx context.Context, bounds *pebble.IterOptions, visit func(batch *pebble.Batch, key, value []byte) error) error {
	const perRound = 50_000
	for more := true; more; {
		more = false
		err := s.db.Write(pebble.Sync, func(batch *pebble.Batch) error {
			count, round := 0, *bounds
			err := s.db.Scan(&round, func(key, value []byte) error {
				count++
				if count > perRound {
					more = true
					bounds.LowerBound = bytes.Clone(key)
					return kv.ErrEnough
				}
				return visit(batch, key, value)
			})
			if err == nil && more {
				return ctx.Err()
			}
			return err
		})
		if err != nil {
			return fmt.Errorf("erase: %w", err)
		}
	}
	return nil
}

// Backup writes a copy of the store to a new folder.
func (s *Store) Backup(folder string) error { return s.db.Backup(folder) }

// Free returns the bytes that the store's disk has left, if that can be told.
func (s *Store) Free() (bytes uint64, known bool) { return s.db.Free() }

// Size returns the bytes that the store's files take.
func (s *Store) Size() uint64 { return s.db.Size() }
