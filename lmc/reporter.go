package lmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/lmc/internal/trigger"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// reporter is the state of the reporting side, which the source, the clock and the server all act on.
type reporter struct {
	client     *Client
	outbox     outbox
	wake       chan struct{}
	configured chan struct{} // closed by the first configuration

	mu       sync.Mutex
	engine   trigger.Engine
	clock    clock
	running  bool
	linkDown bool
	news     bool         // the configuration has changed since it was last told
	reportTo sip.Identity // who sent the configuration (TS 24.379 13.3.4.2)
}

// clock is the triggers' time, which runs faster than the wall's in a fast replay.
type clock struct {
	wall, own time.Time // one moment on both
	speed     float64
}

func (c clock) now() time.Time {
	return c.own.Add(time.Duration(float64(time.Since(c.wall)) * c.speed))
}

func (c clock) until(t time.Time) time.Duration {
	return time.Duration(float64(t.Sub(c.now())) / c.speed)
}

func (r *reporter) init(c *Client) {
	r.client, r.wake, r.configured = c, make(chan struct{}, 1), make(chan struct{})
	r.clock, r.reportTo = clock{time.Now(), time.Now(), 1}, c.config.ServerIdentity
	r.outbox.changed = make(chan struct{})
}

func (r *reporter) begin(options ReportOptions) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.running:
		return errors.New("the client is already reporting")
	case options.Speed < 0 || math.IsNaN(options.Speed) || math.IsInf(options.Speed, 0):
		return fmt.Errorf("the speed must be a number above 0, not %v", options.Speed)
	}
	r.running, r.clock = true, clock{time.Now(), r.clock.now(), cmp.Or(options.Speed, 1)}
	if options.Initial != nil && !isClosed(r.configured) {
		r.apply(options.Initial)
	}
	return nil
}

// end forgets the position, which nothing keeps fresh any more, and says how many reports were lost.
func (r *reporter) end() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	configuration := r.engine.Configuration()
	r.running, r.linkDown, r.engine = false, false, trigger.Engine{}
	if configuration != nil {
		r.engine.Configure(r.clock.now(), configuration)
	}
	return r.outbox.loss()
}

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}

func (r *reporter) awaitConfiguration(ctx context.Context) {
	select {
	case <-r.configured:
	case <-ctx.Done():
	case <-time.After(configurationWait):
		r.client.config.Log.Warn().Msg("the server has sent no configuration: until it does, only its requests are answered")
	}
}

// configure takes a location reporting configuration (TS 23.280 10.9.2.1).
func (r *reporter) configure(in *sip.Incoming, configuration *xmlschema.Configuration) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if asserted := in.Asserted(); len(asserted) > 0 {
		r.reportTo = asserted[0]
	}
	in.Accept()
	r.apply(configuration)
	return nil
}

func (r *reporter) apply(configuration *xmlschema.Configuration) {
	r.engine.Configure(r.clock.now(), configuration)
	if r.news = true; !isClosed(r.configured) {
		close(r.configured)
	}
	r.rouse()
}

func (r *reporter) rouse() {
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

func (r *reporter) takeNews() (configuration *xmlschema.Configuration, changed bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if changed, r.news = r.news, false; changed {
		configuration = r.engine.Configuration()
	}
	return configuration, changed
}

// answer serves a location information request at once, with what the device has (10.9.3.2 step 4).
func (r *reporter) answer(in *sip.Incoming, request *xmlschema.Request, info xmlschema.Info) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case !r.running:
		return sip.Refuse(sip.StatusUnavailable, "this client has no position source")
	case r.linkDown:
		return sip.Refuse(sip.StatusUnavailable, "this client is off the network")
	}
	in.Accept()
	if firing, ok := r.engine.Answer(request.Filter); ok {
		report := r.client.reportOf(firing)
		report.ID, report.Requester = request.ID, request.Requester
		if report.Requester.ID == "" {
			report.Requester.ID = info.CallingUser
		}
		if report.ID == "" {
			report.Triggers = []xmlschema.TriggerID{"on-demand"}
		}
		r.queue(report)
	}
	return nil
}

func (r *reporter) queue(report *xmlschema.Report) {
	if r.outbox.add(report) {
		r.client.config.Log.Error().Int("limit", maxOutbox).Msg("too many reports are undelivered, so the oldest are dropped")
	}
}

func (r *reporter) signal(event xmlschema.TriggerKind) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.engine.Signal(r.clock.now(), event)
	r.rouse()
}

func (r *reporter) observe(point track.Point) {
	if point.Time.IsZero() { // a report must be dated, and a source yields its points as they happen
		point.Time = time.Now()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.engine.Observe(r.clock.now(), point)
	r.linkDown = point.Link != track.LinkUp
	r.outbox.hold(r.linkDown)
}

// fire queues the reports that are due. It says when the next may be, and whether one waits for the minimum interval.
func (r *reporter) fire() (due <-chan time.Time, pending bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	now := r.clock.now()
	for firing, ok := r.engine.Poll(now); ok; firing, ok = r.engine.Poll(now) {
		r.queue(r.client.reportOf(firing))
	}
	if next, ok := r.engine.Next(); ok {
		due = time.After(r.clock.until(next))
	}
	return due, r.engine.Pending()
}

func (c *Client) reportOf(firing trigger.Firing) *xmlschema.Report {
	report := &xmlschema.Report{
		Service: c.config.Service, Emergency: firing.Emergency, Triggers: firing.Triggers, Location: firing.Location,
		Reporter: xmlschema.Reporter{Label: c.config.Label},
	}
	report.Location.Alias = c.held.newest()
	// The standard's elements are enough for one ID and its alias.
	if len(c.config.IDs) > 0 {
		report.User = xmlschema.URI(c.config.IDs[0])
	}
	if len(c.config.IDs) > 1 {
		report.Reporter.Users = []xmlschema.User{c.self()}
		for _, id := range c.config.IDs[1:] {
			report.Reporter.Users = append(report.Reporter.Users, xmlschema.User{ID: xmlschema.URI(id)})
		}
	}
	return report
}
