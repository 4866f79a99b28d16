package xmlschema

import (
	"iter"
	"math"
	"slices"
	"strings"
	"sync"
)

// Notification is a location information notification (TS 23.280 10.9.2.7). The statuses in the first one of a
// subscription are the subscription response (10.9.2.6).
type Notification struct {
	profile
	Subscriber URI // only towards a client
	Skipped    int // reports dropped because the subscriber fell behind
	Statuses   []Status
	Changes    []MembershipChange
	Reports    []*Report
	// Written may have, for each of Reports, a place that it shares with equal reports in other notifications.
	Written []*Written
	// Release is the one for which MarshalUpTo writes.
	Release Release
}

// Written holds the bytes of a report once a notification has needed them.
type Written struct {
	once sync.Once
	data []byte
	err  error
}

// MembershipChange says that a user joined or left a targeted group or alias.
type MembershipChange struct {
	User   URI
	Target URI
	Left   bool
}

func readNotification(n node) Document {
	notification := &Notification{
		Subscriber: n.attr("subscriber").uri(),
		Skipped:    int(n.attr("skipped").integer(0, math.MaxInt32)),
		Statuses:   collect(n, "status", readStatus),
		Reports:    readReports(n),
	}
	for child := range n.children() {
		if left := strings.EqualFold(child.name(), "left"); left || strings.EqualFold(child.name(), "joined") {
			notification.Changes = append(notification.Changes,
				MembershipChange{child.attr("user").uri(), child.attr("target").uri(), left})
		}
	}
	return notification
}

// MarshalUpTo writes as many statuses, changes and reports, in that order, as fit in limit bytes, but at least one.
// It returns how many it wrote, so that the caller can send the rest in the next notification. Only those are checked,
// so the cost does not grow with the backlog.
func (n *Notification) MarshalUpTo(limit int) (body []byte, items int, err error) {
	if err := n.validateSkipped(); err != nil {
		return nil, 0, err
	}
	w := newWriter(n.Release)
	w.out = slices.Grow(w.out, min(limit, 900*len(n.Reports)))
	n.writeRoot(w, func() {
		for item := range n.items() {
			if w.require(item.validate()); w.err != nil {
				return
			}
			before := len(w.out)
			item.write(w)
			if len(w.out)+len("</notification>") > limit && items > 0 {
				w.out = w.out[:before]
				return
			}
			items++
		}
	})
	if w.err != nil {
		return nil, 0, w.err
	}
	return w.out, items, nil
}

// notificationItem is a status, a change or a report.
type notificationItem interface {
	validate() error
	write(w *writer)
}

// notifiedReport is a report in a notification, where no sender stands in for its user.
type notifiedReport struct{ *Report }

type sharedReport struct {
	notifiedReport
	*Written
	release Release
}

func (r sharedReport) validate() error {
	r.once.Do(func() {
		w := &writer{release: r.release, out: make([]byte, 0, 1024), err: r.notifiedReport.validate()}
		r.notifiedReport.write(w)
		r.data, r.err = w.result()
	})
	return r.err
}

func (r sharedReport) write(w *writer) {
	w.require(r.validate())
	w.finishTag()
	w.out = append(w.out, r.data...)
}

func (r notifiedReport) validate() error {
	return first(r.Report.validate(), r.namesItsUser("notification"))
}

func (n *Notification) items() iter.Seq[notificationItem] {
	return func(yield func(notificationItem) bool) {
		for _, status := range n.Statuses {
			if !yield(status) {
				return
			}
		}
		for _, change := range n.Changes {
			if !yield(change) {
				return
			}
		}
		for i, report := range n.Reports {
			var item notificationItem = notifiedReport{report}
			if i < len(n.Written) && n.Written[i] != nil {
				item = sharedReport{notifiedReport{report}, n.Written[i], n.Release}
			}
			if !yield(item) {
				return
			}
		}
	}
}

func (n *Notification) write(w *writer) {
	n.writeRoot(w, func() {
		for item := range n.items() {
			item.write(w)
		}
	})
}

func (n *Notification) writeRoot(w *writer, children func()) {
	w.root("notification", namespaceOwn, func() {
		w.attr("subscriber", string(n.Subscriber))
		if n.Skipped > 0 {
			w.attr("skipped", decimal(n.Skipped))
		}
		children()
	})
}

func (c MembershipChange) write(w *writer) {
	name := "joined"
	if c.Left {
		name = "left"
	}
	w.own(name, func() {
		w.attr("user", string(c.User))
		w.attr("target", string(c.Target))
	})
}

func (c MembershipChange) validate() error {
	return first(need("joined or left", "user", c.User), need("joined or left", "target", c.Target))
}

func (n *Notification) validate() error {
	for item := range n.items() {
		if err := item.validate(); err != nil {
			return err
		}
	}
	return n.validateSkipped()
}

func (n *Notification) validateSkipped() error {
	return inCounts("notification", "skipped", n.Skipped, 0)
}
