package lms

import (
	"context"
	"time"
)

// notifyGrace is how long a drain waits for subscribers. What they have not taken by then goes after the restart.
const notifyGrace = 2 * time.Second

// Drain prepares for Close. New requests get 503, except emergencies. It returns when the requests under way have been
// answered and the subscribers told, when a request timeout has passed, or when the context ends.
func (s *Server) Drain(ctx context.Context) {
	s.draining.Store(true)
	s.leaveSeats()
	ctx, cancel := context.WithTimeout(ctx, s.config.RequestTimeout+partnerGrace)
	defer cancel()
	began, tick := time.Now(), time.Tick(10*time.Millisecond)
	for ctx.Err() == nil {
		if s.await() != nil { // nothing is queued behind the disk now
			return
		}
		var busy bool
		s.locked(func() {
			busy = s.inUse.answering+s.inUse.authorising > 0 || time.Since(began) < notifyGrace && s.owesReports()
		})
		if !busy {
			return
		}
		<-tick
	}
}

func (s *Server) owesReports() bool {
	for _, sub := range s.subscriptions {
		if len(sub.backlog.items) > 0 && sub.ours() {
			return true
		}
	}
	return len(s.couriers) > 0
}
