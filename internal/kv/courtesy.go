package kv

import (
	"runtime"
	"strings"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
)

const (
	// stint is how long a flush or a compaction may keep the only core.
	stint = time.Millisecond
	// respite is long enough for some reports to take all their steps.
	respite = 2 * time.Millisecond
)

// courteous has Pebble pause while it writes tables. Go looks at the network only when it has nothing to run, or every
// 10 ms, so on one core each step of a report would otherwise wait that long.
type courteous struct{ vfs.FS }

func (c courteous) Unwrap() vfs.FS { return c.FS }

func (c courteous) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	file, err := c.FS.Create(name, category)
	if err != nil || !strings.HasSuffix(name, ".sst") || runtime.GOMAXPROCS(0) > 1 {
		return file, err
	}
	return &tableFile{file, time.Now()}, nil
}

type tableFile struct {
	vfs.File
	resumed time.Time
}

func (f *tableFile) Write(data []byte) (int, error) {
	if time.Since(f.resumed) > stint {
		time.Sleep(respite)
		f.resumed = time.Now()
	}
	return f.File.Write(data)
}
