package store

import (
	"fmt"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"go.uber.org/goleak"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var noon = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

func at(second int) time.Time { return noon.Add(time.Duration(second) * time.Second) }

func fixes(seconds ...int) (list []*Fix) {
	for _, second := range seconds {
		list = append(list, &Fix{Report: &xmlschema.Report{
			Triggers: []xmlschema.TriggerID{"far"}, Location: xmlschema.Location{Time: at(second), Point: &xmlschema.Point{Latitude: 1, Longitude: 2}},
		}})
	}
	return list
}

func emergencies(seconds ...int) []*Fix {
	list := fixes(seconds...)
	for _, fix := range list {
		fix.Report.Emergency, fix.Report.Triggers[0] = true, "sos"
	}
	return list
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

// open makes a store in memory if there are no files.
func open(t *testing.T, files vfs.FS, limit int) *Store {
	t.Helper()
	options := Options{FS: files, Owner: "sip:a@m", Limit: limit}
	if files != nil {
		options.Dir = "/data"
	}
	s, err := Open(options)
	check(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func onBothTables(t *testing.T, limit int, test func(*testing.T, *Store)) {
	for name, files := range map[string]vfs.FS{"memory": nil, "disk": vfs.NewMem()} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, open(t, files, limit))
		})
	}
}

func find(t *testing.T, s *Store, request xmlschema.HistoryRequest) (found []*Fix) {
	t.Helper()
	for cursor := s.Find(&request); !cursor.Done(); {
		more, err := cursor.Next()
		check(t, err)
		found = append(found, more...)
	}
	return found
}

func holds(t *testing.T, s *Store, want ...int) {
	t.Helper()
	var seconds []int
	for _, fix := range find(t, s, xmlschema.HistoryRequest{}) {
		seconds = append(seconds, int(fix.Report.Location.Time.Sub(noon).Seconds()))
	}
	equal(t, fmt.Sprint(seconds), fmt.Sprint(want))
}
