package lms

import (
	"context"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/exchange"
)

// notifyGrace is how long a drain waits for subscribers. What they have not taken by then goes after the restart.
const notifyGrace = 2 * time.Second

// Drain prepares for Close. New requests get 503, except emergencies. It returns when the requests under way have been
// answered and the subscribers told, when a request timeout has passed, or when the context ends.
func (s *Server) Drain(ctx context.Context) {
	s.admission.Drain()
	s.cluster.Leave()
	ctx, cancel := s.rt.WithTimeout(ctx, s.config.RequestTimeout+exchange.PartnerGrace)
	defer cancel()
	began, tick := s.rt.Now(), time.Tick(10*time.Millisecond)
	for ctx.Err() == nil {
		if s.rt.Await() != nil { // nothing is queued behind the disk now
			return
		}
		var busy bool
		s.rt.Locked(func() {
			owing := s.subscriptions.Stats().Queued > 0 || s.triggers.Busy()
			busy = s.exchange.Busy() || s.registrar.Busy() || owing && s.rt.Since(began) < notifyGrace
		})
		if !busy {
			return
		}
		<-tick
	}
}
