package journal

import "github.com/mcxloc/mcxloc/sip"

// Seat is a share of a cluster's work, which one node does at a time. A node's own seat bears its name, and has the
// subscriptions and triggers that it has accepted.
type Seat string

// CommonSeat has the rest: upstream subscriptions, configurations, triggers at partners, and all that a server accepted
// while it ran alone.
const CommonSeat Seat = ""

// Tenure is one spell of holding a seat. Its term is the record that began it.
type Tenure struct {
	Seat Seat `json:"seat,omitempty"`
	Term Seq  `json:"term"`
}

// Holding says who has last claimed a seat.
type Holding struct {
	Node Seat `json:"node"`
	Term Seq  `json:"term"`
}

// Claimed ends the tenure that the record is under, and begins a node's.
type Claimed struct {
	Node Seat `json:"node"`
}

// Delivered says what a seat's holder has sent, so that the other nodes can forget it.
type Delivered struct {
	// Notified is the record up to which subscribers have had everything, but for those in Owing, who still lack what
	// came from their own record on.
	Notified Seq                  `json:"notified"`
	Owing    map[sip.DialogID]Seq `json:"owing,omitempty"`
	// Triggered is the record up to which triggered reports have gone.
	Triggered Seq `json:"triggered"`
}

// Wanted says that a node needs a roster for something that is not stored, or that it no longer does.
type Wanted struct {
	Of       Target `json:"of"`
	Node     Seat   `json:"node"`
	Released bool   `json:"released,omitempty"`
}
