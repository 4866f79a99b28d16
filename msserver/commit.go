package msserver

import (
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// job is one turn on the queue. All jobs run on one goroutine, in order.
type job struct {
	// plan checks against the draft, and adds its changes to the batch. One that refuses has changed nothing.
	plan func() (confirm func(), err error)
	// refuse is called in the place of confirm if the plan or the store fails.
	refuse func(error)
}

// batch is what the jobs that share a sync have changed.
type batch struct {
	writes  []write
	changes []change
	groups  []groupState
}

var (
	errStoreFailed = sip.Overloaded("the store has failed")
	errClosing     = sip.Overloaded("the server is stopping")
)

// offer queues a request's job without waiting.
func (s *Server) offer(j job) error {
	select {
	case <-s.stop:
		return errClosing
	default:
	}
	select {
	case s.queue <- j:
		return nil
	default:
		return sip.Overloaded("too many requests are waiting")
	}
}

// await runs a notifier's job, and waits until it is on the disk. Whatever the outcome, after follows on the queue's
// goroutine, unless the server stops first.
func (s *Server) await(plan, after func()) error {
	result := make(chan error, 1)
	finish := func(err error) {
		after()
		result <- err
	}
	j := job{refuse: finish, plan: func() (func(), error) {
		plan()
		return func() { finish(nil) }, nil
	}}
	select {
	case s.queue <- j:
	case <-s.stopped:
	}
	select {
	case err := <-result:
		return err
	case <-s.stopped:
		return errClosing
	}
}

func (s *Server) work() {
	defer close(s.stopped)
	sweep := time.NewTicker(sweepEvery)
	defer sweep.Stop()
	for {
		select {
		case j := <-s.queue:
			s.run(append([]job{j}, s.take(maxBatch-1)...))
		case <-sweep.C:
			s.expire()
		case <-s.stop:
			s.run(s.take(maxQueued))
			return
		}
	}
}

func (s *Server) take(most int) []job {
	jobs := make([]job, min(most, len(s.queue)))
	for i := range jobs {
		jobs[i] = <-s.queue
	}
	return jobs
}

// run plans the jobs, syncs once, and only then shows their changes and answers. A refusal waits too, because it may
// rest on an earlier job of the batch.
func (s *Server) run(jobs []job) {
	confirms, refusals := make([]func(), len(jobs)), make([]error, len(jobs))
	if !s.failed {
		for i, j := range jobs {
			confirms[i], refusals[i] = j.plan()
		}
		if b, err := s.flush(); err == nil {
			s.settle(b)
		}
	}
	for i, j := range jobs {
		switch {
		case s.failed:
			j.refuse(errStoreFailed)
		case refusals[i] != nil:
			j.refuse(refusals[i])
		default:
			confirms[i]()
		}
	}
}

// flush writes the batch, and starts the next one.
func (s *Server) flush() (batch, error) {
	b := s.batch
	s.batch = batch{}
	err := save(s.store, b.writes)
	s.failed = s.failed || err != nil
	return b, err
}

func (s *Server) stage(c change) {
	s.draft.apply(c)
	s.batch.changes = append(s.batch.changes, c)
	s.stageWrite(c.publication, c.removed)
	if !c.removed {
		s.expectExpiry(c.Expires)
	}
}

func (s *Server) stageGroup(g groupState) {
	s.draft.setGroup(g)
	s.batch.groups = append(s.batch.groups, g)
	s.stageWrite(g, g.isEmpty())
}

func (s *Server) stageWrite(r record, removed bool) {
	s.batch.writes = append(s.batch.writes, write{r, removed})
}
