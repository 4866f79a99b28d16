package registrar

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// ApplyRegistration changes a user's bindings as of the record's time.
func (s *Registry) ApplyRegistration(r *journal.Registration, at time.Time) {
	u := s.users.Change(r.User)
	u.Bindings = fixes.LiveBindings(u.Bindings, at)
	if r.RemoveAll {
		u.Bindings = nil
	}
	if r.Revoked {
		s.users.ForgetSources(r.User)
	}
	for _, binding := range r.Bindings {
		s.bind(r.User, journal.Binding{Binding: binding, Service: r.Service})
	}
}

func (s *Registry) bind(id sip.Identity, binding journal.Binding) {
	u := s.users.Change(id)
	renewed := false
	if i := slices.IndexFunc(u.Bindings, func(old journal.Binding) bool { return binding.Same(old.Binding) }); i >= 0 {
		old := u.Bindings[i]
		if !binding.Supersedes(old.Binding) {
			return
		}
		u.Bindings = slices.Delete(u.Bindings, i, i+1)
		binding.Device = old.Device
		// Another Call-ID means that the client has restarted (RFC 3261 10.2), and has lost its configuration.
		renewed = binding.CallID == old.CallID
		if renewed && binding.Service == xmlschema.MCPTT {
			binding.Service = old.Service // which its reports may have shown
		}
		if binding.Destination != old.Destination {
			s.observer.Moved(fixes.DeviceKey{User: id, Device: old.Device})
		}
	}
	if binding.Expires.IsZero() {
		return
	}
	if len(u.Bindings) == core.MaxDevices {
		s.rt.Count(core.CountEvicted)
		u.Bindings = slices.Delete(u.Bindings, 0, 1)
	}
	if binding.Device == "" {
		binding.Device = u.DeviceFor(binding.Instance)
	}
	u.Bindings = append(u.Bindings, binding)
	if !renewed {
		for _, device := range []journal.DeviceID{binding.Device, fixes.AllDevices} {
			s.restarted(fixes.DeviceKey{User: id, Device: device}, binding.Instance != "" || device == fixes.AllDevices)
		}
	}
}

// restarted notes that a client has lost its configuration. Unless it is the same, another has taken its name.
func (s *Registry) restarted(key fixes.DeviceKey, same bool) {
	s.users.Unconfigure(key)
	s.observer.Restarted(key, same)
}
