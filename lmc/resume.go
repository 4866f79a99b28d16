package lmc

import (
	"context"
	"time"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// resumedID is the triggering event of the first report after a gap, unless a trigger fires.
const resumedID xmlschema.TriggerID = "resumed"

// prompt cuts the wait for the next probe short.
func (r *reporter) prompt() { nudge(r.retry) }

// probe waits, and returns the present position to try the server with. It returns nil if there is no more need.
func (r *reporter) probe(ctx context.Context, wait time.Duration) *entry {
	select {
	case <-time.After(wait):
	case <-r.retry:
	case <-ctx.Done():
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.failure == nil || r.link() != track.LinkUp {
		return nil
	}
	r.missed = false
	e := r.present()
	if e == nil { // the next message will show
		r.probed(false)
	}
	return e
}

// probed ends a failure. The server must be told the position again if the probe's is no longer current.
func (r *reporter) probed(current bool) {
	if r.failure == nil {
		return
	}
	r.client.config.Log.Info().Msg("reporting resumes")
	r.failure, r.returning = nil, true
	if current && r.reporting() {
		r.returned()
	}
	r.resume()
	r.notify()
}

func (r *reporter) present() *entry {
	if !r.placed || !r.live.Reporting() {
		return nil
	}
	firing, _ := r.live.Answer(nil)
	firing.Triggers = []xmlschema.TriggerID{resumedID}
	return &entry{report: r.client.reportOf(firing), ahead: true}
}

// resume starts a return with the present position (TS 23.280 10.9.3.9.2.1 step 1), once there is one.
func (r *reporter) resume() {
	if !r.returning || !r.reporting() || !r.placed && !r.over {
		return
	}
	if e := r.present(); e != nil {
		r.queue(e)
	}
	r.returned()
}

// returned has the emergencies follow the present position, and the status follow them.
func (r *reporter) returned() {
	alarms := r.alarms
	r.alarms, r.returning, r.spilled, r.offerDue = nil, false, false, true
	for _, alarm := range alarms {
		alarm.ahead = true
		r.queue(alarm)
	}
	if len(alarms) > 0 && r.client.config.Standard { // the server may not look at their times
		if e := r.present(); e != nil {
			r.queue(e)
		}
	}
	r.notify()
}
