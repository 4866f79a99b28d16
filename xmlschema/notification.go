package xmlschema

import "math"

// Notification is a location information notification (TS 23.280 10.9.2.7). The statuses in the first one of a
// subscription are the subscription response (10.9.2.6).
type Notification struct {
	profile
	Subscriber URI // only towards a client
	Skipped    int // reports dropped because the subscriber fell behind
	Statuses   []Status
	Changes    []MembershipChange
	Reports    []*Report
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
		if child.name() == "joined" || child.name() == "left" {
			notification.Changes = append(notification.Changes,
				MembershipChange{child.attr("user").uri(), child.attr("target").uri(), child.name() == "left"})
		}
	}
	return notification
}

// MarshalUpTo writes as many statuses, changes and reports, in that order, as fit in limit bytes, but at least one.
// It returns how many it wrote, so that the caller can send the rest in the next notification.
func (n *Notification) MarshalUpTo(limit int) (body []byte, items int, err error) {
	if err := n.validate(); err != nil {
		return nil, 0, err
	}
	w := newWriter()
	items = n.writeUpTo(w, limit)
	body, err = w.result()
	return body, items, err
}

func (n *Notification) write(w *writer) { n.writeUpTo(w, math.MaxInt) }

func (n *Notification) writeUpTo(w *writer, limit int) (items int) {
	limit -= len("</notification>")
	full := false
	add := func(write func(*writer)) {
		if full {
			return
		}
		before := len(w.out)
		write(w)
		if full = len(w.out) > limit && items > 0; full {
			w.out = w.out[:before]
			return
		}
		items++
	}
	w.root("notification", namespaceOwn, func() {
		w.attr("subscriber", string(n.Subscriber))
		if n.Skipped > 0 {
			w.attr("skipped", decimal(n.Skipped))
		}
		for _, status := range n.Statuses {
			add(status.write)
		}
		for _, change := range n.Changes {
			add(change.write)
		}
		for _, report := range n.Reports {
			add(report.write)
		}
	})
	return items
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

func (n *Notification) validate() error {
	return first(
		each(n.Statuses, Status.validate),
		each(n.Changes, func(c MembershipChange) error {
			return first(need("joined or left", "user", c.User), need("joined or left", "target", c.Target))
		}),
		each(n.Reports, func(r *Report) error { return first(r.validate(), r.namesItsUser("notification")) }),
	)
}
