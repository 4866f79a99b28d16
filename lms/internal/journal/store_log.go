package journal

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/mcxloc/mcxloc/internal/kv"
)

// Records visits the log in order, from the record after the given one.
func (s *Store) Records(after Seq, visit func(*Record) error) error {
	bounds := kv.Within(byte(tableLog))
	bounds.LowerBound = logKey(after + 1)
	return s.db.Scan(bounds, func(key, value []byte) error {
		record, err := decodeRecord(seqIn(key), value)
		if err != nil {
			return err
		}
		return visit(record)
	})
}

// record returns nil if it has expired.
func (s *Store) record(seq Seq) (*Record, error) {
	value, err := s.db.Get(logKey(seq))
	if err != nil || value == nil {
		return nil, err
	}
	return decodeRecord(seq, value)
}

// Fix returns nil if the record has expired.
func (s *Store) Fix(seq Seq) (*Fix, error) {
	record, err := s.record(seq)
	if record == nil {
		return nil, err
	}
	return record.Fix, nil
}

// AuditBelow visits the records with an audit entry below a place in the log, newest first, until visit returns false.
func (s *Store) AuditBelow(below Seq, visit func(*Record) bool) error {
	bounds := kv.Within(byte(tableAudit))
	bounds.UpperBound = seqKey(tableAudit, below)
	return s.db.ScanBack(bounds, func(key, _ []byte) error {
		record, err := s.record(seqIn(key))
		if record != nil && !visit(record) {
			return kv.ErrEnough
		}
		return err
	})
}

// Expire deletes some of the oldest records made before a time, but none after the given checkpoint, which a restart
// would replay. It reports whether more may be left.
func (s *Store) Expire(before time.Time, checkpoint Seq) (more bool, err error) {
	const perBatch = 10_000
	var places, indexed [][]byte
	end, count := s.expired, 0
	err = s.Records(s.expired, func(record *Record) error {
		more = count == perBatch
		if more || record.Seq > checkpoint || !record.Time.Before(before) {
			return kv.ErrEnough
		}
		if record.Fix != nil {
			places = append(places, historyKey(record.Fix.User, PlaceOf(record.Fix)))
		}
		end = record.Seq
		count++
		return nil
	})
	slices.SortFunc(places, bytes.Compare)
	if err == nil {
		err = s.db.GetEach(places, func(key, seq []byte) {
			if seqIn(seq) <= end { // else a later copy has taken its place
				indexed = append(indexed, key)
			}
		})
	}
	if err != nil {
		return false, fmt.Errorf("expire records: %w", err)
	}
	if count == 0 {
		return false, nil
	}
	err = s.db.Write(pebble.NoSync, func(batch *pebble.Batch) error {
		for _, key := range indexed {
			if err := batch.Delete(key, nil); err != nil {
				return err
			}
		}
		return errors.Join(
			batch.DeleteRange(logKey(s.expired+1), logKey(end+1), nil),
			batch.DeleteRange(seqKey(tableAudit, s.expired+1), seqKey(tableAudit, end+1), nil),
		)
	})
	if err != nil {
		return false, fmt.Errorf("expire records: %w", err)
	}
	s.expired = end
	return more, nil
}
