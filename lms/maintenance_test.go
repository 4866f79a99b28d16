package lms

import (
	"errors"
	"path/filepath"
	"strconv"
	"sync"
	"testing"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// The race detector does most of the judging here.
func TestMaintenanceRunsBesideTraffic(t *testing.T) {
	t.Parallel()
	r, _ := serveOnDisk(t, "lab: true\n")
	server, backups := r.server, t.TempDir()
	r.agent("desk").subscribe(subscribeTo(0, "ana", "ben"))
	var chores sync.WaitGroup
	defer chores.Wait()
	defer func() { _ = server.Close() }()
	for _, chore := range []func(round int) error{
		func(int) error { _, err := server.Reload(server.config); return err },
		func(int) error { _, err := server.Erase(sip.Identity(uri("ben"))); return err },
		func(round int) error { return server.Backup(filepath.Join(backups, strconv.Itoa(round))) },
	} {
		chores.Go(func() {
			for round := range 20 {
				if err := chore(round); err != nil && !errors.Is(err, journal.ErrClosed) && server.rt.Context().Err() == nil {
					t.Error(err)
				}
			}
		})
	}
	ana, ben := r.agent("ana"), r.agent("ben")
	for range 4 {
		ben.publishes(200, settings("ben"))
		ana.burst(25)
		ben.burst(25)
		ana.accepted(25)
		ben.accepted(25)
	}
	if stored := len(r.stored()); stored < 100 {
		t.Errorf("only %d fixes are left", stored)
	}
	server.Drain(t.Context())
	r.stop()
}
