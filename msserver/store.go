package msserver

import (
	"encoding/json"
	"fmt"

	"github.com/cockroachdb/pebble/v2"

	"github.com/mcxloc/mcxloc/internal/kv"
)

var format = kv.Format{Role: "an MC service server", Key: []byte("msserver-format"), Version: 1}

// The first byte of each table's keys.
const (
	tableGroupStates   = "g"
	tablePublications  = "p"
	tableSubscriptions = "s"
)

// record is a value of the store.
type record interface{ key() string }

func (g groupState) key() string   { return tableGroupStates + " " + string(g.Group) }
func (s subscription) key() string { return tableSubscriptions + " " + string(s.Dialog.ID()) }

func (p *publication) key() string {
	return fmt.Sprintf("%s %s %s %s", tablePublications, p.Kind, p.User, p.Client)
}

// write puts a record in the store, or takes it out.
type write struct {
	record  record
	removed bool
}

// save syncs all the writes, or none.
func save(db *kv.DB, writes []write) error {
	if len(writes) == 0 {
		return nil
	}
	return db.Write(pebble.Sync, func(batch *pebble.Batch) error {
		for _, w := range writes {
			if err := w.addTo(batch); err != nil {
				return err
			}
		}
		return nil
	})
}

func (w write) addTo(batch *pebble.Batch) error {
	key := []byte(w.record.key())
	if w.removed {
		return batch.Delete(key, nil)
	}
	value, err := json.Marshal(w.record)
	if err != nil {
		return err
	}
	return batch.Set(key, value, nil)
}

func load[T groupState | publication | subscription](db *kv.DB, table string) (records []*T, err error) {
	err = db.Scan(kv.Within([]byte(table)...), func(key, value []byte) error {
		r := new(T)
		if err := json.Unmarshal(value, r); err != nil {
			return fmt.Errorf("the record %q is damaged: %w", key, err)
		}
		records = append(records, r)
		return nil
	})
	return records, err
}
