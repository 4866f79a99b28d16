package store

import (
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/history"
	"github.com/mcxloc/mcxloc/internal/kv"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Totals count fixes.
type Totals struct {
	Stored  int
	Waiting int // of those, the ones that no server has acknowledged
	Lost    int // given up unacknowledged, since the store was made
}

// Totals includes what has been queued, as Status and Find do.
func (s *Store) Totals() Totals {
	s.flush()
	s.mu.Lock()
	defer s.mu.Unlock()
	return Totals{s.totals.all(), s.totals.all() - s.totals.Fixes[acknowledged], s.totals.Lost}
}

// maxEvents keeps a status within a datagram.
const maxEvents = 64

// Status sums up all the stored fixes (TS 23.280 10.9.2.12).
func (s *Store) Status() (*xmlschema.HistoryStatus, error) {
	s.flush()
	s.mu.Lock()
	defer s.mu.Unlock()
	events := slices.Sorted(maps.Keys(s.totals.Events))
	status := &xmlschema.HistoryStatus{Count: s.totals.all(), Events: events[:min(len(events), maxEvents)]}
	first := func(into *time.Time) func(key, _ []byte) error {
		return func(key, _ []byte) error {
			*into = timeIn(key[1:])
			return kv.ErrEnough
		}
	}
	if err := s.table.Scan(kv.Within(prefixFix), first(&status.Oldest)); err != nil {
		return nil, err
	}
	return status, s.table.ScanBack(kv.Within(prefixFix), first(&status.Newest))
}

// Held returns the fixes that are held, oldest first.
func (s *Store) Held() (held []*Fix, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	err = s.table.Scan(kv.Within(prefixHeld), func(key, text []byte) error {
		fix, err := decode(key[1:], text)
		held = append(held, fix)
		return err
	})
	return held, err
}

// Cursor walks the fixes that match a request's times and events, newest first. It holds nothing open.
type Cursor struct {
	store    *Store
	request  *xmlschema.HistoryRequest
	from, to []byte
	done     bool
}

// Find starts a walk.
func (s *Store) Find(request *xmlschema.HistoryRequest) *Cursor {
	s.flush()
	c := &Cursor{store: s, request: request, from: key(prefixFix, timeKey(request.Start)), to: []byte{prefixFix + 1}}
	if !request.End.IsZero() {
		c.to = key(prefixFix, timeKey(request.End.Add(time.Nanosecond)))
	}
	return c
}

// Done reports whether every fix has been looked at.
func (c *Cursor) Done() bool { return c.done }

// Next returns the matches among the next few fixes, which may be none.
func (c *Cursor) Next() (matches []*Fix, err error) {
	rows, err := c.rows()
	if err != nil {
		return nil, err
	}
	for _, r := range rows {
		fix, err := decode(r.key[1:], r.value)
		if err != nil {
			return nil, err
		}
		if history.Matches(c.request, timeIn(fix.id), fix.Report.Triggers) {
			matches = append(matches, fix)
		}
	}
	return matches, nil
}

// rows only copies, since a live report waits for the lock.
func (c *Cursor) rows() (rows []row, err error) {
	c.store.mu.Lock()
	defer c.store.mu.Unlock()
	bounds := kv.Within(prefixFix)
	bounds.LowerBound, bounds.UpperBound, c.done = c.from, c.to, true
	err = c.store.table.ScanBack(bounds, func(key, text []byte) error {
		if len(rows) == history.Batch {
			c.to, c.done = rows[len(rows)-1].key, false
			return kv.ErrEnough
		}
		rows = append(rows, row{slices.Clone(key), slices.Clone(text)})
		return nil
	})
	return rows, err
}
