// Package kv is Pebble as every role uses it: the store says whose it is and in which format, and never reports a
// failed write as a success.
package kv

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"
)

// Format identifies a role's store.
type Format struct {
	Role    string // as an error names it, such as "an MC service server"
	Key     []byte // holds the version; each role has its own, so that none opens another's store
	Version uint64
}

// Options say where a store is.
type Options struct {
	Dir      string
	ReadOnly bool
	Existing bool   // no new store is made
	FS       vfs.FS // default: the disk
	Log      zerolog.Logger
}

// DB is an open store.
type DB struct {
	db    *pebble.DB
	log   zerolog.Logger
	files vfs.FS
	dir   string

	// writing lets one batch in at a time. Pebble panics with its own lock held when its log has failed, and a second
	// writer would wait there for ever.
	writing sync.Mutex
	failure error
	failed  atomic.Bool
}

// Open opens a store, or makes a new one. It refuses a newer format.
func Open(format Format, options Options) (*DB, error) {
	d := &DB{log: options.Log}
	err := d.open(options)
	if err == nil {
		if err = d.checkFormat(format, options.ReadOnly); err == nil {
			return d, nil
		}
		_ = d.db.Close()
	}
	switch {
	case errors.Is(err, syscall.EAGAIN):
		err = errors.New("a running process is using it")
	case errors.Is(err, pebble.ErrDBDoesNotExist), (options.ReadOnly || options.Existing) && errors.Is(err, fs.ErrNotExist):
		err = errors.New("it holds no store")
	}
	return nil, fmt.Errorf("data folder %s: %w", options.Dir, err)
}

func (d *DB) open(options Options) (err error) {
	files := options.FS
	if files == nil {
		files = vfs.Default
		if options.ReadOnly || options.Existing {
			_, err = files.Stat(options.Dir)
		} else {
			err = files.MkdirAll(options.Dir, 0o700) // for the role's own account only
		}
		if err != nil {
			return err
		}
	}
	d.files, d.dir = files, options.Dir
	d.db, err = pebble.Open(options.Dir, &pebble.Options{
		FS:                 courteous{files},
		ReadOnly:           options.ReadOnly,
		ErrorIfNotExists:   options.Existing,
		Logger:             newPebbleLog(d.log),
		FormatMajorVersion: pebble.FormatVirtualSSTables,
		MemTableSize:       16 << 20,
		// Every flush touches all users, so each compaction rewrites a whole level. These make that rarer.
		L0CompactionThreshold: 8,
		L0StopWritesThreshold: 32,
	})
	return err
}

func (d *DB) checkFormat(format Format, readOnly bool) error {
	version, err := d.Number(format.Key)
	switch {
	case err != nil, version == format.Version:
		return err
	case version > format.Version:
		return fmt.Errorf("its format is version %d, and this build reads up to %d: use a newer mcxloc", version, format.Version)
	}
	last, err := d.LastKey(nil)
	if err != nil {
		return err
	}
	if last != nil || readOnly {
		return errors.New("it is not the store of " + format.Role)
	}
	return d.db.Set(format.Key, binary.AppendUvarint(nil, format.Version), pebble.Sync)
}

// Failed reports whether a write has failed. It does not wait for one that is under way.
func (d *DB) Failed() bool { return d.failed.Load() }

// Close closes the store. One that has failed is left as it is, since Pebble may wait for ever on its log.
func (d *DB) Close() error {
	d.writing.Lock()
	defer d.writing.Unlock()
	if d.failure != nil {
		return d.failure
	}
	return d.db.Close()
}

// Write commits what fill puts in a batch. After one failure it refuses everything, because what a failed sync left
// on the disk is unknown.
func (d *DB) Write(durability *pebble.WriteOptions, fill func(*pebble.Batch) error) (err error) {
	batch := d.db.NewBatch()
	if err := fill(batch); err != nil {
		return errors.Join(err, batch.Close())
	}
	d.writing.Lock()
	defer d.writing.Unlock()
	if d.failure != nil {
		return errors.Join(d.failure, batch.Close())
	}
	defer func() {
		if fatal := recover(); fatal != nil {
			err = fmt.Errorf("%v", fatal)
		}
		if err != nil {
			d.log.Error().Err(err).Msg("the store has failed: every change is refused until a restart")
			d.failure = err
			d.failed.Store(true)
		}
	}()
	if err := batch.Commit(durability); err != nil {
		return err
	}
	return batch.Close()
}

// pebbleLog passes on Pebble's log. Its methods are Pebble's to define.
type pebbleLog struct{ log, failures zerolog.Logger }

// newPebbleLog thins out the errors, since on a full disk Pebble tries again thousands of times a second.
func newPebbleLog(log zerolog.Logger) pebbleLog {
	return pebbleLog{log, log.Sample(&zerolog.BurstSampler{Burst: 5, Period: 10 * time.Second})}
}

func (l pebbleLog) Infof(format string, args ...any)  { l.log.Debug().Msgf(format, args...) }
func (l pebbleLog) Errorf(format string, args ...any) { l.failures.Error().Msgf(format, args...) }

// Fatalf must not return: Pebble would then report a failed commit as a success.
func (pebbleLog) Fatalf(format string, args ...any) { panic(fmt.Sprintf(format, args...)) }
