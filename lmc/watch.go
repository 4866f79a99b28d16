package lmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// subscriptionExpiry is short, because only a refresh shows a UDP subscriber that its server has lost it.
const subscriptionExpiry = 2 * time.Minute

// The bounds on what is kept to tell repeats by. Beyond them, a repeat may be told.
const (
	maxWatchedDevices = 100_000
	// recentReports of each device cover what a server sends again after a crash.
	recentReports = 32
)

var errNoTargetLeft = errors.New("every target has been cancelled, or is no longer permitted")

// Watch describes a subscription.
type Watch struct {
	Targets xmlschema.Targets
	// Interval is the time between notifications of the latest locations. Default: each report comes at once.
	Interval time.Duration
	// OnNotification is told each notification in order. At interval 0, what a refresh or a restart merely repeats is left out.
	OnNotification func(*xmlschema.Notification)
	// OnFailure is told when the subscription is in doubt, and positions may be stale. The next notification, which
	// gives the status of each target again, shows that it has been restored.
	OnFailure func(error)
}

// Watch subscribes to location information (TS 23.280 10.9.3.5), and keeps the subscription up through failures. It
// returns nil when the context ends or the user has cancelled every target. It returns an error when the subscription
// cannot be made at first or before the context's deadline, is refused, or is ended by someone else.
func (c *Client) Watch(ctx context.Context, watch Watch) error {
	w := &watcher{
		Watch: watch, client: c, seen: map[watchedDevice][]uint64{},
		results: map[xmlschema.URI]xmlschema.Result{}, dropped: map[xmlschema.URI]bool{},
	}
	if _, err := w.body(); err != nil {
		return fmt.Errorf("subscribe: %w", err)
	}
	watching, stop := context.WithCancel(ctx)
	defer stop()
	began := time.Now()
	var firstFailure, gaveUp error
	header := mcsip.HeaderFor(c.config.Service, xmlschema.LMCToLMS, nil)
	err := c.endpoint.Subscribe(watching, sip.Subscription{
		To: c.server, URI: string(c.config.ServerIdentity), Event: mcsip.EventLocation, Expires: subscriptionExpiry,
		Header: append(header, sip.Field{Name: "Accept", Value: string(xmlschema.MediaTypeProfile)}),
		Body: func() sip.Body {
			body, _ := w.body() // only targets have been taken out since it was checked
			return body
		},
		OnNotify: w.notified,
		OnFailure: func(err error) {
			switch {
			case !w.established:
				if firstFailure = err; time.Since(began) > startPatience {
					stop()
				}
			case w.targets().Len() == 0: // the NOTIFY that ended the subscription was lost
				gaveUp = errNoTargetLeft
				stop()
			default:
				w.failed(err)
			}
		},
	})
	if terminated, ok := errors.AsType[*sip.Terminated](err); ok {
		switch terminated.Reason {
		case sip.ReasonNoResource:
			return nil
		case sip.ReasonRejected:
			return fmt.Errorf("another user has cancelled the subscription, or it is no longer permitted (%w)", err)
		}
	}
	if !w.established && !errors.Is(ctx.Err(), context.Canceled) {
		gaveUp = cmp.Or(firstFailure, fmt.Errorf("%s: %w", c.config.Server, sip.ErrTimeout))
	}
	if err = cmp.Or(err, gaveUp); err != nil {
		return fmt.Errorf("subscribe: %w", err)
	}
	return nil
}

// watcher is the state of one Watch. All its methods run on one goroutine.
type watcher struct {
	Watch
	client      *Client
	established bool
	failing     bool
	seen        map[watchedDevice][]uint64         // hashes of the recent reports
	results     map[xmlschema.URI]xmlschema.Result // as told since the last failure
	dropped     map[xmlschema.URI]bool             // of each target that was once accepted, whether it is now refused
}

type watchedDevice struct {
	user  xmlschema.URI
	label xmlschema.Label
}

// targets leaves out those that have been cancelled, so that subscribing anew does not bring them back.
func (w *watcher) targets() xmlschema.Targets {
	cancelled := func(name xmlschema.URI) bool { return w.dropped[canonical(name)] }
	return xmlschema.Targets{
		Users:   slices.DeleteFunc(slices.Clone(w.Targets.Users), func(u xmlschema.TargetUser) bool { return cancelled(u.ID) }),
		Groups:  slices.DeleteFunc(slices.Clone(w.Targets.Groups), cancelled),
		Aliases: slices.DeleteFunc(slices.Clone(w.Targets.Aliases), cancelled),
	}
}

func (w *watcher) body() (sip.Body, error) {
	return mcsip.Write(xmlschema.LMCToLMS, &xmlschema.Subscription{Requester: w.client.self(), Targets: w.targets(), Interval: w.Interval})
}

func (w *watcher) failed(err error) {
	if !w.failing && w.OnFailure != nil {
		w.OnFailure(err)
	}
	w.failing = true
	clear(w.results)
}

func (w *watcher) notified(n sip.Notification) error {
	w.established = true
	content, err := mcsip.Read(n.Body, w.client.config.Service)
	if err != nil {
		w.client.config.Log.Error().Err(err).Msg("a notification cannot be read")
		w.failed(fmt.Errorf("a notification cannot be read: %w", err))
		return err
	}
	w.failing = false
	notification, ok := content.Flow.(*xmlschema.Notification)
	if !ok {
		return nil
	}
	notification.Statuses = slices.DeleteFunc(notification.Statuses, w.knownStatus)
	if w.Interval == 0 {
		notification.Reports = slices.DeleteFunc(notification.Reports, w.knownReport)
	}
	news := len(notification.Statuses) + len(notification.Changes) + len(notification.Reports) + notification.Skipped
	if news > 0 && w.OnNotification != nil {
		w.OnNotification(notification)
	}
	return nil
}

func (w *watcher) knownStatus(status xmlschema.Status) bool {
	target, refused := canonical(status.Target), status.Result == xmlschema.ResultRefused
	if _, wasAccepted := w.dropped[target]; wasAccepted || !refused {
		w.dropped[target] = refused
	}
	before := w.results[target]
	w.results[target] = status.Result
	return before == status.Result
}

func (w *watcher) knownReport(report *xmlschema.Report) bool {
	device := watchedDevice{report.User, report.Reporter.Label}
	text, _ := xmlschema.Marshal(report) // it has been read, so it can be written
	hash, recent := maphash.Bytes(reportSeed, text), w.seen[device]
	if report.History && report.Emergency { // the latest follows it again, and must be told again
		recent = nil
	}
	if slices.Contains(recent, hash) {
		return true
	}
	if len(w.seen) == maxWatchedDevices {
		clear(w.seen)
	}
	w.seen[device] = append(recent[max(0, len(recent)-recentReports+1):], hash)
	return false
}

var reportSeed = maphash.MakeSeed()
