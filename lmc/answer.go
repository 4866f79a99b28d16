package lmc

import (
	"github.com/mcxloc/mcxloc/lmc/internal/trigger"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// answer serves a location information request at once, with what the device has (10.9.3.2 step 4).
func (r *reporter) answer(in *sip.Incoming, request *xmlschema.Request, info xmlschema.Info) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.running || r.over {
		return sip.Refuse(sip.StatusUnavailable, "this client has no position source")
	}
	in.Accept()
	if firing, ok := r.live.Answer(request.Filter); ok {
		report := r.client.reportOf(firing)
		report.ID, report.Requester = request.ID, request.Requester
		if report.Requester.ID == "" {
			report.Requester.ID = info.CallingUser
		}
		if report.ID == "" {
			report.Triggers = []xmlschema.TriggerID{"on-demand"}
		}
		r.queue(&entry{report: report, answer: true})
		r.prompt()
	}
	return nil
}

func (c *Client) reportOf(firing trigger.Firing) *xmlschema.Report {
	report := &xmlschema.Report{
		Service: c.config.Service, Emergency: firing.Emergency, Triggers: firing.Triggers, Location: firing.Location,
		Reporter: xmlschema.Reporter{Label: c.config.Label},
	}
	report.Location.Alias = c.held.newest()
	// The standard's elements are enough for one ID and its alias.
	// Rel-17 has no element for it, and the sender's identity then serves a client that keeps to the standard.
	if len(c.config.IDs) > 0 && (!c.config.Standard || c.config.Release != xmlschema.Release17) {
		report.User = xmlschema.URI(c.config.IDs[0])
	}
	if len(c.config.IDs) > 1 {
		report.Reporter = c.named()
		report.Reporter.Users[0].Alias = report.Location.Alias
	}
	return report
}

// named is the client as a reporter, without the alias: a history holds fixes from before the present one was taken.
func (c *Client) named() xmlschema.Reporter {
	reporter := xmlschema.Reporter{Label: c.config.Label, Users: []xmlschema.User{{ID: c.id()}}}
	for _, id := range c.config.IDs[min(1, len(c.config.IDs)):] {
		reporter.Users = append(reporter.Users, xmlschema.User{ID: xmlschema.URI(id)})
	}
	return reporter
}
