package lmc

import (
	"cmp"
	"slices"

	"github.com/mcxloc/mcxloc/lmc/internal/store"
	"github.com/mcxloc/mcxloc/lmc/internal/trigger"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// SetLink tells the client the state of its link, for a program whose source does not know it. The link is up when
// both this and the source's newest point say so.
func (c *Client) SetLink(link track.Link) {
	r := &c.reporter
	r.mu.Lock()
	defer r.mu.Unlock()
	r.setLinks(r.sourceLink, link)
	r.resume()
}

func (r *reporter) link() track.Link { return cmp.Or(r.toldLink, r.sourceLink) }

func (r *reporter) reporting() bool { return r.link() == track.LinkUp && r.failure == nil }

func (r *reporter) offNetwork() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.link() != track.LinkUp
}

func (r *reporter) setLinks(source, told track.Link) {
	wasUp := r.link() == track.LinkUp
	r.sourceLink, r.toldLink = source, told
	switch up := r.link() == track.LinkUp; {
	case wasUp && !up:
		r.cutOff()
	case up && !wasUp:
		r.failure, r.returning = nil, true
		r.prompt()
		r.notify()
	}
}

// stores applies the handling criteria (TS 23.280 10.9.2.1). A failure that the client has noticed is a link that is down.
func (r *reporter) stores() bool {
	switch r.handling.Store {
	case xmlschema.StoreNever:
		return false
	case xmlschema.StoreOffNetwork:
		return r.link() != track.LinkIOPS
	case xmlschema.StoreIOPS:
		return r.link() == track.LinkIOPS
	default:
		return true
	}
}

// firedLive sends or stores a report of the emergency or non-emergency criteria.
func (r *reporter) firedLive(report *xmlschema.Report) {
	e := &entry{report: report, triggered: true}
	if r.handling.Store != xmlschema.StoreNever {
		stored := *report
		stored.History = true // 10.9.2.14 NOTE 2
		e.fix = &store.Fix{Report: &stored}
	}
	if r.reporting() {
		e.written, e.ahead = r.client.store.Write(store.Change{Hold: e.fixes()}), r.returning
		if r.queue(e); r.returning {
			r.returned()
		}
		return
	}
	r.missed = true
	switch {
	case e.isAlarm():
		r.client.store.Write(store.Change{Hold: e.fixes()})
		r.shelve(e)
		r.prompt()
	case r.stores() && (len(r.handling.Triggers) == 0 || report.Emergency):
		r.client.store.Write(store.Change{Add: e.fixes()})
	}
}

// firedStandby stores a fix of the not-reporting criteria (10.9.3.9.1).
func (r *reporter) firedStandby(firing trigger.Firing) {
	if firing.Emergency && r.live.Reporting() { // the live criteria have noted its start
		firing.Triggers = slices.DeleteFunc(firing.Triggers, func(id xmlschema.TriggerID) bool { return id == trigger.EmergencyID })
	}
	if !r.reporting() && r.stores() && len(firing.Triggers) > 0 {
		r.client.store.Write(store.Change{Add: []*store.Fix{{Report: r.client.reportOf(firing)}}})
	}
}
