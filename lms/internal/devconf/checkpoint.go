package devconf

import (
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Erase removes what is kept for a user's devices.
func (s *Service) Erase(user sip.Identity) {
	delete(s.watches, user)
	for key, t := range s.temporaries {
		if key.User == user {
			t.stopTimer()
			delete(s.temporaries, key)
			s.unsaved[key] = true
		}
	}
}

// Reset forgets all that follows from records.
func (s *Service) Reset() {
	s.StopTimers()
	clear(s.temporaries)
	clear(s.unsaved)
	clear(s.merged)
	clear(s.watches)
}

// Restore adds the temporary configurations of a checkpoint.
func (s *Service) Restore(saved *journal.Checkpoint) {
	for _, stored := range saved.Temporaries {
		s.ApplyTemporary(stored)
	}
}

// Save adds what has changed to a checkpoint.
func (s *Service) Save(c *journal.Checkpoint) {
	for device := range s.unsaved {
		var stored *journal.Temporary
		if t := s.temporaries[device]; t != nil {
			stored = &t.Temporary
		}
		c.Temporaries[string(device.User)+" "+string(device.Device)] = stored
	}
	s.unsaved = core.Set[fixes.DeviceKey]{}
}
