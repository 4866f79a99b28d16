package msserver

import (
	"strconv"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// expiryFor returns the range to grant from. A request without Expires is held to the minimum like any other.
func (s *Server) expiryFor(in *sip.Incoming) (sip.Expiry, error) {
	least := s.config.MinExpires
	switch {
	case in.Header.Get("Expires") != "":
		return sip.Expiry{Min: least, Max: longestExpiry}, nil
	case least <= defaultExpiry:
		return sip.Expiry{Min: least, Max: defaultExpiry}, nil
	}
	return sip.Expiry{}, sip.Refuse(sip.StatusIntervalTooBrief, "Expires is missing, and must be 0 or at least "+seconds(least),
		sip.Field{Name: "Min-Expires", Value: seconds(least)})
}

func seconds(d time.Duration) string { return strconv.FormatInt(int64(d/time.Second), 10) }

func (s *Server) expectExpiry(at time.Time) {
	if s.nextExpiry.IsZero() || at.Before(s.nextExpiry) {
		s.nextExpiry = at
	}
}

// expire removes the publications whose time is up (RFC 3903 6). It goes on when the store has failed: nobody stays
// affiliated for that reason, and the next start comes to the same result.
func (s *Server) expire() {
	now := s.now()
	if s.nextExpiry.IsZero() || now.Before(s.nextExpiry) {
		return
	}
	s.nextExpiry = time.Time{}
	for _, p := range s.settled.byTag {
		if now.Before(p.Expires) {
			s.expectExpiry(p.Expires)
		} else {
			s.stage(change{publication: p, removed: true})
		}
	}
	b, _ := s.flush()
	s.settle(b)
}
