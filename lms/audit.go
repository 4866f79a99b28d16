package lms

import (
	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// actionCancel is ending one's own subscription, which needs no right.
const actionCancel policy.Action = "cancel"

func (d *decision) audit() *journal.Audit {
	return &journal.Audit{
		Requester: d.requester.id(), Action: journal.Action(d.action), Allowed: namesOf(d.allowed), Refused: d.refused,
	}
}

// refuseAudited refuses a request once the attempt is on record.
func (s *Server) refuseAudited(c *call, audit *journal.Audit, refusal error) error {
	return s.commit(c, func() { c.Refuse(refusal) }, &journal.Record{Audit: audit})
}

// logAudit gives the first few targets; the store has them all.
func (s *Server) logAudit(a *journal.Audit) {
	event := s.log.Info().Str("requester", string(a.Requester)).Str("action", string(a.Action))
	if a.Owner != "" {
		event.Str("owner", string(a.Owner))
	}
	if a.Client != "" {
		event.Str("client", a.Client)
	}
	if a.Via != "" {
		event.Str("via", string(a.Via))
	}
	list := func(key string, names []xmlschema.URI) {
		const shown = 10
		if len(names) == 0 {
			return
		}
		array := zerolog.Arr()
		for _, name := range names[:min(len(names), shown)] {
			array.Str(string(name))
		}
		event.Array(key, array)
		if len(names) > shown {
			event.Int(key+"_count", len(names))
		}
	}
	list("allowed", a.Allowed)
	list("refused", a.Refused)
	event.Msg("audit")
}
