package lmc

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/mcxloc/mcxloc/lmc/internal/store"
)

const (
	diskLimit   = 1_000_000
	memoryLimit = 10_000
)

// Stored counts the fixes in a client's store.
type Stored struct {
	Fixes   int
	Waiting int // of those, the ones that no server has acknowledged
	Lost    int // given up unacknowledged, since the store was made
}

// Stored says what the store holds.
func (c *Client) Stored() Stored {
	totals := c.store.Totals()
	return Stored{totals.Stored, totals.Waiting, totals.Lost}
}

// Restored reports whether Config.Data held a configuration, so that [Client.Report] can start without the server.
func (c *Client) Restored() bool { return c.reporter.restored }

func openStore(config Config) (*store.Store, error) {
	if config.StoreLimit < 0 {
		return nil, errors.New("the store's limit cannot be negative")
	}
	limit := diskLimit
	if config.Data == "" {
		limit = memoryLimit
	}
	owner := string(config.User)
	if config.Label != "" {
		owner += fmt.Sprintf(" with the label %q", config.Label)
	}
	if config.claimed != "" && config.claimed != config.User { // a radio may be shared
		owner += " logged on as " + string(config.claimed)
	}
	return store.Open(store.Options{Dir: config.Data, Owner: owner, Limit: cmp.Or(config.StoreLimit, limit), Log: config.Log})
}

// restore takes up where the last process stopped.
func (r *reporter) restore() error {
	s := r.client.store
	saved, err := s.Configuration()
	if err != nil {
		return fmt.Errorf("the stored configuration: %w", err)
	}
	if r.restored = saved != nil; r.restored {
		r.reportTo = saved.From
		r.mu.Lock()
		r.setTemporary(saved.Temporary)
		r.apply(&saved.InForce)
		r.mu.Unlock()
	}
	if lost := s.Totals().Lost; lost > 0 {
		r.client.config.Log.Warn().Int("lost", lost).Msg("this store has lost fixes before")
	}
	held, err := s.Held()
	if err != nil {
		return err
	}
	for _, fix := range held {
		report := *fix.Report
		report.History = false
		r.shelve(&entry{report: &report, fix: fix, triggered: true})
	}
	return nil
}
