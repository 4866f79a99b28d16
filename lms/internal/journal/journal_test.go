package journal

import (
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
)

func TestCloseAppliesWhatWasAppendedInOrder(t *testing.T) {
	t.Parallel()
	var applied, appended []*Record
	store := open(t, vfs.NewMem())
	journal := NewLocal(store, func(entries []Entry, failure error) {
		if failure != nil {
			t.Error(failure)
		}
		for _, entry := range entries {
			applied = append(applied, entry.Records...)
		}
	})
	for range 3 * maxGroup {
		record := &Record{Ended: "d"}
		check(t, journal.Append(Entry{Records: []*Record{record}}))
		appended = append(appended, record)
	}
	journal.Close()
	equal(t, applied, appended)
	equal(t, logOf(t, store), appended)
	equal(t, journal.Append(Entry{}), ErrClosed)
}

func TestWaitingIsBounded(t *testing.T) {
	t.Parallel()
	entered, release := make(chan struct{}, maxWaiting), make(chan struct{})
	journal := NewLocal(open(t, vfs.NewMem()), func([]Entry, error) {
		entered <- struct{}{}
		<-release
	})
	defer journal.Close()
	defer close(release)
	check(t, journal.Append(Entry{}))
	<-entered
	for range maxWaiting {
		if err := journal.Append(Entry{}); err != nil {
			t.Fatal(err)
		}
	}
	equal(t, journal.Append(Entry{}), ErrFull)
}
