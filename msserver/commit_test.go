package msserver

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// holdSyncs stops the disk, publishes, and returns once that request is waiting for its sync.
func holdSyncs(p *party, b body) (release func(), syncs *atomic.Int64) {
	held, released := make(chan struct{}), make(chan struct{})
	release, syncs = sync.OnceFunc(func() { close(released) }), new(atomic.Int64)
	p.rig.t.Cleanup(release)
	p.rig.disk.onSync(func() error {
		if syncs.Add(1) == 1 {
			close(held)
		}
		<-released
		return nil
	})
	p.post(b)
	<-held
	return release, syncs
}

func (p *party) post(b body) { p.Send(p.rig.addr(), p.head("PUBLISH", b), b.text) }

// caughtUp proves that all sent before is queued and unanswered, since OPTIONS is answered at once and in order.
func (p *party) caughtUp() {
	p.rig.t.Helper()
	equal(p.rig.t, p.ask("OPTIONS", 200, none).Header("CSeq"), "1 OPTIONS")
}

func TestNothingShowsBeforeTheSync(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	w := r.watch("lms", about("fire", typeAffiliation))
	first := w.take()
	ana := r.party("ana")
	release, _ := holdSyncs(ana, joins("ana", "radio", "fire"))
	ana.caughtUp()
	first.Reply(500)
	w.sees("")

	release()
	ana.Response(200)
	w.sees("ana[radio]")
}

func TestRequestsThatShareASyncSeeEachOther(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	operator := r.party("mcs")
	release, syncs := holdSyncs(operator, joins("ana", "radio", "fire"))
	operator.post(activates("ana", "radio", "pilot"))
	operator.post(activates("ben", "radio", "pilot"))
	operator.post(activates("ana", "radio"))
	operator.post(activates("cleo", "radio", "pilot"))
	operator.caughtUp()
	release()
	for _, status := range []int{200, 200, 403, 200, 200} {
		operator.Response(status)
	}
	equal(t, syncs.Load(), 2)
	r.restart()
	equal(t, r.fetch(about("pilot")), "pilot[cleo]")
}

func TestFailedStoreChangesNothingButExpiry(t *testing.T) {
	t.Parallel()
	r := newRig(t, shortExpiry)
	ana := r.party("ana")
	ana.publish(200, joins("ana", "radio", "fire"), "Expires: 600")
	w := r.watch("lms", about("fire", typeAffiliation))
	w.sees("ana[radio]")

	r.disk.onSync(func() error { return errors.New("the disk is full") })
	equal(t, r.party("ben").publish(503, joins("ben", "radio", "fire")).Header("Retry-After"), "2")
	ana.publish(503, joins("ana", "radio", "fire"))
	ana.ask("SUBSCRIBE", 503, about("fire"))
	w.again(503, none)
	r.pass(10 * time.Minute)
	w.sees("")
	if r.server.Close() == nil {
		t.Fatal("Close hides the failure")
	}
}

func TestCloseAnswersWhatIsWaiting(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	operator := r.party("mcs")
	release, _ := holdSyncs(operator, joins("ana", "radio", "fire"))
	operator.post(joins("ben", "radio", "fire"))
	operator.caughtUp()
	closed := make(chan error)
	go func() { closed <- r.server.Close() }()
	<-r.server.stop
	contains(t, operator.publish(503, joins("cleo", "radio", "all")).Header("Warning"), "stopping")
	release()
	operator.Response(200)
	operator.Response(200)
	equal(t, <-closed, nil)
}

func TestFullQueueRefuses(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana := r.party("ana")
	holdSyncs(ana, joins("ana", "radio", "fire"))
	for range maxQueued {
		r.server.queue <- job{plan: func() (func(), error) { return func() {}, nil }}
	}
	contains(t, ana.publish(503, joins("ana", "radio")).Header("Warning"), "too many requests")
}
