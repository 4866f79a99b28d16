package store

import (
	"bytes"
	"encoding/json"
	"maps"

	"github.com/cockroachdb/pebble/v2"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// totals are written with each change, so that opening a store reads no fixes.
type totals struct {
	Owner  string                      `json:"owner"`
	Fixes  [ranks]int                  `json:"fixes"`
	Events map[xmlschema.TriggerID]int `json:"events"`
	Lost   int                         `json:"lost"`
}

func (t *totals) count(f *Fix, r rank, n int) {
	t.Fixes[r] += n
	for _, id := range f.Report.Triggers {
		if t.Events[id] += n; t.Events[id] == 0 {
			delete(t.Events, id)
		}
	}
}

func (t *totals) all() int { return t.Fixes[acknowledged] + t.Fixes[ordinary] + t.Fixes[emergency] }

// edit is one atomic write in the making.
type edit struct {
	*Store
	rows  []row
	after totals
	moved map[string]rank // by ID: what the table does not show yet
}

func (s *Store) edit() *edit {
	e := &edit{Store: s, after: s.totals, moved: map[string]rank{}}
	e.after.Events = maps.Clone(s.totals.Events)
	return e
}

func (e *edit) put(key, value []byte) { e.rows = append(e.rows, row{key, value}) }

func (e *edit) write(durability *pebble.WriteOptions) error {
	text, err := json.Marshal(e.after)
	if err != nil {
		return err
	}
	e.put([]byte(keyTotals), text)
	if err := e.table.write(e.rows, durability); err != nil {
		return err
	}
	e.totals = e.after
	return nil
}

// commit applies a change, and logs what becomes of it.
func (s *Store) commit(c Change) {
	s.mu.Lock()
	defer s.mu.Unlock()
	log, lost := s.options.Log, s.totals.Lost
	if len(c.Add) > 0 && !s.Durable() && !s.warned {
		s.warned = true
		log.Warn().Msg("fixes are being stored in memory only, since there is no data folder")
	}
	err := s.apply(c)
	if err != nil {
		s.totals.Lost += len(c.Add)
	}
	const logEvery = 1000
	if s.totals.Lost > lost && (s.lossLogged == 0 || s.totals.Lost >= s.lossLogged+logEvery) {
		s.lossLogged = s.totals.Lost
		log.Error().Err(err).Int("lost", s.totals.Lost).Int("limit", s.options.Limit).Msg("the store is full or has failed, and fixes are lost")
	}
}

func (s *Store) apply(c Change) error {
	if s.closed {
		return pebble.ErrClosed
	}
	e := s.edit()
	for _, f := range c.Hold {
		if f.encode() == nil {
			e.put(key(prefixHeld, f.id), f.text)
		}
	}
	for _, f := range c.Add {
		if err := e.add(f); err != nil {
			return err
		}
	}
	for _, f := range c.Release {
		if f.encode() == nil {
			e.put(key(prefixHeld, f.id), nil)
		}
	}
	for _, f := range c.Acknowledge {
		if err := e.acknowledge(f); err != nil {
			return err
		}
	}
	if c.Configuration != nil {
		text, err := json.Marshal(c.Configuration)
		if err != nil {
			return err
		}
		e.put([]byte(keyConfiguration), text)
	}
	durability := pebble.Sync
	if len(c.Hold)+len(c.Add) == 0 && c.Configuration == nil {
		durability = pebble.NoSync // to forget the rest is only to send a fix twice
	}
	if err := e.write(durability); err != nil {
		return err
	}
	return s.trim()
}

func (e *edit) add(f *Fix) error {
	if err := f.encode(); err != nil {
		e.options.Log.Error().Err(err).Msg("a fix cannot be stored")
		e.after.Lost++
		return nil
	}
	text, err := e.table.Get(key(prefixFix, f.id))
	if _, added := e.moved[string(f.id)]; added || text != nil || err != nil {
		return err
	}
	e.put(key(prefixFix, f.id), f.text)
	e.rankAs(f, f.rank())
	return nil
}

func (e *edit) acknowledge(f *Fix) error {
	if f.id == nil { // it was never stored
		return nil
	}
	r, moved := e.moved[string(f.id)]
	if !moved {
		if waits, err := e.table.Get(f.rank().key(f.id)); waits == nil || err != nil {
			return err
		}
	} else if r == acknowledged {
		return nil
	}
	e.put(f.rank().key(f.id), nil)
	e.after.count(f, f.rank(), -1)
	e.rankAs(f, acknowledged)
	return nil
}

func (e *edit) rankAs(f *Fix, r rank) {
	e.put(r.key(f.id), []byte{})
	e.after.count(f, r, 1)
	e.moved[string(f.id)] = r
	if bytes.Compare(f.id, e.floors[r]) < 0 {
		e.floors[r] = f.id
	}
}
