package store

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestWhatIsSyncedSurvivesACrash(t *testing.T) {
	t.Parallel()
	files := vfs.NewCrashableMem()
	s := open(t, files, 3)
	delivered, inFlight := fixes(5), fixes(6)
	s.Write(Change{Add: fixes(1, 2, 3, 4), Hold: delivered})
	s.Write(Change{Release: delivered})
	<-s.Write(Change{Hold: inFlight, Configuration: &Configuration{From: "sip:lms@m"}})
	holds(t, s, 4, 3, 2)

	for range 2 {
		files = files.CrashClone(vfs.CrashCloneCfg{})
		s = open(t, files, 3)
		holds(t, s, 6, 4, 3)
		equal(t, s.Totals(), Totals{Stored: 3, Waiting: 3, Lost: 2})
		saved, err := s.Configuration()
		check(t, err)
		equal(t, saved.From, "sip:lms@m")
	}
}

func TestFullStoreGivesUpAcknowledgedThenOrdinaryThenEmergencyFixes(t *testing.T) {
	t.Parallel()
	onBothTables(t, 4, func(t *testing.T, s *Store) {
		s.Write(Change{Add: slices.Concat(emergencies(1), fixes(2, 3, 4))})
		newest := find(t, s, xmlschema.HistoryRequest{Start: at(4)})
		s.Write(Change{Acknowledge: slices.Concat(newest, newest)})
		equal(t, s.Totals(), Totals{Stored: 4, Waiting: 3})
		for _, step := range []struct {
			add  []*Fix
			want []int
			lost int
		}{
			{fixes(5), []int{5, 3, 2, 1}, 0},
			{fixes(6), []int{6, 5, 3, 1}, 1},
			{fixes(0), []int{6, 5, 3, 1}, 2}, // after the clock was set back
			{emergencies(7, 8, 9), []int{9, 8, 7, 1}, 5},
			{fixes(10), []int{9, 8, 7, 1}, 6},
			{emergencies(11), []int{11, 9, 8, 7}, 7},
		} {
			s.Write(Change{Add: step.add})
			holds(t, s, step.want...)
			equal(t, s.Totals(), Totals{Stored: 4, Waiting: 4, Lost: step.lost})
		}
		s.Write(Change{Acknowledge: newest})
		status, err := s.Status()
		check(t, err)
		equal(t, fmt.Sprint(status.Count, status.Oldest, status.Newest, status.Events), fmt.Sprint(4, at(7), at(11), []string{"sos"}))
	})
}

func TestCursorFindsEachMatchOnce(t *testing.T) {
	t.Parallel()
	onBothTables(t, 1000, func(t *testing.T, s *Store) {
		for second := range 300 {
			s.Write(Change{Add: slices.Concat(fixes(second, second), emergencies(second))})
		}
		equal(t, s.Totals().Stored, 600)
		equal(t, len(find(t, s, xmlschema.HistoryRequest{})), 600)
		found := find(t, s, xmlschema.HistoryRequest{Start: at(10), End: at(209), Events: []xmlschema.TriggerID{"sos"}})
		equal(t, len(found), 200)
		for i, fix := range found {
			equal(t, fix.Report.Location.Time.Equal(at(209-i)), true)
		}
	})
}

// syncing calls before at each sync of a file.
func syncing(before func() error) vfs.FS {
	return errorfs.Wrap(vfs.NewMem(), errorfs.InjectorFunc(func(op errorfs.Op) error {
		if strings.HasSuffix(op.Path, ".log") && (op.Kind == errorfs.OpFileSync || op.Kind == errorfs.OpFileSyncData) {
			return before()
		}
		return nil
	}))
}

func TestChangesShareASync(t *testing.T) {
	t.Parallel()
	var slow atomic.Bool
	var syncs atomic.Int32
	release := make(chan struct{})
	s := open(t, syncing(func() error {
		if slow.Load() {
			syncs.Add(1)
			<-release
		}
		return nil
	}), 1000)
	slow.Store(true)
	for second := range 100 {
		s.Write(Change{Add: fixes(second)})
	}
	close(release)
	equal(t, s.Totals().Stored, 100)
	equal(t, syncs.Load(), 2)
}

func TestLossIsLoggedAndCounted(t *testing.T) {
	t.Parallel()
	var log strings.Builder
	s, err := Open(Options{Limit: 1, Log: zerolog.New(&log)})
	check(t, err)
	for second := range 5 {
		<-s.Write(Change{Add: fixes(second)})
	}
	equal(t, strings.Count(log.String(), "in memory only"), 1)
	equal(t, strings.Count(log.String(), "fixes are lost"), 1)

	unwritable := fixes(9)
	unwritable[0].Report.Location.Time = noon.AddDate(10_000, 0, 0)
	s.Write(Change{Add: unwritable})
	equal(t, s.Totals().Lost, 5)
	check(t, s.Close())
	s.Write(Change{Add: fixes(7, 8)})
	equal(t, s.Totals().Lost, 7)
}
