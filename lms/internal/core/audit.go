package core

import (
	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// LogAudit writes a line with the first few targets; the store has them all.
func (s *Runtime) LogAudit(a *journal.Audit) {
	event := s.Log.Info().Str("requester", string(a.Requester)).Str("action", string(a.Action))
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
