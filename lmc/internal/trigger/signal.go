package trigger

import (
	"time"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var eventKinds = map[track.Event]xmlschema.TriggerKind{
	track.EventGroupCall:         xmlschema.TriggerGroupCall,
	track.EventPrivateCall:       xmlschema.TriggerPrivateCall,
	track.EventAliasActivation:   xmlschema.TriggerAliasActivation,
	track.EventAliasDeactivation: xmlschema.TriggerAliasDeactivation,
}

// Signal takes a signalling event, and ignores any other kind. A log-on is kept until there is a configuration,
// since the server sends one only after it.
func (e *Engine) Signal(now time.Time, kind xmlschema.TriggerKind) {
	e.advance(now)
	if kind == xmlschema.TriggerLogOn && e.stopped() {
		e.earlyLogOn = true
	}
	e.signal(kind)
}

func (e *Engine) signal(kind xmlschema.TriggerKind) {
	if !isSignal(kind) {
		return
	}
	for _, w := range e.active() {
		if w.Kind == kind {
			e.fire(w)
		}
	}
}

func isSignal(kind xmlschema.TriggerKind) bool {
	switch kind {
	case xmlschema.TriggerLogOn, xmlschema.TriggerConfigured, xmlschema.TriggerGroupCall, xmlschema.TriggerPrivateCall,
		xmlschema.TriggerAliasActivation, xmlschema.TriggerAliasDeactivation:
		return true
	default:
		return false
	}
}
