package journal

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/mcxloc/mcxloc/internal/kv"
)

// Save writes what has changed since the last checkpoint. It needs no sync: if it is lost, more of the log is replayed.
func (s *Store) Save(c *Checkpoint) error {
	return s.db.Write(pebble.NoSync, func(batch *pebble.Batch) error {
		return errors.Join(
			saveTable(batch, tableDevices, c.Devices, func(p Packed) ([]byte, error) { return p.data[:p.stored], nil }),
			saveTable(batch, tableContacts, c.Contacts, jsonUnless(Contacts.Empty)),
			saveTable(batch, tableSubscriptions, c.Subscriptions, jsonUnless(isNil[Subscription])),
			saveTable(batch, tableBacklogs, c.Backlogs, jsonUnless(func(owed []Owed) bool { return len(owed) == 0 })),
			saveTable(batch, tableMembers, c.Members, jsonUnless(isNil[Members])),
			saveTable(batch, tableTriggers, c.Triggers, jsonUnless(isNil[Trigger])),
			saveTable(batch, tableExports, c.PartnerTriggers, jsonUnless(isNil[PartnerTriggered])),
			saveTable(batch, tableTemporaries, c.Temporaries, jsonUnless(isNil[Temporary])),
			saveTable(batch, tableLogons, c.Logons, jsonUnless(func(list []Logon) bool { return len(list) == 0 })),
			saveTable(batch, tableShards, c.Shards, jsonUnless(isNil[Holding])),
			batch.Set(keyApplied, binary.AppendUvarint(nil, uint64(c.Applied)), nil),
		)
	})
}

// Load reads the whole checkpoint.
func (s *Store) Load() (*Checkpoint, error) {
	applied, err := s.db.Number(keyApplied)
	c := NewCheckpoint(Seq(applied))
	return c, errors.Join(
		err,
		loadTable(s, tableDevices, c.Devices, packedFrom),
		loadTable(s, tableContacts, c.Contacts, fromJSON[Contacts]),
		loadTable(s, tableSubscriptions, c.Subscriptions, fromJSON[*Subscription]),
		loadTable(s, tableBacklogs, c.Backlogs, fromJSON[[]Owed]),
		loadTable(s, tableMembers, c.Members, fromJSON[*Members]),
		loadTable(s, tableTriggers, c.Triggers, fromJSON[*Trigger]),
		loadTable(s, tableExports, c.PartnerTriggers, fromJSON[*PartnerTriggered]),
		loadTable(s, tableTemporaries, c.Temporaries, fromJSON[*Temporary]),
		loadTable(s, tableLogons, c.Logons, fromJSON[[]Logon]),
		loadTable(s, tableShards, c.Shards, fromJSON[*Holding]),
	)
}

// saveTable deletes the entries that encode to nothing.
func saveTable[K ~string, V any](batch *pebble.Batch, t table, entries map[K]V, encode func(V) ([]byte, error)) error {
	for _, name := range slices.Sorted(maps.Keys(entries)) { // which Pebble inserts faster
		value, err := encode(entries[name])
		switch {
		case err != nil:
		case len(value) == 0:
			err = batch.Delete(key(t, name), nil)
		default:
			err = batch.Set(key(t, name), value, nil)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func loadTable[K ~string, V any](s *Store, t table, entries map[K]V, decode func([]byte) (V, error)) error {
	return s.db.Scan(kv.Within(byte(t)), func(key, value []byte) error {
		entry, err := decode(value)
		if err != nil {
			return fmt.Errorf("the stored state of %q is damaged: %w", key[1:], err)
		}
		entries[K(key[1:])] = entry
		return nil
	})
}

func jsonUnless[V any](empty func(V) bool) func(V) ([]byte, error) {
	return func(entry V) ([]byte, error) {
		if empty(entry) {
			return nil, nil
		}
		return json.Marshal(entry)
	}
}

func fromJSON[V any](value []byte) (entry V, err error) {
	err = json.Unmarshal(value, &entry)
	return entry, err
}

func isNil[V any](entry *V) bool { return entry == nil }
