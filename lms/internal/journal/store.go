package journal

import (
	"errors"
	"fmt"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/mcxloc/mcxloc/internal/kv"
)

// formatVersion covers the keys and every encoding in this package. A change that an older build would misread raises
// it, and comes with a migration.
const formatVersion = 1

// Store is the log and the checkpoints of one server.
type Store struct {
	db      *kv.DB
	last    Seq // of the log; only the journal's goroutine moves it
	expired Seq // all up to it are deleted; only Expire moves it
	commits timer
}

// Options say where a store is.
type Options = kv.Options

// Open opens a store, or makes a new one.
func Open(options Options) (*Store, error) {
	db, err := kv.Open(kv.Format{Role: "a location management server", Key: keyFormat, Version: formatVersion}, options)
	if err != nil {
		return nil, err
	}
	applied, appliedErr := db.Number(keyApplied)
	last, lastErr := db.LastKey(kv.Within(byte(tableLog)))
	if err := errors.Join(appliedErr, lastErr); err != nil {
		return nil, errors.Join(fmt.Errorf("data folder %s: %w", options.Dir, err), db.Close())
	}
	s := &Store{db: db, last: Seq(applied)}
	if last != nil {
		s.last = max(s.last, seqIn(last))
	}
	return s, nil
}

// Failed reports whether the store refuses every change.
func (s *Store) Failed() bool { return s.db.Failed() }

// Close closes the store.
func (s *Store) Close() error { return s.db.Close() }

// commit appends records to the log, and returns once they are on disk.
func (s *Store) commit(entries []Entry) error {
	defer s.commits.since(time.Now())
	return s.db.Write(pebble.Sync, func(batch *pebble.Batch) (err error) {
		var value []byte
		for _, entry := range entries {
			for _, record := range entry.Records {
				s.last++
				record.Seq = s.last
				if fix := record.Fix; fix != nil {
					fix.Seq = record.Seq
					if err := batch.Set(historyKey(fix.User, PlaceOf(fix)), logKey(fix.Seq)[1:], nil); err != nil {
						return err
					}
				}
				if record.Audit != nil {
					if err := batch.Set(seqKey(tableAudit, record.Seq), nil, nil); err != nil {
						return err
					}
				}
				if value, err = appendRecord(value[:0], record); err != nil {
					return err
				}
				if err := batch.Set(logKey(record.Seq), value, nil); err != nil {
					return err
				}
			}
		}
		return nil
	})
}
