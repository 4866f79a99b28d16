package kv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// Free returns the bytes that the store's disk has left, if that can be told.
func (d *DB) Free() (bytes uint64, known bool) {
	usage, err := d.files.GetDiskUsage(d.dir)
	return usage.AvailBytes, err == nil
}

// Size returns the bytes that the store's files take.
func (d *DB) Size() uint64 { return d.db.Metrics().DiskSpaceUsage() }

// Backup writes a copy of the store, as of one moment, to a new folder that only this account can read.
func (d *DB) Backup(folder string) error {
	if _, err := d.files.Stat(folder); !errors.Is(err, fs.ErrNotExist) {
		return errors.Join(fmt.Errorf("%s must not exist yet", folder), err)
	}
	// Pebble makes its folder readable by all, so that one is made inside a private one, and emptied into it.
	inner := d.files.PathJoin(folder, "unfinished")
	if err := d.files.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	err := d.db.Checkpoint(inner, pebble.WithFlushedWAL())
	if err == nil {
		err = d.moveUp(inner, folder)
	}
	if err != nil {
		return errors.Join(err, d.files.RemoveAll(folder))
	}
	return nil
}

func (d *DB) moveUp(inner, outer string) error {
	names, err := d.files.List(inner)
	for _, name := range names {
		err = errors.Join(err, d.files.Rename(d.files.PathJoin(inner, name), d.files.PathJoin(outer, name)))
	}
	if err = errors.Join(err, d.files.Remove(inner)); err != nil {
		return err
	}
	dir, err := d.files.OpenDir(outer)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// Scrub rewrites the files that may still hold what has been deleted.
func (d *DB) Scrub(ctx context.Context) error {
	if err := d.scrubLogs(); err != nil {
		return err
	}
	return d.db.Compact(ctx, []byte{0}, []byte{0xFF}, false)
}

// scrubLogs empties the write-ahead logs that Pebble keeps for reuse. It takes two rounds, since the one in use may be
// a reused one, with old records beyond its end.
func (d *DB) scrubLogs() error {
	d.writing.Lock()
	defer d.writing.Unlock()
	if d.failure != nil {
		return d.failure
	}
	for range 2 {
		if err := d.db.Flush(); err != nil {
			return err
		}
		names, err := d.files.List(d.dir)
		if err != nil {
			return err
		}
		logs := slices.DeleteFunc(names, func(name string) bool { return !strings.HasSuffix(name, ".log") })
		slices.SortFunc(logs, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
		for _, name := range logs[:max(len(logs)-1, 0)] {
			if err := d.empty(d.files.PathJoin(d.dir, name)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *DB) empty(path string) error {
	file, err := d.files.Create(path, vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}
