package journal

import (
	"cmp"
	"encoding/binary"
	"hash/fnv"
	"time"

	"github.com/mcxloc/mcxloc/internal/kv"
	"github.com/mcxloc/mcxloc/sip"
)

// Place is where a fix stands in its user's history. It follows from the content alone, so a fix that comes twice,
// live or stored, stands there once.
type Place struct {
	micros  uint64 // of the time of measurement, with the sign bit flipped so that it sorts
	nanos   uint16
	content uint64
}

func placeAt(t time.Time, content uint64) Place {
	return Place{uint64(t.UnixMicro()) ^ 1<<63, uint16(t.Nanosecond() % 1000), content}
}

// PlaceAfter is above every fix measured at t or before, and below every later one.
func PlaceAfter(t time.Time) Place { return placeAt(t.Add(time.Nanosecond), 0) }

// PlaceOf hashes what tells apart two fixes of one moment. The hash is part of the stored format.
func PlaceOf(fix *Fix) Place {
	report, location := &fix.Report, &fix.Report.Location
	e := make(encoder, 0, 128)
	e.text(1, string(report.Reporter.Label))
	e.flag(2, report.Emergency)
	texts(&e, 3, report.Triggers)
	if location.Point != nil {
		e.always(4, uint64(location.Point.Latitude)<<coordinateBits|uint64(location.Point.Longitude))
	}
	e.text(5, string(location.ServingECGI)+string(location.ServingNCGI))
	for _, encrypted := range location.Encrypted {
		e.text(6, encrypted.XML)
	}
	hash := fnv.New64a()
	_, _ = hash.Write(e) // it never fails
	return placeAt(location.Time, hash.Sum64())
}

// Before reports whether p stands below other.
func (p Place) Before(other Place) bool {
	return cmp.Or(cmp.Compare(p.micros, other.micros), cmp.Compare(p.nanos, other.nanos), cmp.Compare(p.content, other.content)) < 0
}

func historyPrefix(user sip.Identity) []byte { return append(key(tableHistory, user), 0) }

func historyKey(user sip.Identity, p Place) []byte {
	k := append(append(append(make([]byte, 0, len(user)+20), byte(tableHistory)), user...), 0)
	k = binary.BigEndian.AppendUint64(k, p.micros)
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint16(k, p.nanos), p.content)
}

// Holds reports whether the same fix is in its user's history.
func (s *Store) Holds(fix *Fix) (bool, error) {
	seq, err := s.db.Get(historyKey(fix.User, PlaceOf(fix)))
	return seq != nil, err
}

// indexed turns a visitor of fixes into one of history keys.
func (s *Store) indexed(visit func(*Fix) error) func(key, value []byte) error {
	return func(_, seq []byte) error {
		fix, err := s.Fix(seqIn(seq))
		if err != nil || fix == nil {
			return err
		}
		return visit(fix)
	}
}

// History visits one user's fixes in the order of measurement.
func (s *Store) History(user sip.Identity, visit func(*Fix) error) error {
	return s.db.Scan(kv.Within(historyPrefix(user)...), s.indexed(visit))
}

// HistoryBelow visits a user's fixes below a place, newest first, back to those measured at a time, or until visit
// returns false.
func (s *Store) HistoryBelow(user sip.Identity, below Place, from time.Time, visit func(*Fix) bool) error {
	lowest := placeAt(from, 0)
	if !lowest.Before(below) {
		return nil
	}
	bounds := kv.Within(historyPrefix(user)...)
	bounds.LowerBound, bounds.UpperBound = historyKey(user, lowest), historyKey(user, below)
	return s.db.ScanBack(bounds, s.indexed(func(fix *Fix) error {
		if !visit(fix) {
			return kv.ErrEnough
		}
		return nil
	}))
}
