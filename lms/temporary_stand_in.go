package lms

import (
	"context"
	"time"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// temporary is a temporary configuration that the server keeps for a client that knows only ordinary ones. The original
// needs no saving: it is derived anew whenever it is wanted.
type temporary struct {
	journal.Temporary
	configuration *xmlschema.Configuration
	timer         *time.Timer

	refused bool // by the device, when it was last sent

	over, result *desired // the last original, and what this makes of it
}

// standIn gets a temporary configuration's effect with an ordinary one, and answers on the client's behalf.
func (s *Server) standIn(
	ctx context.Context, to labelledContact, request *xmlschema.TemporaryConfiguration,
) (*xmlschema.TemporaryConfigurationResponse, xmlschema.Result) {
	key := deviceKey{to.party.id(), to.device}
	record := &journal.Temporary{User: key.user, Device: key.device, Expires: reporting.Expiry(request, time.Now())}
	var before *xmlschema.Configuration
	s.locked(func() {
		if t := s.temporaries[key]; t != nil {
			before = t.configuration
		}
	})
	response := &xmlschema.TemporaryConfigurationResponse{
		Reporter: xmlschema.Reporter{Label: to.label}, Parameters: reporting.Statuses(before, request),
	}
	if before == nil && request.Restores() {
		return response, xmlschema.ResultOK
	}
	var err error
	if !request.Restores() {
		var text []byte
		text, err = xmlschema.Marshal(request.Configuration)
		record.Reporting = string(text)
	}
	if err != nil || s.await(&journal.Record{Temporary: record}) != nil {
		return nil, xmlschema.ResultUnreachable
	}
	if !s.awaitConfigured(ctx, to.contact) {
		return nil, xmlschema.ResultPending // it goes when the device can be reached
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, p := range response.Parameters {
		if t := s.temporaries[key]; t != nil && t.refused && p.Status == xmlschema.ParameterApplied {
			response.Parameters[i].Status = xmlschema.ParameterUnsupported
		}
	}
	return response, xmlschema.ResultOK
}

func (s *Server) awaitConfigured(ctx context.Context, to contact) (configured bool) {
	for {
		var pushed <-chan struct{}
		s.locked(func() {
			if !s.holds(journal.CommonSeat) {
				s.awaitHolder(ctx, func() bool { return s.isConfigured(to) })
			} else if p := s.pushes.byDevice[deviceKey{to.party.id(), to.device}]; p != nil {
				pushed = p.done
			}
			configured = s.isConfigured(to)
		})
		if configured || pushed == nil || ctx.Err() != nil {
			return configured
		}
		awaitClosed(ctx, pushed)
	}
}

func (s *Server) applyTemporary(record *journal.Temporary) {
	key := deviceKey{record.User, record.Device}
	old := s.temporaries[key]
	if old != nil {
		old.stopTimer()
		delete(s.temporaries, key)
	}
	if record.Reporting != "" {
		configuration, err := parseReporting(record.Reporting)
		if err != nil {
			s.log.Error().Err(err).Msg("a temporary configuration is not applied")
		} else {
			// The same configuration is not sent twice, so the device's answer to it stands.
			refused := old != nil && old.refused && old.Reporting == record.Reporting
			s.temporaries[key] = &temporary{Temporary: *record, configuration: configuration, refused: refused}
			s.startTimer(key)
		}
	}
	s.unsaved.temporaries[key] = true
	s.configure(s.directory.find(key.user))
}

// startTimer restores the original on expiry. That follows from the time alone, so it needs no record.
func (s *Server) startTimer(key deviceKey) {
	t := s.temporaries[key]
	if !s.serving || t.Expires.IsZero() || s.ctx.Err() != nil {
		return
	}
	t.timer = time.AfterFunc(time.Until(t.Expires), func() {
		s.locked(func() {
			if s.temporaries[key] == t {
				s.applyTemporary(&journal.Temporary{User: key.user, Device: key.device})
			}
		})
	})
}

func (t *temporary) stopTimer() {
	if t.timer != nil {
		t.timer.Stop()
	}
}

func (s *Server) resumeTemporaries() {
	for key := range s.temporaries {
		s.startTimer(key)
	}
}

// desiredAt is desiredFor with a device's temporary configuration laid over it.
func (s *Server) desiredAt(key deviceKey) *desired {
	original, t := s.desiredFor(key.user), s.temporaries[key]
	if t == nil || !t.Expires.IsZero() && time.Now().After(t.Expires) {
		return original
	}
	if t.over != original {
		result, err := newDesired(reporting.Overlay(original.source, t.configuration), nil, s.directory.releaseOfUser(key.user))
		if err != nil {
			s.noisyLog.Error().Err(err).Str("user", string(key.user)).Msg("a temporary configuration is not applied")
			result = original
		}
		t.over, t.result = original, result
	}
	return t.result
}
