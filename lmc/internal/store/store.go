// Package store keeps the fixes that a client could not report (TS 23.280 10.9.3.9.1), and its configuration.
package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/kv"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var format = kv.Format{Role: "a location management client", Key: []byte("mclient"), Version: 1}

// Options say where a store is, and whose.
type Options struct {
	Dir   string // default: the store is in memory
	FS    vfs.FS // default: the disk
	Owner string // another's store is refused, or its positions would go out under the wrong name
	Limit int    // the most fixes
	Log   zerolog.Logger
}

// Configuration is the one in force, and who sent it.
type Configuration struct {
	From      sip.Identity            `json:"from"`
	InForce   xmlschema.Configuration `json:"inForce"` // but for Temporary
	Temporary *Temporary              `json:"temporary,omitempty"`
}

// Temporary is a temporary configuration.
type Temporary struct {
	Configuration xmlschema.Configuration `json:"configuration"`
	Expires       time.Time               `json:"expires,omitzero"`
}

// Store may be used from several goroutines.
type Store struct {
	options Options
	queue   queue

	mu     sync.Mutex
	table  table
	totals totals
	floors [ranks][]byte // no fix of a rank is below its floor, which spares the search a walk over deleted keys

	warned     bool // that there is no disk
	lossLogged int
	closed     bool
}

// Open opens a store or makes one. Fixes that were held when it was last used count as failed, and are added.
func Open(options Options) (*Store, error) {
	s := &Store{options: options, table: &memory{}}
	if s.Durable() {
		db, err := kv.Open(format, kv.Options{Dir: options.Dir, FS: options.FS, Log: options.Log})
		if err != nil {
			return nil, err
		}
		s.table = disk{db}
	}
	if err := s.restore(); err != nil {
		return nil, errors.Join(fmt.Errorf("data folder %s: %w", options.Dir, err), s.table.Close())
	}
	return s, nil
}

func (s *Store) restore() error {
	s.totals = totals{Owner: s.options.Owner, Events: map[xmlschema.TriggerID]int{}}
	if _, err := load(s.table, keyTotals, &s.totals); err != nil {
		return err
	}
	if s.totals.Owner != s.options.Owner {
		return fmt.Errorf("it belongs to %s, not to %s", s.totals.Owner, s.options.Owner)
	}
	held, err := s.Held()
	if err != nil {
		return err
	}
	return s.apply(Change{Add: held})
}

func load[T totals | Configuration](from table, key string, into *T) (found bool, err error) {
	text, err := from.Get([]byte(key))
	if text == nil || err != nil {
		return false, err
	}
	return true, json.Unmarshal(text, into)
}

// Durable reports whether the store outlasts the process.
func (s *Store) Durable() bool { return s.options.Dir != "" }

// Configuration returns the last that was written, or nil.
func (s *Store) Configuration() (*Configuration, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var c Configuration
	if found, err := load(s.table, keyConfiguration, &c); !found || err != nil {
		return nil, err
	}
	return &c, nil
}

// Close writes what is queued. After it, only Totals may be called, and Write, whose fixes are lost.
func (s *Store) Close() error {
	s.flush()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil
	}
	s.closed = true
	return s.table.Close()
}
