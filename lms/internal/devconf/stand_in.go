package devconf

import (
	"context"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// temporary is a temporary configuration that the server keeps for a client that knows only ordinary ones. The original
// needs no saving: it is derived anew whenever it is wanted.
type temporary struct {
	journal.Temporary
	configuration *xmlschema.Configuration
	timer         core.Timer

	refused bool // by the device, when it was last sent

	over, result *Desired // the last original, and what this makes of it
}

// StandIn gets a temporary configuration's effect with an ordinary one, and answers on the client's behalf.
func (s *Service) StandIn(
	ctx context.Context, to registrar.Contact, label xmlschema.Label, request *xmlschema.TemporaryConfiguration,
) (*xmlschema.TemporaryConfigurationResponse, xmlschema.Result) {
	key := to.Key()
	record := &journal.Temporary{User: key.User, Device: key.Device, Expires: reporting.Expiry(request, s.rt.Now())}
	var before *xmlschema.Configuration
	s.rt.Locked(func() {
		if t := s.temporaries[key]; t != nil {
			before = t.configuration
		}
	})
	response := &xmlschema.TemporaryConfigurationResponse{
		Reporter: xmlschema.Reporter{Label: label}, Parameters: reporting.Statuses(before, request),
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
	if err != nil || s.rt.Await(&journal.Record{Temporary: record}) != nil {
		return nil, xmlschema.ResultUnreachable
	}
	if !s.awaitConfigured(ctx, to) {
		return nil, xmlschema.ResultPending // it goes when the device can be reached
	}
	s.rt.Lock()
	defer s.rt.Unlock()
	for i, p := range response.Parameters {
		if t := s.temporaries[key]; t != nil && t.refused && p.Status == xmlschema.ParameterApplied {
			response.Parameters[i].Status = xmlschema.ParameterUnsupported
		}
	}
	return response, xmlschema.ResultOK
}

func (s *Service) awaitConfigured(ctx context.Context, to registrar.Contact) (configured bool) {
	for {
		var pushed <-chan struct{}
		s.rt.Locked(func() {
			if !s.rt.Holds(journal.CommonShard) {
				s.rt.AwaitOwner(ctx, func() bool { return s.isConfigured(to) })
			} else if p := s.pushes.byDevice[to.Key()]; p != nil {
				pushed = p.done
			}
			configured = s.isConfigured(to)
		})
		if configured || pushed == nil || ctx.Err() != nil {
			return configured
		}
		core.AwaitClosed(ctx, pushed)
	}
}

// ApplyTemporary sets or ends the temporary configuration that the server keeps for a device.
func (s *Service) ApplyTemporary(record *journal.Temporary) {
	key := fixes.DeviceKey{User: record.User, Device: record.Device}
	old := s.temporaries[key]
	if old != nil {
		old.stopTimer()
		delete(s.temporaries, key)
	}
	if record.Reporting != "" {
		configuration, err := Parse(record.Reporting)
		if err != nil {
			s.rt.Log.Error().Err(err).Msg("a temporary configuration is not applied")
		} else {
			// The same configuration is not sent twice, so the device's answer to it stands.
			refused := old != nil && old.refused && old.Reporting == record.Reporting
			s.temporaries[key] = &temporary{Temporary: *record, configuration: configuration, refused: refused}
			s.startTimer(key)
		}
	}
	s.unsaved[key] = true
	s.Configure(s.rules.Load().Find(key.User))
}

// startTimer restores the original on expiry. That follows from the time alone, so it needs no record.
func (s *Service) startTimer(key fixes.DeviceKey) {
	t := s.temporaries[key]
	if !s.rt.Serving() || t.Expires.IsZero() || s.rt.Context().Err() != nil {
		return
	}
	t.timer = s.rt.AfterFunc(s.rt.Until(t.Expires), func() {
		s.rt.Locked(func() {
			if s.temporaries[key] == t {
				s.ApplyTemporary(&journal.Temporary{User: key.User, Device: key.Device})
			}
		})
	})
}

func (t *temporary) stopTimer() {
	if t.timer != nil {
		t.timer.Stop()
	}
}

// ResumeTemporaries starts the timers of the temporary configurations after a replay.
func (s *Service) ResumeTemporaries() {
	for key := range s.temporaries {
		s.startTimer(key)
	}
}

// desiredAt is DesiredFor with a device's temporary configuration laid over it.
func (s *Service) desiredAt(key fixes.DeviceKey) *Desired {
	original, t := s.DesiredFor(key.User), s.temporaries[key]
	if t == nil || !t.Expires.IsZero() && s.rt.Now().After(t.Expires) {
		return original
	}
	if t.over != original {
		result, err := newDesired(reporting.Overlay(original.source, t.configuration), nil, s.rules.Load().ReleaseOfUser(key.User))
		if err != nil {
			s.rt.NoisyLog.Error().Err(err).Str("user", string(key.User)).Msg("a temporary configuration is not applied")
			result = original
		}
		t.over, t.result = original, result
	}
	return t.result
}

// StandsIn reports whether the server keeps a temporary configuration for a device.
func (s *Service) StandsIn(key fixes.DeviceKey) bool { return s.temporaries[key] != nil }

// StopTimers undoes ResumeTemporaries.
func (s *Service) StopTimers() {
	for _, t := range s.temporaries {
		t.stopTimer()
	}
}
