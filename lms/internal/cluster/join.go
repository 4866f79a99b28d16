package cluster

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

const (
	joinTimeout = 3 * time.Second
	// duplicateWindow is far longer than the time for which a message is sent again.
	duplicateWindow = time.Minute
)

// The keys of the stream's metadata.
const (
	keyFormat   = "mcxloc.format"
	keyCluster  = "mcxloc.cluster"
	keyIdentity = "mcxloc.identity"
	keyFounder  = "mcxloc.founder"
	keyBase     = "mcxloc.base"
)

// charter is what a cluster was founded with.
type charter struct {
	stream jetstream.Stream
	leases jetstream.KeyValue
	// id is in the stream's subject, so that a node never takes a stream that was made anew for its own.
	id string
	// base is the last record of the store that the founder brought in, or 0.
	base journal.Seq
}

// join finds the stream, or founds it, and checks that the store belongs to it.
func (n *Node) join() (*charter, error) {
	ctx, cancel := context.WithTimeout(n.ctx, joinTimeout)
	defer cancel()
	replica, err := n.options.Store.Replica()
	if err != nil {
		return nil, lasting(err)
	}
	stream, err := n.js.Stream(ctx, n.options.Name)
	switch missing := errors.Is(err, jetstream.ErrStreamNotFound); {
	case missing && replica.Cluster != "":
		return nil, lasting(fmt.Errorf("the stream %s is gone from NATS, and the data folder is a copy of it", n.options.Name))
	case missing:
		stream, err = n.found(ctx)
	}
	if err != nil {
		return nil, explain(err)
	}
	metadata := stream.CachedInfo().Config.Metadata
	base, _ := strconv.ParseUint(metadata[keyBase], 10, 64)
	c := &charter{stream: stream, id: metadata[keyCluster], base: journal.Seq(base)}
	if err := n.checkCharter(metadata, replica); err != nil {
		return nil, lasting(err)
	}
	bucket := n.options.Name + "-leases"
	if c.leases, err = n.js.KeyValue(ctx, bucket); errors.Is(err, jetstream.ErrBucketNotFound) {
		c.leases, err = n.js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: bucket, Replicas: stream.CachedInfo().Config.Replicas})
	}
	if err != nil {
		return nil, explain(err)
	}
	if replica.Cluster == "" {
		// What the founder brought in is in no message, so everyone else begins with a copy.
		err = n.options.Store.SetReplica(journal.Replica{Cluster: c.id, Partial: n.options.Store.Last() != c.base})
	}
	return c, err
}

// found makes a stream without limits. The nodes trim it, since only they know what they have on disk.
func (n *Node) found(ctx context.Context) (jetstream.Stream, error) {
	id := rand.Text()
	return n.js.CreateStream(ctx, jetstream.StreamConfig{
		Name: n.options.Name, Subjects: []string{n.subject(id, "journal")}, Replicas: n.options.Replicas,
		Storage: jetstream.FileStorage, Duplicates: duplicateWindow, AllowDirect: true, DenyDelete: true,
		RePublish: &jetstream.RePublish{Source: n.subject(id, "journal"), Destination: n.subject(id, "stored")},
		Metadata: map[string]string{
			keyFormat: strconv.Itoa(journal.Version), keyCluster: id, keyIdentity: string(n.options.Identity),
			keyFounder: n.options.Node, keyBase: fmt.Sprint(n.options.Store.Last()),
		},
	})
}

func (n *Node) checkCharter(metadata map[string]string, replica journal.Replica) error {
	name, last := n.options.Name, n.options.Store.Last()
	switch version, _ := strconv.Atoi(metadata[keyFormat]); {
	case version == 0:
		return fmt.Errorf("the stream %s was not made by mcxloc: choose another name", name)
	case version > journal.Version:
		return fmt.Errorf("the format of the stream %s is version %d, and this build reads up to %d: use a newer mcxloc", name, version, journal.Version)
	case metadata[keyIdentity] != string(n.options.Identity):
		return fmt.Errorf("the stream %s is that of %s: give this cluster another name", name, metadata[keyIdentity])
	case replica.Cluster != "" && replica.Cluster != metadata[keyCluster]:
		return fmt.Errorf("the data folder is a copy of another stream than %s: to join this one, start with an empty folder", name)
	case replica.Cluster == "" && last > 0 && (metadata[keyFounder] != n.options.Node || metadata[keyBase] != fmt.Sprint(last)):
		return fmt.Errorf("the data folder holds a store of its own, and the stream %s exists already: "+
			"such a store can only found a cluster, and any other node starts with an empty folder", name)
	}
	return nil
}

// errReplicasNeedCluster is JetStream's code for more than one replica on a server that stands alone.
const errReplicasNeedCluster jetstream.ErrorCode = 10074

// explain marks the refusals that waiting does not mend.
func explain(err error) error {
	switch refusal, _ := errors.AsType[*jetstream.APIError](err); {
	case refusal != nil && refusal.ErrorCode == errReplicasNeedCluster:
		return lasting(errors.New("NATS is one server: start three, or set replicas to 1 for a trial"))
	case errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		return lasting(err)
	}
	return fmt.Errorf("JetStream: %w", err)
}
