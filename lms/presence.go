package lms

import (
	"cmp"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// isAt reports whether what is sent to a SIP identity reaches a party, and not someone who has taken over its radio.
func (s *Server) isAt(p *party, identity sip.Identity) bool {
	switch {
	case p.Server || p.partner != nil:
		return true
	case s.logons[identity].inForce().latest(journal.Logon.Proven) != nil:
		return len(s.logonsBy(p, identity)) > 0
	}
	return !s.rules.Load().tokenRequired && slices.Contains(p.IDs, identity)
}

// isStillAt reports whether the sender of an earlier request would still be believed at the identity that it came from.
func (s *Server) isStillAt(sender *party, identity sip.Identity) bool {
	now := s.directory.current(sender)
	return now != nil && (sender.password == "" || sender.password == now.password) && s.isAt(now, identity)
}

// isDeserted reports whether a subscriber has left the SIP identity at which they subscribed.
func (s *Server) isDeserted(sub *subscription) bool {
	switch p, terms := sub.subscriber, sub.Terms; {
	case p == nil: // it loses its targets anyway
		return false
	case terms.LoggedOnAt != "":
		return s.logonsBy(p, terms.LoggedOnAt).latest(journal.Logon.Proven) == nil
	default:
		return !s.isAt(p, cmp.Or(terms.MadeAt, sub.Dialog.Owner))
	}
}

// endDeserted keeps what a user has subscribed to from reaching whoever holds the device next. That goes by the clock, so
// in a cluster it is left to the subscription's node: one that is catching up sees log-ons as expired that were renewed.
func (s *Server) endDeserted(p *party) {
	for sub := range s.byOwner[p.id()] {
		if (s.node == nil || sub.ours()) && s.isDeserted(sub) {
			s.dismiss(sub, sip.ReasonRejected)
		}
	}
}
