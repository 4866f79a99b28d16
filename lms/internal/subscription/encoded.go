package subscription

import (
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxEncodings bounds the search, should every subscriber be of a kind of its own.
const maxEncodings = 8

// encodedReports are the forms in which one fix goes to its subscribers, so that each is written once. The server's lock
// guards the list.
type encodedReports []*encodedReport

type encodedReport struct {
	hop     xmlschema.Hop
	release xmlschema.Release
	report  *xmlschema.Report
	written xmlschema.Written
}

// share returns the place for the bytes of a report that RelayNotified has made of the fix, or nil.
func (all *encodedReports) share(report *xmlschema.Report, hop xmlschema.Hop, release xmlschema.Release) *xmlschema.Written {
	if all == nil {
		return nil
	}
	// The rest follows from the fix and the hop.
	for _, r := range *all {
		if other := r.report; r.hop == hop && r.release == release && other.Service == report.Service && other.User == report.User &&
			slices.Equal(other.Reporter.Users, report.Reporter.Users) && slices.Equal(other.Reporter.Groups, report.Reporter.Groups) &&
			slices.Equal(other.Affiliation, report.Affiliation) {
			return &r.written
		}
	}
	if len(*all) == maxEncodings {
		return nil
	}
	r := &encodedReport{hop: hop, release: release, report: report}
	*all = append(*all, r)
	return &r.written
}
