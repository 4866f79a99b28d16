package store

import (
	"bytes"
	"errors"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/mcxloc/mcxloc/internal/kv"
)

// table is an ordered map.
type table interface {
	Get(key []byte) ([]byte, error)
	Scan(bounds *pebble.IterOptions, visit func(key, value []byte) error) error
	ScanBack(bounds *pebble.IterOptions, visit func(key, value []byte) error) error
	write(rows []row, durability *pebble.WriteOptions) error
	Close() error
}

// row deletes its key if it has no value.
type row struct{ key, value []byte }

type disk struct{ *kv.DB }

func (d disk) write(rows []row, durability *pebble.WriteOptions) error {
	return d.Write(durability, func(batch *pebble.Batch) (err error) {
		for _, r := range rows {
			if r.value == nil {
				err = errors.Join(err, batch.Delete(r.key, nil))
			} else {
				err = errors.Join(err, batch.Set(r.key, r.value, nil))
			}
		}
		return err
	})
}

// memory costs nothing while it is empty, which a Pebble for each client of a fleet would not.
type memory struct{ rows []row }

func (m *memory) find(key []byte) (int, bool) {
	return slices.BinarySearchFunc(m.rows, key, func(r row, key []byte) int { return bytes.Compare(r.key, key) })
}

func (m *memory) Get(key []byte) ([]byte, error) {
	if i, found := m.find(key); found {
		return m.rows[i].value, nil
	}
	return nil, nil
}

func (m *memory) within(bounds *pebble.IterOptions) []row {
	from, _ := m.find(bounds.LowerBound)
	to, _ := m.find(bounds.UpperBound)
	return m.rows[from:to]
}

func (m *memory) Scan(bounds *pebble.IterOptions, visit func(key, value []byte) error) error {
	for _, r := range m.within(bounds) {
		if err := visit(r.key, r.value); err != nil {
			return kv.UnlessEnough(err)
		}
	}
	return nil
}

func (m *memory) ScanBack(bounds *pebble.IterOptions, visit func(key, value []byte) error) error {
	for _, r := range slices.Backward(m.within(bounds)) {
		if err := visit(r.key, r.value); err != nil {
			return kv.UnlessEnough(err)
		}
	}
	return nil
}

func (m *memory) write(rows []row, _ *pebble.WriteOptions) error {
	for _, r := range rows {
		switch i, found := m.find(r.key); {
		case found && r.value == nil:
			m.rows = slices.Delete(m.rows, i, i+1)
		case found:
			m.rows[i] = r
		case r.value != nil:
			m.rows = slices.Insert(m.rows, i, r)
		}
	}
	return nil
}

func (*memory) Close() error { return nil }
