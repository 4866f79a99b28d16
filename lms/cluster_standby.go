package lms

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Every node queues what each subscriber and requester is owed, and the seat's holder says what it has delivered. So
// whoever takes the seat over has all that was missed, and repeats at most the last moment.

// maxOwing bounds the subscribers whom one record names as lagging. Beyond that, all are taken to lag.
const maxOwing = 1000

// owes notes that a backlog has got something.
func (n *node) owes(sub *subscription) {
	if n != nil && sub.stored() {
		n.owing[sub] = true
	}
}

// noteDelivered writes nothing if nothing has been owed since the last time.
func (s *Server) noteDelivered(t *tenure) {
	d, news := &journal.Delivered{Notified: s.applied, Owing: map[sip.DialogID]journal.Seq{}, Triggered: s.applied}, t.dispatched
	for sub := range s.node.owing {
		if sub.Seat != t.Seat {
			continue
		}
		if news = true; len(sub.backlog.items) == 0 || !sub.stored() {
			delete(s.node.owing, sub)
		} else {
			d.Owing[sub.id] = slices.MinFunc(sub.backlog.items, func(a, b item) int { return cmp.Compare(a.at, b.at) }).at
		}
	}
	if len(d.Owing) > maxOwing {
		d.Notified = slices.Sorted(maps.Values(d.Owing))[maxOwing] - 1
		maps.DeleteFunc(d.Owing, func(_ sip.DialogID, from journal.Seq) bool { return from > d.Notified })
	}
	t.dispatched = false
	for _, c := range s.couriers {
		for _, p := range c.parcels {
			if p.order.Seat == t.Seat {
				d.Triggered, t.dispatched = min(d.Triggered, p.at-1), true
			}
		}
	}
	if news {
		s.note(&journal.Record{Delivered: d, Under: &t.Tenure})
	}
}

func (s *Server) applyDelivered(seat journal.Seat, d *journal.Delivered) {
	n := s.node
	if n == nil || s.holds(seat) {
		return
	}
	for sub := range n.owing {
		if sub.Seat != seat {
			continue
		}
		upTo := d.Notified
		if from, lags := d.Owing[sub.id]; lags {
			upTo = from - 1
		}
		if sub.stored() {
			sub.backlog.forget(upTo)
			s.unsaved.backlogs[sub] = true
		}
		if len(sub.backlog.items) == 0 || !sub.stored() {
			delete(n.owing, sub)
		}
	}
	n.parcels[seat] = slices.DeleteFunc(n.parcels[seat], func(p parcel) bool { return p.at <= d.Triggered })
}

// entrust gives a triggered report to its courier, or keeps it in case the node that has the courier dies.
func (s *Server) entrust(p parcel) {
	n, seat := s.node, p.order.Seat
	switch p.at = s.applied; {
	case n == nil:
		s.dispatch(p)
	case s.holds(seat):
		n.tenures[seat].dispatched = true
		s.dispatch(p)
	default:
		kept := n.parcels[seat]
		n.parcels[seat] = append(kept[max(len(kept)+1-maxBacklog, 0):], p)
	}
}

func (s *Server) takeParcels(seat journal.Seat) {
	for _, p := range s.node.parcels[seat] {
		if p.order = s.orders[p.order.key]; p.order != nil {
			s.node.tenures[seat].dispatched = true
			s.dispatch(p)
		}
	}
	delete(s.node.parcels, seat)
}

// setParcelsAside leaves a courier only a partner's reports, of which no other node knows.
func (s *Server) setParcelsAside(seat journal.Seat) {
	for _, c := range s.couriers {
		c.parcels = slices.DeleteFunc(c.parcels, func(p parcel) bool {
			aside := p.order.Seat == seat && !p.abroad
			if aside {
				s.node.parcels[seat] = append(s.node.parcels[seat], p)
			}
			return aside
		})
	}
}
