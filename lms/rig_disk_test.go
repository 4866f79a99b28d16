package lms

import (
	"strings"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// disk is a file system in memory that can crash, and whose syncs of Pebble's log a test can count, hold up or fail.
type disk struct {
	*vfs.MemFS
	syncs  atomic.Int64
	used   atomic.Uint64 // of diskSize
	onSync atomic.Pointer[func() error]
}

const diskSize = 1 << 40

func (d *disk) GetDiskUsage(string) (vfs.DiskUsage, error) {
	return vfs.DiskUsage{AvailBytes: diskSize - d.used.Load(), TotalBytes: diskSize}, nil
}

// afterCrash returns what a power cut would leave.
func (d *disk) afterCrash() *disk { return &disk{MemFS: d.CrashClone(vfs.CrashCloneCfg{})} }

func (d *disk) beforeSync(hook func() error) { d.onSync.Store(&hook) }

func (d *disk) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	file, err := d.MemFS.Create(name, category)
	if err != nil || !strings.HasSuffix(name, ".log") {
		return file, err
	}
	return logFile{file, d}, nil
}

type logFile struct {
	vfs.File
	disk *disk
}

func (f logFile) SyncData() error { return f.Sync() }

func (f logFile) Sync() error {
	f.disk.syncs.Add(1)
	if hook := f.disk.onSync.Load(); hook != nil {
		if err := (*hook)(); err != nil {
			return err
		}
	}
	return f.File.Sync()
}
