package trigger

import (
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

const defaultAdditionalTime = time.Second

// adaptiveState is what an [xmlschema.AdaptiveRule] has seen since the last report.
type adaptiveState struct {
	since  time.Time // the last report, or else the trigger's start
	far    bool      // the last known position is beyond MinDistance
	left   bool      // the device has been that far
	leftAt time.Time // when the persistence period began
}

func ruleOf(a *xmlschema.Adaptive, inactive bool) xmlschema.AdaptiveRule {
	if inactive && a.Inactive != nil {
		return *a.Inactive
	}
	return a.AdaptiveRule
}

// observe takes the metres from the last reported position. Only the end of the persistence period is judged, so a
// return within it does not start it again.
func (s *adaptiveState) observe(now time.Time, rule xmlschema.AdaptiveRule, metres float64) {
	far := rule.MinDistance > 0 && metres > float64(rule.MinDistance)
	if far && !s.far && (!s.left || now.After(s.leftAt.Add(rule.PersistencePeriod))) {
		s.left, s.leftAt = true, now
	}
	s.far = far
}

func (s *adaptiveState) due(rule xmlschema.AdaptiveRule) time.Time {
	if rule.AdditionalTime <= 0 {
		rule.AdditionalTime = defaultAdditionalTime
	}
	earliest := s.since.Add(rule.MinPeriod)
	latest := earliest.Add(rule.PersistencePeriod + rule.AdditionalTime)
	if moved := later(earliest, s.leftAt.Add(rule.PersistencePeriod)); s.far && moved.Before(latest) {
		return moved
	}
	return latest
}
