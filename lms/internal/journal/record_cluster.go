package journal

import "github.com/mcxloc/mcxloc/sip"

// Shard is a share of a cluster's work, which one node does at a time. A node's own shard bears its name, and has the
// subscriptions and triggers that it has accepted.
type Shard string

// CommonShard has the rest: upstream subscriptions, configurations, triggers at partners, and all that a server accepted
// while it ran alone.
const CommonShard Shard = ""

// Ownership is the time for which one node owns a shard. Its term is the record that began it.
type Ownership struct {
	Shard Shard `json:"seat,omitempty"`
	Term  Seq   `json:"term"`
}

// Holding says who has last claimed a shard.
type Holding struct {
	Node Shard `json:"node"`
	Term Seq   `json:"term"`
}

// Claimed ends the ownership that the record is under, and begins a node's.
type Claimed struct {
	Node Shard `json:"node"`
}

// Delivered says what a shard's owner has sent, so that the other nodes can forget it.
type Delivered struct {
	// Notified is the record up to which subscribers have had everything, but for those in Owing, who still lack what
	// came from their own record on.
	Notified Seq                  `json:"notified"`
	Owing    map[sip.DialogID]Seq `json:"owing,omitempty"`
	// Triggered is the record up to which triggered reports have gone.
	Triggered Seq `json:"triggered"`
}

// Wanted says that a node needs a membership for something that is not stored, or that it no longer does.
type Wanted struct {
	Of       Target `json:"of"`
	Node     Shard  `json:"node"`
	Released bool   `json:"released,omitempty"`
}
