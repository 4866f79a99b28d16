package sip

// maxIdleWorkers bounds the goroutines that wait for more work.
const maxIdleWorkers = 256

// spawn runs work in a goroutine that Close waits for, and returns false if the endpoint is closed.
func (e *Endpoint) spawn(work func()) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.closed {
		e.workers.Go(work)
	}
	return !e.closed
}

// delegate is spawn for work that comes thousands of times a second. It uses a goroutine again, because growing a new
// one's stack would cost as much as the work.
func (e *Endpoint) delegate(work func()) bool {
	select {
	case e.idle <- work:
		return true
	default:
	}
	return e.spawn(func() {
		for {
			if work(); e.idlers.Add(1) > maxIdleWorkers {
				e.idlers.Add(-1)
				return
			}
			select {
			case work = <-e.idle:
				e.idlers.Add(-1)
			case <-e.ctx.Done():
				return
			}
		}
	})
}
