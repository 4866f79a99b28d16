// Package node makes a server one node of a cluster, or lets it run alone, behind one interface. Leases go by the
// system's clock, since other machines share them.
package node

import (
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
)

// Cluster is all that the server knows of other nodes. It is a [Node] or [Alone].
type Cluster interface {
	core.Shards
	// Join returns when the node is ready, or after some seconds. It fails only for what waiting does not mend.
	Join() error
	// Leave hands the shards to the other nodes, and takes none again.
	Leave()
	// Unready says why the server takes no request, or is nil.
	Unready() error
	// Following reports whether the records of other nodes are arriving.
	Following() bool
	// MustBeCurrent reports whether a request has to go through OnceCurrent.
	MustBeCurrent(req *inbound.Request, believed []sip.Identity) bool
	// OnceCurrent serves a request when all is applied that any node has answered before it came.
	OnceCurrent(req *inbound.Request, from []sip.Identity, serve func() error) error
	// HandOver gives a request the answer of the node that awaits it, and otherwise serves it here.
	HandOver(in *sip.Incoming, sender sip.Identity, serve func() error) error
	// EraseElsewhere waits until the other nodes have carried out an erasure.
	EraseElsewhere(seq journal.Seq) error
	// Claimed is called, under the lock, when a node's claim to a shard has been applied.
	Claimed(shard, by journal.Shard)
	// Metrics needs the lock, and is nil outside a cluster.
	Metrics() *web.ClusterMetrics
}

// Alone returns the Cluster of a server that owns every shard, and waits for nobody.
func Alone() Cluster { return alone{} }

type alone struct{}

func (alone) Replicated() bool                                    { return false }
func (alone) Owns(journal.Shard) bool                             { return true }
func (alone) OwnShard() journal.Shard                             { return journal.CommonShard }
func (alone) Under(journal.Shard) *journal.Ownership              { return nil }
func (alone) CheckLease(journal.Shard)                            {}
func (alone) Join() error                                         { return nil }
func (alone) Leave()                                              {}
func (alone) Unready() error                                      { return nil }
func (alone) Following() bool                                     { return false }
func (alone) MustBeCurrent(*inbound.Request, []sip.Identity) bool { return false }
func (alone) EraseElsewhere(journal.Seq) error                    { return nil }
func (alone) Claimed(_, _ journal.Shard)                          {}
func (alone) Metrics() *web.ClusterMetrics                        { return nil }

func (alone) OnceCurrent(_ *inbound.Request, _ []sip.Identity, serve func() error) error {
	return serve()
}
func (alone) HandOver(_ *sip.Incoming, _ sip.Identity, serve func() error) error { return serve() }
