package journal

import (
	"errors"
	"iter"
	"time"
)

// Journal puts records in one order, and makes them last before they are applied.
type Journal interface {
	// Append never waits. If it returns nil, the entry comes back through [Apply], in order. The records of one call
	// are committed together or not at all.
	Append(entry Entry) error
	// Close commits and applies what was appended, and refuses more.
	Close()
}

// Entry is some records, and what to do once they have been applied or have failed.
type Entry struct {
	Records []*Record
	Done    func(error) // may be nil
}

// Apply gets each group of entries after its commit, or with the reason why that failed.
type Apply func(entries []Entry, failure error)

// The reasons why Append refuses an entry, besides a failed store.
var (
	ErrClosed = errors.New("the server is shutting down")
	ErrFull   = errors.New("too many changes wait for the disk")
)

// RecordsOf returns the records of some entries, in order.
func RecordsOf(entries []Entry) iter.Seq[*Record] {
	return func(yield func(*Record) bool) {
		for _, entry := range entries {
			for _, record := range entry.Records {
				if !yield(record) {
					return
				}
			}
		}
	}
}

// NewLocal starts the journal of one machine, whose log is the store.
func NewLocal(store *Store, apply Apply) Journal {
	return NewQueue(func(group []Entry) {
		began := time.Now()
		err := store.commit(group)
		store.TimeCommit(began)
		apply(group, err)
	})
}
