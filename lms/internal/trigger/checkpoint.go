package trigger

import (
	"fmt"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/devconf"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// Reset removes every standing trigger, and forgets what partners have been told.
func (s *Table) Reset() {
	for key := range s.byKey {
		s.remove(key)
	}
	clear(s.unsaved)
	clear(s.kept)
	clear(s.partners.told)
	clear(s.partners.unsaved)
}

// Restore adds the triggers of a checkpoint, and what partners have been told.
func (s *Table) Restore(saved *journal.Checkpoint) error {
	for key, stored := range saved.Triggers {
		configuration, err := devconf.Parse(stored.Reporting)
		if err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
		s.add(&standing{Layer: devconf.Layer{Trigger: *stored, Key: s.keyFor(stored.Owner, stored.Override, stored.Target), Configuration: configuration}})
		s.unsaved[key] = true // it differs if the user's first ID has changed
	}
	for _, stored := range saved.PartnerTriggers {
		s.partners.Apply(stored)
	}
	return nil
}

// Save adds what has changed to a checkpoint.
func (s *Table) Save(c *journal.Checkpoint) {
	for key := range s.unsaved {
		c.Triggers[key] = nil
		if st := s.byKey[key]; st != nil {
			c.Triggers[key] = new(st.Trigger)
		}
	}
	for pt := range s.partners.unsaved {
		key := fmt.Sprint(pt.Requester, " ", pt.Override, " ", pt.Target.ID, " ", pt.Target.Kind, " ", pt.Target.Label)
		c.PartnerTriggers[key] = nil
		if digest := s.partners.told[pt]; digest != 0 {
			c.PartnerTriggers[key] = &journal.PartnerTriggered{PartnerTriggers: []journal.PartnerTrigger{pt}, Digest: digest}
		}
	}
	s.unsaved, s.partners.unsaved = core.Set[journal.TriggerKey]{}, core.Set[journal.PartnerTrigger]{}
}
