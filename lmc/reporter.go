package lmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/lmc/internal/store"
	"github.com/mcxloc/mcxloc/lmc/internal/trigger"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// reporter is the state of the reporting side, which the source, the clock and the server all act on.
type reporter struct {
	client     *Client
	wake       chan struct{} // the triggers have news
	retry      chan struct{} // there is a reason to probe at once
	configured chan struct{} // closed by the first configuration
	restored   bool          // that came from the store

	mu        sync.Mutex
	changed   chan struct{}           // closed and replaced when what await looks at changes
	live      trigger.Engine          // the emergency and non-emergency criteria
	standby   trigger.Engine          // the not-reporting criteria, which always run so that they know the past
	original  xmlschema.Configuration // what ordinary configurations add up to
	temporary *store.Temporary        // laid over it
	expiry    *time.Timer
	handling  xmlschema.NotReporting
	clock     clock
	news      bool         // the configuration has changed since it was last told
	reportTo  sip.Identity // who sent the configuration (TS 24.379 13.3.4.2)
	toldLink  track.Link
	alarms    []*entry // the starts of emergencies that no server has heard of
	run
}

// run is the state of one call of Report.
type run struct {
	running    bool
	registered bool
	placed     bool // the source has given a point
	over       bool // and will give no more
	outbox     []*entry

	sourceLink track.Link
	failure    error // why reports are not getting through
	refusal    error // why none ever will
	missed     bool  // a live report has been held back since the probe was made
	returning  bool  // the server is owed the present position
	spilled    bool  // the outbox has overflowed since it was last empty
	offerDue   bool

	dropped    int // reports that were neither delivered nor stored
	lostBefore int // the store's count at the start
}

func (r *reporter) init(c *Client) error {
	r.client, r.wake, r.retry = c, make(chan struct{}, 1), make(chan struct{}, 1)
	r.configured, r.changed = make(chan struct{}), make(chan struct{})
	r.clock, r.reportTo = clock{time.Now(), time.Now(), 1}, c.config.ServerIdentity
	return r.restore()
}

func (r *reporter) begin(options ReportOptions, stored store.Totals) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.running:
		return errors.New("the client is already reporting")
	case options.Speed < 0 || math.IsNaN(options.Speed) || math.IsInf(options.Speed, 0):
		return fmt.Errorf("the speed must be a number above 0, not %v", options.Speed)
	}
	r.run = run{running: true, returning: stored.Waiting+len(r.alarms) > 0, lostBefore: stored.Lost}
	r.clock = clock{time.Now(), r.clock.now(), cmp.Or(options.Speed, 1)}
	if options.Initial != nil && !isClosed(r.configured) {
		r.apply(options.Initial)
	}
	return nil
}

// end stores what is unsent, forgets the position, which nothing keeps fresh any more, and says what was lost.
func (r *reporter) end() error {
	r.mu.Lock()
	r.cutOff()
	undelivered := r.dropped - r.lostBefore
	for _, alarm := range r.alarms {
		if alarm.fix == nil {
			undelivered++
		}
	}
	for _, engine := range []*trigger.Engine{&r.live, &r.standby} {
		configuration := engine.Configuration()
		*engine = trigger.Engine{}
		engine.Configure(r.clock.now(), configuration)
	}
	r.run = run{}
	r.notify()
	r.mu.Unlock()

	stored := r.client.store.Totals()
	if undelivered += stored.Lost; !r.client.store.Durable() {
		undelivered += stored.Waiting
	} else if stored.Waiting > 0 {
		r.client.config.Log.Info().Int("fixes", stored.Waiting).Msg("fixes wait in the data folder for the server to fetch them")
	}
	if undelivered > 0 {
		return fmt.Errorf("reports that were not delivered: %d", undelivered)
	}
	return nil
}

func (r *reporter) notify() {
	close(r.changed)
	r.changed = make(chan struct{})
}

// await returns true once a condition holds, which is tested under the lock, and false if the context ends first.
func (r *reporter) await(ctx context.Context, holds func() bool) bool {
	for ctx.Err() == nil {
		r.mu.Lock()
		done, changed := holds(), r.changed
		r.mu.Unlock()
		if done {
			return true
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	return false
}

func nudge(signal chan<- struct{}) {
	select {
	case signal <- struct{}{}:
	default:
	}
}

func forget(signal <-chan struct{}) {
	select {
	case <-signal:
	default:
	}
}

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}
