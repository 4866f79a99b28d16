package journal

import (
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"

	"github.com/mcxloc/mcxloc/internal/kv"
)

// Version covers the keys and every encoding in this package, and so the records in a cluster's stream too. A change that
// an older build would misread raises it, and comes with a migration.
const Version = 1

// Store is the log and the checkpoints of one server.
type Store struct {
	db      *kv.DB
	last    Seq // of the log; only the journal's goroutine moves it
	expired Seq // all up to it are deleted; only Expire moves it
	commits timer
	scratch []byte // for log
}

// Options say where a store is.
type Options = kv.Options

// Open opens a store, or makes a new one.
func Open(options Options) (*Store, error) {
	db, err := kv.Open(kv.Format{Role: "a location management server", Key: keyFormat, Version: Version}, options)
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
	for record := range RecordsOf(entries) {
		s.last++
		record.Number(s.last)
	}
	return s.db.Write(pebble.Sync, func(batch *pebble.Batch) error { return s.log(batch, entries) })
}

// Number gives a record its place in the log.
func (r *Record) Number(seq Seq) {
	r.Seq = seq
	if r.Fix != nil {
		r.Fix.Seq = seq
	}
}

func (s *Store) log(batch *pebble.Batch, entries []Entry) (err error) {
	// The log's keys go in together, since Pebble inserts a run of neighbours much faster.
	for record := range RecordsOf(entries) {
		if s.scratch, err = appendRecord(s.scratch[:0], record); err != nil {
			return err
		}
		if err := batch.Set(logKey(record.Seq), s.scratch, nil); err != nil {
			return err
		}
	}
	for record := range RecordsOf(entries) {
		if err := indexRecord(batch, record); err != nil {
			return err
		}
	}
	return nil
}

func indexRecord(batch *pebble.Batch, record *Record) error {
	switch fix := record.Fix; {
	case fix != nil:
		return batch.Set(historyKey(fix.User, PlaceOf(fix)), logKey(fix.Seq)[1:], nil)
	case record.Audit != nil:
		return batch.Set(seqKey(tableAudit, record.Seq), nil, nil)
	}
	return nil
}
