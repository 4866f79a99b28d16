package journal

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"syscall"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"
)

// formatVersion covers the keys and every encoding in this package. A change that an older build would misread raises
// it, and comes with a migration.
const formatVersion = 1

// Store is the log and the checkpoints of one server, in Pebble.
type Store struct {
	db      *pebble.DB
	log     zerolog.Logger
	last    Seq // of the log; only the journal's goroutine moves it
	expired Seq // all up to it are deleted; only Expire moves it

	// writing lets one batch in at a time. Pebble panics with its own lock held when its log has failed, and a second
	// writer would wait there for ever.
	writing sync.Mutex
	failure error
}

// Options say where a store is.
type Options struct {
	Dir      string
	ReadOnly bool
	FS       vfs.FS // default: the disk
	Log      zerolog.Logger
}

// Open opens a store, or makes a new one.
func Open(options Options) (*Store, error) {
	s := &Store{log: options.Log}
	if err := s.open(options); err != nil {
		if s.db != nil {
			_ = s.db.Close()
		}
		switch {
		case errors.Is(err, syscall.EAGAIN):
			err = errors.New("a running server is using it")
		case errors.Is(err, pebble.ErrDBDoesNotExist), options.ReadOnly && errors.Is(err, fs.ErrNotExist):
			err = errors.New("it holds no store")
		}
		return nil, fmt.Errorf("data folder %s: %w", options.Dir, err)
	}
	return s, nil
}

func (s *Store) open(options Options) (err error) {
	files := options.FS
	if files == nil {
		files = vfs.Default
		// Positions are for the server's own account only.
		if !options.ReadOnly {
			if err := files.MkdirAll(options.Dir, 0o700); err != nil {
				return err
			}
		}
	}
	s.db, err = pebble.Open(options.Dir, &pebble.Options{
		FS:                 files,
		ReadOnly:           options.ReadOnly,
		Logger:             pebbleLog{s.log},
		FormatMajorVersion: pebble.FormatVirtualSSTables,
		MemTableSize:       16 << 20,
	})
	if err != nil {
		return err
	}
	if err := s.checkFormat(options.ReadOnly); err != nil {
		return err
	}
	applied, err := s.number(keyApplied)
	if err != nil {
		return err
	}
	log, err := s.db.NewIter(within(byte(tableLog)))
	if err != nil {
		return err
	}
	if s.last = Seq(applied); log.Last() {
		s.last = max(s.last, seqIn(log.Key()))
	}
	return log.Close()
}

func (s *Store) checkFormat(readOnly bool) error {
	version, err := s.number(keyFormat)
	switch {
	case err != nil, version == formatVersion:
		return err
	case version > formatVersion:
		return fmt.Errorf("its format is version %d, and this build reads up to %d: use a newer mcxloc", version, formatVersion)
	}
	all, err := s.db.NewIter(nil)
	if err != nil {
		return err
	}
	foreign := all.First()
	if err := all.Close(); err != nil {
		return err
	}
	if foreign || readOnly {
		return errors.New("it is not the store of a location management server")
	}
	return s.db.Set(keyFormat, binary.AppendUvarint(nil, formatVersion), pebble.Sync)
}

// number returns 0 for an absent key.
func (s *Store) number(key []byte) (uint64, error) {
	value, closer, err := s.db.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	n, _ := binary.Uvarint(value)
	return n, closer.Close()
}

// Close closes the store. One that has failed is left as it is, since Pebble may wait for ever on its log.
func (s *Store) Close() error {
	s.writing.Lock()
	defer s.writing.Unlock()
	if s.failure != nil {
		return s.failure
	}
	return s.db.Close()
}

// commit appends records to the log, and returns once they are on disk.
func (s *Store) commit(entries []Entry) error {
	return s.write(pebble.Sync, func(batch *pebble.Batch) (err error) {
		var value []byte
		for _, entry := range entries {
			for _, record := range entry.Records {
				s.last++
				record.Seq = s.last
				if fix := record.Fix; fix != nil {
					fix.Seq = record.Seq
					if err := batch.Set(historyKey(fix), nil, nil); err != nil {
						return err
					}
				}
				if value, err = appendRecord(value[:0], record); err != nil {
					return err
				}
				if err := batch.Set(logKey(record.Seq), value, nil); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// write refuses everything after one failure, because what a failed sync left on the disk is unknown.
func (s *Store) write(durability *pebble.WriteOptions, fill func(*pebble.Batch) error) (err error) {
	batch := s.db.NewBatch()
	if err := fill(batch); err != nil {
		return errors.Join(err, batch.Close())
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	if s.failure != nil {
		return errors.Join(s.failure, batch.Close())
	}
	defer func() {
		if fatal := recover(); fatal != nil {
			err = fmt.Errorf("%v", fatal)
		}
		if err != nil {
			s.log.Error().Err(err).Msg("the store has failed: every change is refused until the server is restarted")
			s.failure = err
		}
	}()
	if err := batch.Commit(durability); err != nil {
		return err
	}
	return batch.Close()
}

// pebbleLog passes on Pebble's log. Its methods are Pebble's to define.
type pebbleLog struct{ log zerolog.Logger }

func (l pebbleLog) Infof(format string, args ...any)  { l.log.Debug().Msgf(format, args...) }
func (l pebbleLog) Errorf(format string, args ...any) { l.log.Error().Msgf(format, args...) }

// Fatalf must not return: Pebble would then report a failed commit as a success.
func (pebbleLog) Fatalf(format string, args ...any) { panic(fmt.Sprintf(format, args...)) }
