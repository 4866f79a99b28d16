package kv

import (
	"bytes"
	"encoding/binary"
	"errors"

	"github.com/cockroachdb/pebble/v2"
)

// Within bounds a scan to the keys with a prefix, whose last byte must not be 0xFF.
func Within(prefix ...byte) *pebble.IterOptions {
	upper := bytes.Clone(prefix)
	upper[len(upper)-1]++
	return &pebble.IterOptions{LowerBound: prefix, UpperBound: upper}
}

// Get returns a copy of a key's value, or nil if the key is absent.
func (d *DB) Get(key []byte) ([]byte, error) {
	value, closer, err := d.db.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return bytes.Clone(value), closer.Close()
}

// GetEach visits those of some keys that are present. If they are in order, it reads no block twice.
func (d *DB) GetEach(keys [][]byte, visit func(key, value []byte)) error {
	it, err := d.db.NewIter(nil)
	if err != nil {
		return err
	}
	for _, key := range keys {
		if it.SeekGE(key) && bytes.Equal(it.Key(), key) {
			visit(key, it.Value())
		} else if it.Error() != nil { // the next seek would forget it
			break
		}
	}
	return it.Close()
}

// Number reads a key that holds an unsigned varint, and returns 0 if it is absent.
func (d *DB) Number(key []byte) (uint64, error) {
	value, err := d.Get(key)
	n, _ := binary.Uvarint(value)
	return n, err
}

// ErrEnough is how a visitor ends a scan early, and without an error.
var ErrEnough = errors.New("enough")

// UnlessEnough returns the error of a scan whose visitor gave err.
func UnlessEnough(err error) error {
	if errors.Is(err, ErrEnough) {
		return nil
	}
	return err
}

// Scan visits the keys within bounds in order, until visit fails. What visit gets is valid only during the call.
func (d *DB) Scan(bounds *pebble.IterOptions, visit func(key, value []byte) error) error {
	it, err := d.db.NewIter(bounds)
	if err != nil {
		return err
	}
	for it.First(); it.Valid() && err == nil; it.Next() {
		err = visit(it.Key(), it.Value())
	}
	return errors.Join(UnlessEnough(err), it.Close())
}

// LastKey returns the highest key within bounds, or nil if there is none.
func (d *DB) LastKey(bounds *pebble.IterOptions) (key []byte, err error) {
	it, err := d.db.NewIter(bounds)
	if err != nil {
		return nil, err
	}
	if it.Last() {
		key = bytes.Clone(it.Key())
	}
	return key, it.Close()
}

// ScanBack is Scan from the highest key down.
func (d *DB) ScanBack(bounds *pebble.IterOptions, visit func(key, value []byte) error) error {
	it, err := d.db.NewIter(bounds)
	if err != nil {
		return err
	}
	for it.Last(); it.Valid() && err == nil; it.Prev() {
		err = visit(it.Key(), it.Value())
	}
	return errors.Join(UnlessEnough(err), it.Close())
}
