package journal

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/cockroachdb/pebble/v2"
)

const (
	copyBatch = 4 << 20
	maxCopied = 256 << 20 // of one key or value, so that a damaged length cannot take all memory
)

// Dump writes the whole store, as of one moment: each key and value after its length, and then an empty key.
func (s *Store) Dump(to io.Writer) error {
	var pair []byte
	err := s.db.Scan(nil, func(key, value []byte) error {
		pair = append(binary.AppendUvarint(pair[:0], uint64(len(key))), key...)
		pair = append(binary.AppendUvarint(pair, uint64(len(value))), value...)
		_, err := to.Write(pair)
		return err
	})
	if err == nil {
		_, err = to.Write([]byte{0, 0})
	}
	return err
}

// Clear empties the store and its files, for a copy from another node of a cluster.
func (s *Store) Clear(ctx context.Context, cluster string) error {
	err := s.db.Write(pebble.Sync, func(batch *pebble.Batch) error {
		return errors.Join(
			batch.DeleteRange([]byte{0}, keyFormat, nil),
			batch.DeleteRange(append(bytes.Clone(keyFormat), 0), []byte{0xFF}, nil),
			Replica{Cluster: cluster, Partial: true}.put(batch),
		)
	})
	s.expired = 0
	if err != nil {
		return err
	}
	return s.db.Scrub(ctx) // it may hold a user who has been erased meanwhile
}

// Restore fills a cleared store from a dump, and returns the place of that. The store stays partial until SetReplica.
func (s *Store) Restore(dump io.Reader) (r Replica, err error) {
	from := bufio.NewReader(dump)
	for ended := false; !ended && err == nil; {
		err = s.db.Write(pebble.NoSync, func(batch *pebble.Batch) error {
			for batch.Len() < copyBatch {
				key, value, err := readPair(from)
				ended = err == nil && len(key) == 0
				switch {
				case ended, err != nil:
					return err
				case bytes.Equal(key, keyReplica):
					r, err = fromJSON[Replica](value)
				case !bytes.Equal(key, keyFormat):
					err = batch.Set(key, value, nil)
				default:
					if version, _ := binary.Uvarint(value); version != Version {
						err = fmt.Errorf("its format is version %d, and this build's is %d", version, Version)
					}
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	return r, err
}

func readPair(from *bufio.Reader) (key, value []byte, err error) {
	for _, part := range []*[]byte{&key, &value} {
		length, err := binary.ReadUvarint(from)
		if err != nil {
			return nil, nil, err
		} else if length > maxCopied {
			return nil, nil, errors.New("the copy is damaged")
		}
		*part = make([]byte, length)
		if _, err := io.ReadFull(from, *part); err != nil {
			return nil, nil, err
		}
	}
	return key, value, nil
}
