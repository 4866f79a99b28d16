package store

import (
	"errors"

	"github.com/cockroachdb/pebble/v2"

	"github.com/mcxloc/mcxloc/internal/kv"
)

// trimStep bounds one write, for a limit that has been lowered a long way.
const trimStep = 1024

// trim drops the oldest fixes of the lowest rank until the rest fit. If a crash undoes it, Open does it again.
func (s *Store) trim() error {
	for r := range ranks {
		for s.totals.all() > s.options.Limit && s.totals.Fixes[r] > 0 {
			if err := s.drop(r, min(s.totals.all()-s.options.Limit, trimStep)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Store) drop(r rank, count int) error {
	e := s.edit()
	bounds := kv.Within(prefixRank, byte(r))
	bounds.LowerBound = r.key(s.floors[r])
	var last *Fix
	err := s.table.Scan(bounds, func(rankKey, _ []byte) error {
		id := rankKey[len(r.key(nil)):]
		text, err := s.table.Get(key(prefixFix, id))
		if err != nil {
			return err
		}
		if last, err = decode(id, text); err != nil {
			return err
		}
		e.put(key(prefixFix, id), nil)
		e.put(r.key(id), nil)
		if e.after.count(last, r, -1); r != acknowledged {
			e.after.Lost++
		}
		if count--; count == 0 {
			return kv.ErrEnough
		}
		return nil
	})
	if err != nil {
		return err
	}
	if last == nil {
		return errors.New("the store has fewer fixes than it counts")
	}
	s.floors[r] = last.id
	return e.write(pebble.NoSync)
}
