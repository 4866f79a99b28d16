package journal

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func open(t *testing.T, files vfs.FS) *Store {
	t.Helper()
	store, err := Open(Options{Dir: "/data", FS: files})
	check(t, err)
	t.Cleanup(func() { check(t, store.Close()) })
	return store
}

func logOf(t *testing.T, store *Store) (records []*Record) {
	t.Helper()
	check(t, store.Records(0, func(r *Record) error {
		records = append(records, r)
		return nil
	}))
	return records
}

func fixOf(user sip.Identity, measured, received time.Time) Entry {
	fix := &Fix{User: user, Received: received, Report: xmlschema.Report{Location: xmlschema.Location{Time: measured}}}
	return Entry{Records: []*Record{{Fix: fix}}}
}

func TestOpenRefusesWhatItCannotRead(t *testing.T) {
	t.Parallel()
	for key, want := range map[string]string{
		"mformat": "its format is version 2, and this build reads up to 1",
		"other":   "it is not the store of a location management server",
	} {
		files := vfs.NewMem()
		db, err := pebble.Open("/data", &pebble.Options{FS: files})
		check(t, err)
		check(t, db.Set([]byte(key), []byte{2}, pebble.Sync))
		check(t, db.Close())
		if _, err := Open(Options{Dir: "/data", FS: files}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDataFolderIsPrivate(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "data")
	store, err := Open(Options{Dir: dir})
	check(t, err)
	check(t, store.Close())
	info, err := os.Stat(dir)
	check(t, err)
	equal(t, info.Mode().Perm(), 0o700)
}

func TestHistoryIsOneUsersInTheOrderOfMeasurement(t *testing.T) {
	t.Parallel()
	store := open(t, vfs.NewMem())
	check(t, store.commit([]Entry{
		fixOf("sip:a@m", noon, noon), fixOf("sip:a@m.n", noon, noon), fixOf("sip:a@m", noon.AddDate(-60, 0, 0), noon),
		fixOf("sip:a@m", noon, noon), fixOf("sip:a@m", noon.Add(-time.Millisecond), noon),
	}))
	var seqs []Seq
	check(t, store.History("sip:a@m", func(f *Fix) error {
		seqs = append(seqs, f.Seq)
		return nil
	}))
	equal(t, seqs, []Seq{3, 5, 4}) // 1 and 4 are the same fix
}

func TestExpire(t *testing.T) {
	t.Parallel()
	const old = 10_002
	store := open(t, vfs.NewMem())
	var entries []Entry
	for i := range old {
		entries = append(entries, fixOf("sip:a@m", noon.Add(time.Duration(i)), noon.Add(-time.Hour)))
	}
	check(t, store.commit(append(entries, fixOf("sip:a@m", noon.AddDate(-1, 0, 0), noon))))
	for _, step := range []struct {
		checkpoint Seq
		more       bool
		left       int
	}{{old - 1, true, 3}, {old - 1, false, 2}, {old + 1, false, 1}} {
		more, err := store.Expire(noon, step.checkpoint)
		check(t, err)
		equal(t, more, step.more)
		equal(t, len(logOf(t, store)), step.left)
		equal(t, strings.Count(dump(t, store), "hsip:a@m"), step.left)
	}
	gone, err := store.Fix(1)
	check(t, err)
	equal(t, gone, nil)
}

func TestEmptyValuesDeleteTheirEntries(t *testing.T) {
	t.Parallel()
	store, c := open(t, vfs.NewMem()), NewCheckpoint(1)
	c.Devices["u"], c.Contacts["u"] = Pack([]Device{{ID: "#1"}}), Contacts{Configured: map[DeviceID]Digest{"#1": 1}}
	c.Subscriptions["d"], c.Backlogs["d"] = &Subscription{}, []Owed{{Seq: 1, Late: true}}
	check(t, store.Save(c))
	c.Devices["u"], c.Contacts["u"], c.Subscriptions["d"], c.Backlogs["d"] = Packed{}, Contacts{}, nil, nil
	check(t, store.Save(c))
	loaded, err := store.Load()
	check(t, err)
	equal(t, loaded, NewCheckpoint(1))
}
