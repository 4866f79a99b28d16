package cluster

import (
	"errors"
	"time"
)

const (
	retryEvery = 100 * time.Millisecond
	// pulseEvery is how often an idle node commits nothing, to learn that it has a quorum and has missed no message.
	pulseEvery = time.Second
	// moveAfter is longer than an election in NATS. The server that a node is connected to may be the one cut off.
	moveAfter = 10 * time.Second
)

// watch joins the cluster, and from then on keeps Ready true to the facts.
func (n *Node) watch() {
	for n.joined.Load() == nil {
		c, err := n.join()
		if err == nil {
			err = n.begin(c)
		}
		if err != nil {
			n.fail(err)
			if !n.pause(5 * retryEvery) {
				return
			}
		}
	}
	for well := time.Now(); ; {
		if n.pulse() {
			well = time.Now()
		} else if time.Since(well) > moveAfter && len(n.conn.Servers()) > 1 {
			well = time.Now()
			_ = n.conn.ForceReconnect() // it fails only if there is no connection to leave
		}
		if !n.pause(retryEvery) {
			return
		}
	}
}

func (n *Node) begin(c *charter) error {
	replica, err := n.options.Store.Replica()
	if err != nil {
		return err
	}
	if _, err := n.conn.Subscribe(n.subject(c.id, "stored"), n.hearStored); err != nil {
		return err
	}
	if err := n.offerCopies(c); err != nil {
		return err
	}
	n.position.Store(replica.Position)
	n.joined.Store(c)
	n.workers.Go(func() { n.follow(c, replica.Partial) })
	return nil
}

// pulse reports whether NATS has a quorum.
func (n *Node) pulse() bool {
	n.publishing.Lock()
	defer n.publishing.Unlock()
	trouble := n.trouble.Load()
	if trouble == nil && time.Since(n.committed) < pulseEvery || trouble != nil && trouble.Lasting {
		return true
	}
	if trouble != nil && n.copying.Load() {
		return !errors.Is(trouble, errNoDonor)
	}
	err := n.publish(&batch{})
	if err != nil {
		n.fail(err)
	} else if trouble != nil && n.trouble.CompareAndSwap(trouble, nil) {
		n.options.Log.Info().Uint64("position", n.Position()).Msg("the node is in step with the cluster")
	}
	return err == nil || errors.Is(err, errBehind)
}

// fail has the node refuse everything until a pulse has gone through.
func (n *Node) fail(cause error) {
	trouble, ok := errors.AsType[*Unavailable](cause)
	if !ok {
		trouble = &Unavailable{Cause: cause}
	}
	before := n.trouble.Load()
	if before != nil && before.Lasting && n.joined.Load() != nil {
		return
	}
	before = n.trouble.Swap(trouble)
	if before == nil {
		n.options.Lost()
	}
	if n.ctx.Err() == nil && (before == nil || before.Error() != trouble.Error()) {
		n.options.Log.Warn().Err(trouble.Cause).Msg("the cluster is unavailable")
	}
}
