package requester

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// subscriptionExpiry is short, because only a refresh shows a UDP subscriber that its server has lost it.
const subscriptionExpiry = 2 * time.Minute

var errNoTargetLeft = errors.New("every target has been cancelled, or is no longer permitted")

// Watch describes a subscription.
type Watch struct {
	Targets xmlschema.Targets
	// Interval is the time between notifications of the latest locations. Default: each report comes at once.
	Interval time.Duration
	// OnNotification is told each notification in order. At interval 0, what a refresh or a restart merely repeats is left out.
	OnNotification func(*xmlschema.Notification)
	// OnFailure is told when the subscription is in doubt, and positions may be stale. The next notification, which
	// gives each status and member again, shows that it has been restored.
	OnFailure func(error)
}

// Watch subscribes to location information (TS 23.280 10.9.3.5), and keeps the subscription up through failures. It
// returns nil when the context ends or the requester has cancelled every target. It returns an error when the subscription
// cannot be made at first or before the context's deadline, is refused, or is ended by someone else.
func (r *Requester) Watch(ctx context.Context, watch Watch) error {
	w := &watcher{Watch: watch, requester: r, told: newTold(), dropped: map[xmlschema.URI]bool{}}
	if _, err := w.body(); err != nil {
		return fmt.Errorf("subscribe: %w", err)
	}
	watching, stop := context.WithCancel(ctx)
	defer stop()
	began := time.Now()
	var firstFailure, gaveUp error
	err := r.Link.Subscribe(watching, sip.Subscription{
		URI: string(r.ServerIdentity), Event: mcsip.EventLocation, Expires: subscriptionExpiry,
		Header: append(mcsip.HeaderFor(r.Service, r.Hop, nil), acceptProfile),
		Body: func() sip.Body {
			body, _ := w.body() // only targets have been taken out since it was checked
			return body
		},
		OnNotify: w.notified,
		OnFailure: func(err error) {
			switch {
			case !w.established:
				firstFailure = err
				if late := time.Since(began) > StartPatience; late && r.Patient {
					w.failed(err)
				} else if late {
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
			return fmt.Errorf("no target is left: they are not permitted, or another user has cancelled them (%w)", err)
		}
	}
	if !w.established && !errors.Is(ctx.Err(), context.Canceled) {
		gaveUp = cmp.Or(firstFailure, fmt.Errorf("%s: %w", r.Link.To.Address, sip.ErrTimeout))
	}
	if err = cmp.Or(err, gaveUp); err != nil {
		return fmt.Errorf("subscribe: %w", err)
	}
	return nil
}

// watcher is the state of one Watch. All its methods run on one goroutine.
type watcher struct {
	Watch
	requester   *Requester
	established bool
	failing     bool
	told        told
	dropped     map[xmlschema.URI]bool // of each target that was once accepted, whether it is now refused
}

// targets leaves out those that have been cancelled, so that subscribing anew does not bring them back.
func (w *watcher) targets() xmlschema.Targets {
	cancelled := func(name xmlschema.URI) bool { return w.dropped[Canonical(name)] }
	return xmlschema.Targets{
		Users:   slices.DeleteFunc(slices.Clone(w.Targets.Users), func(u xmlschema.TargetUser) bool { return cancelled(u.ID) }),
		Groups:  slices.DeleteFunc(slices.Clone(w.Targets.Groups), cancelled),
		Aliases: slices.DeleteFunc(slices.Clone(w.Targets.Aliases), cancelled),
	}
}

func (w *watcher) body() (sip.Body, error) {
	return mcsip.Write(w.requester.Hop, &xmlschema.Subscription{Requester: w.requester.self(), Targets: w.targets(), Interval: w.Interval})
}

func (w *watcher) failed(err error) {
	if !w.failing && w.OnFailure != nil {
		w.OnFailure(err)
	}
	w.failing = true
	w.told.interrupt()
}

func (w *watcher) notified(n sip.Notification) error {
	w.established = true
	content, err := mcsip.Read(n.Body, w.requester.Service)
	if err != nil {
		w.requester.Log.Error().Err(err).Msg("a notification cannot be read")
		w.failed(fmt.Errorf("a notification cannot be read: %w", err))
		return err
	}
	w.failing = false
	if len(content.Ignored) > 0 {
		w.requester.Log.Warn().Strs("ignored", content.IgnoredInShort()).Msg("a part of a notification cannot be read")
	}
	notification, ok := content.Flow.(*xmlschema.Notification)
	if !ok {
		return nil
	}
	notification.Statuses = slices.DeleteFunc(notification.Statuses, w.knownStatus)
	notification.Changes = slices.DeleteFunc(notification.Changes, w.told.knownChange)
	if w.Interval == 0 {
		notification.Reports = slices.DeleteFunc(notification.Reports, w.told.knownReport)
	}
	news := len(notification.Statuses) + len(notification.Changes) + len(notification.Reports) + notification.Skipped
	if news > 0 && w.OnNotification != nil {
		w.OnNotification(notification)
	}
	return nil
}

func (w *watcher) knownStatus(status xmlschema.Status) bool {
	target, refused := Canonical(status.Target), status.Result == xmlschema.ResultRefused
	if _, wasAccepted := w.dropped[target]; wasAccepted || !refused {
		w.dropped[target] = refused
	}
	return w.told.knownStatus(status)
}
