package lmc

import (
	"errors"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
)

// maxRefusals is how often a refusal that is no clear outage is tried again before it counts.
const maxRefusals = 3

// mergedRequest says that another copy of a report has come first, whose answer is unknown (RFC 3261 8.2.2.2).
const mergedRequest sip.Status = 482

// sendResult is what the answer to a report means for the run.
type sendResult uint8

const (
	delivered     sendResult = iota
	outage                   // fixes are stored until the server takes a report again
	reportRefused            // the next report may fare better
	userRefused              // the run ends
)

// reportAnswers is how the reports of one run have been answered.
type reportAnswers struct {
	served      bool
	unexplained int // refusals with no Warning, before the first report was taken
}

// judge ends no run that has been served over a refusal that may be a proxy's, since the radio would fall silent for good.
func (a *reportAnswers) judge(e *entry, err error) sendResult {
	refusal, refused := errors.AsType[*sip.Refusal](err)
	switch {
	case err == nil:
		a.served = true
		return delivered
	case sip.TooLarge(err) && e.isAlarm() && e.refusals < maxRefusals:
		e.refusals++
		return outage
	case faultOfReport(err):
		return reportRefused
	case sip.Transient(err), refused && refusal.Status == mergedRequest:
		return outage
	case a.served && refused && (requester.Unexplained(err) || refusal.Status == sip.StatusForbidden && !errors.Is(err, requester.ErrAuthorisation)):
		return outage
	case requester.Unexplained(err) && a.unexplained < maxRefusals:
		a.unexplained++
		return outage
	}
	return userRefused
}
