package msserver

import (
	"context"
	"errors"
	"slices"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Query asks where some targets are. It is the same type as lmc.Query. Its fields are:
//
//	Targets  xmlschema.Targets
//	Refresh  bool                    // have the devices asked, where the server would answer from what it holds
//	Filter   *xmlschema.AreaFilter   // only those inside, or outside, the area of one of their triggers
//	OnReport func(*xmlschema.Report) // told each device's report as it comes
type Query = requester.Query

// Watch describes a subscription. It is the same type as lmc.Watch. Its fields are:
//
//	Targets        xmlschema.Targets
//	Interval       time.Duration                 // between notifications; default: each report comes at once
//	OnNotification func(*xmlschema.Notification) // told each in order, less what a refresh or a restart merely repeats
//	OnFailure      func(error)                   // told when positions may be stale
//
// After a failure, the next notification gives each status and each member of a group or alias again.
type Watch = requester.Watch

// HistoryQuery asks where a user has been. With no filter it asks for all. It is the same type as lmc.HistoryQuery. Its fields are:
//
//	User       xmlschema.TargetUser      // a label narrows it to one device
//	Count      int                       // the newest so many matches
//	Start, End time.Time                 // of measurement, both inclusive
//	Events     []xmlschema.TriggerID     // made by one of these criteria
//	Interval   time.Duration             // the minimum time between messages
//	Timeout    time.Duration             // the longest silence, on top of Interval; default: 1 minute
//	OnReports  func([]*xmlschema.Report) // told each message's reports, newest first; the next waits for it
type HistoryQuery = requester.HistoryQuery

var errNoLMS = errors.New("no LMS is configured: the key lms takes its identity and address")

// lmsUser is the MC service server as a user of the LMS.
type lmsUser struct {
	requester *requester.Requester // nil if no LMS is configured
}

func newLMSUser(config Config, link *requester.Link, log zerolog.Logger) lmsUser {
	if link.To.Address.IsZero() {
		return lmsUser{}
	}
	return lmsUser{&requester.Requester{
		Link: link, ServerIdentity: config.LMS.Identity, Hop: xmlschema.MCSToLMS, Own: []sip.Identity{config.Identity}, Log: log,
	}}
}

// Locate sends the LMS a location information request (TS 23.280 10.9.3.6.2), and returns the targets and members that
// gave no report, with the reason. When the context's deadline passes, those still open count as timed out.
func (u lmsUser) Locate(ctx context.Context, query Query) ([]xmlschema.Status, error) {
	if u.requester == nil {
		return nil, errNoLMS
	}
	return u.requester.Locate(ctx, query)
}

// Watch subscribes at the LMS (10.9.3.5), and keeps the subscription up through failures. It returns nil when the
// context ends or the server has cancelled every target, and an error when the subscription cannot be made or kept.
func (u lmsUser) Watch(ctx context.Context, watch Watch) error {
	if u.requester == nil {
		return errNoLMS
	}
	return u.requester.Watch(ctx, watch)
}

// Cancel takes targets out of all the server's subscriptions (10.9.3.7), and returns the status of each.
func (u lmsUser) Cancel(ctx context.Context, targets xmlschema.Targets) ([]xmlschema.Status, error) {
	if u.requester == nil {
		return nil, errNoLMS
	}
	return u.requester.Cancel(ctx, targets, "")
}

// History sends the LMS a location information history request (10.9.3.9.2.2). The result is not complete if the LMS
// could not ask a device. If the context ends first, History cancels the transfer and returns an error.
func (u lmsUser) History(ctx context.Context, query HistoryQuery) (complete bool, err error) {
	if u.requester == nil {
		return false, errNoLMS
	}
	return u.requester.History(ctx, query)
}

// HistoryStatus asks what the targets' devices have stored (10.9.3.9.3), and returns what Locate does.
func (u lmsUser) HistoryStatus(ctx context.Context, targets xmlschema.Targets, onStatus func(*xmlschema.HistoryStatus)) ([]xmlschema.Status, error) {
	if u.requester == nil {
		return nil, errNoLMS
	}
	return u.requester.HistoryStatus(ctx, targets, onStatus)
}

// takeAnswer serves a MESSAGE that is known to come from the LMS.
func (u lmsUser) takeAnswer(in *sip.Incoming) error {
	content, err := mcsip.Read(in.Body, mcsip.ServiceOf(in.Header))
	if err != nil {
		return err
	}
	if len(content.Ignored) > 0 {
		u.requester.Log.Warn().Strs("ignored", content.IgnoredInShort()).Msg("a part of a message cannot be read")
	}
	return content.EachFlow(func(one mcsip.Content) error { return u.requester.Take(in, one) })
}

var errNotTheLMS = sip.Refuse(sip.StatusForbidden, "a MESSAGE is taken only from the LMS")

// message serves an answer of the LMS. One that a [Locator] asked for gets 481, and the LMS then sends it there.
func (s *Server) message(in *sip.Incoming) error {
	senders, err := s.senders(in)
	switch {
	case err != nil:
		return err
	case s.requester == nil || !slices.Contains(senders, s.config.LMS.Identity):
		return errNotTheLMS
	}
	return s.takeAnswer(in)
}
