package lms

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// report takes the location information reports of one document (TS 23.280 10.9.2.2, 10.9.3.1 step 4), and answers once
// they are on disk.
func (s *Server) report(c *call, reports ...*xmlschema.Report) error {
	if err := s.speakIn(c, reports[0].Service); err != nil {
		return err
	}
	for _, report := range reports {
		if err := checkReporter(c.sender, report); err != nil {
			return err
		}
		report.Emergency = report.Emergency || c.Info.Emergency || c.Info.Alert || c.Info.ImminentPeril
	}
	var request uint64
	if s.node != nil {
		request = c.fingerprint()
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.roomForUser(c.sender.id()); err != nil {
		return err
	}
	received := time.Now()
	var records []*journal.Record
	for _, report := range reports {
		fix := journal.Fix{User: c.sender.id(), Received: received, Report: *report}
		s.attribute(&fix, c)
		for _, part := range checkFix(fix, s.config.ClockTolerance) {
			if request != 0 {
				part.Request = request + uint64(len(records))
			}
			records = append(records, &journal.Record{Fix: part})
		}
	}
	return s.commit(c, func() { c.Accept() }, records...)
}

func checkReporter(sender *party, report *xmlschema.Report) error {
	if sender.Server {
		return sip.Refuse(sip.StatusForbidden, "an MC service server does not report locations")
	}
	foreign := func(u xmlschema.User) bool { return u.ID != "" && !sender.owns(u.ID) }
	if foreign(xmlschema.User{ID: report.User}) || slices.ContainsFunc(report.Reporter.Users, foreign) {
		return sip.Refuse(sip.StatusForbidden, "the report claims an MC service ID that is not the sender's")
	}
	return nil
}

// applyFix passes a fix on to whoever waits for it. One that is not the device's latest goes out marked as late, so
// that it does not move the user back to where they no longer are.
func (s *Server) applyFix(fix *journal.Fix) {
	s.countFix(fix)
	if fix.Recovered {
		return
	}
	ordered := s.ordersOn[fix.User] != nil
	if !fix.Report.History && (ordered || len(s.temporaries) > 0 || s.byDefault.hasSurplus()) {
		fix = s.withSurplusEvents(fix)
	}
	device := s.hear(fix)
	if fix.Report.History {
		return
	}
	kept, empty := s.keepIfLatest(device, fix), fix.Report.Location.Empty() && !fix.Report.Emergency
	g := sighting{fix: fix, late: !kept && !empty}
	if s.answerPoll(g); empty {
		return
	}
	if s.serving && ordered {
		s.configure(s.directory.find(fix.User)) // it may not have been within reach before
		s.sendTriggered(g)
	}
	for st := range s.streams {
		if latest, _ := sightingOf(device); kept { // a cell alone must not take the position off the map
			st.add(latest)
		} else {
			st.add(g)
		}
	}
	live := item{sighting: g, live: true}
	if len(s.watchers[fix.User]) > 1 {
		live.renditions = new(renditions)
	}
	for sub := range s.watchers[fix.User] {
		if sub.Terms.Interval > 0 && !fix.Report.Emergency {
			continue
		}
		s.enqueue(sub, live)
		if latest, owed := s.sequelOf(g); owed {
			s.enqueue(sub, item{sighting: latest})
		}
	}
}

// sequelOf returns the latest fix to follow a late emergency, since whoever acts on that must go to where the user is now.
func (s *Server) sequelOf(g sighting) (latest sighting, owed bool) {
	if !g.late || !g.fix.Report.Emergency {
		return sighting{}, false
	}
	u := s.known(g.fix.User)
	return sightingOf(u.device(g.fix.Device))
}
