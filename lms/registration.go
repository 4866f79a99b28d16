package lms

import (
	"slices"
	"strconv"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// register serves a client's own REGISTER (RFC 3261 10.3).
func (s *Server) register(c *call) error {
	if to, err := c.To(); err != nil || c.sender.partner != nil || !c.sender.owns(xmlschema.URI(to)) {
		return sip.Refuse(sip.StatusForbidden, "a sender may register only its own identity")
	}
	bindings, removeAll, err := s.expiry.Bindings(c.Incoming)
	if err != nil {
		return err
	}
	if len(bindings) > maxDevices {
		return sip.Refuse(sip.StatusTooLarge, "a user may have "+strconv.Itoa(maxDevices)+" contacts")
	}
	parts, err := c.Body.Parts()
	if err != nil {
		return err
	}
	infos, err := c.tokensIn(parts)
	if err != nil {
		return err
	}
	id := c.sender.id()
	returning := false
	confirm := func() {
		var current []sip.Binding
		for _, binding := range liveBindings(s.known(id).Bindings, time.Now()) {
			current = append(current, binding.Binding)
		}
		c.ConfirmBindings(current)
		s.configureAt(c.identity, returning)
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if len(bindings) == 0 && !removeAll {
		confirm()
		return nil
	}
	if err := s.roomForUser(id); err != nil {
		return err
	}
	returning = slices.ContainsFunc(bindings, func(b sip.Binding) bool {
		renews := func(old journal.Binding) bool { return b.Same(old.Binding) && b.CallID == old.CallID }
		return !b.Expires.IsZero() && !slices.ContainsFunc(liveBindings(s.known(id).Bindings, time.Now()), renews)
	})
	registration := &journal.Registration{User: id, Service: c.service, Bindings: bindings, RemoveAll: removeAll}
	if len(infos) > 0 || s.logons[c.identity] != nil || s.turns[c.identity] != nil {
		return s.authorise(c, func(a *authorisation) error { return a.registerWithLogons(registration, infos, confirm) })
	}
	return s.commit(c, confirm, &journal.Record{Registration: registration})
}

func (s *Server) applyRegistration(r *journal.Registration, at time.Time) {
	u := s.user(r.User)
	u.Bindings = liveBindings(u.Bindings, at)
	if r.RemoveAll {
		u.Bindings = nil
	}
	if r.Revoked {
		for i := range s.openDevices(r.User).open {
			u.open[i].Source = sip.Destination{}
		}
	}
	for _, binding := range r.Bindings {
		s.bind(r.User, journal.Binding{Binding: binding, Service: r.Service})
	}
	s.unsaved.contacts[r.User] = true
}

func (s *Server) bind(id sip.Identity, binding journal.Binding) {
	u := s.user(id)
	renewed := false
	if i := slices.IndexFunc(u.Bindings, func(old journal.Binding) bool { return binding.Same(old.Binding) }); i >= 0 {
		old := u.Bindings[i]
		if !binding.Supersedes(old.Binding) {
			return
		}
		u.Bindings = slices.Delete(u.Bindings, i, i+1)
		binding.Device = old.Device
		// Another Call-ID means that the client has restarted (RFC 3261 10.2), and has lost its configuration.
		if renewed = binding.CallID == old.CallID; renewed && binding.Service == xmlschema.MCPTT {
			binding.Service = old.Service // which its reports may have shown
		}
		if binding.Destination != old.Destination {
			s.abandonPush(deviceKey{id, old.Device})
		}
	}
	if binding.Expires.IsZero() {
		return
	}
	if len(u.Bindings) == maxDevices {
		s.count(countEvicted)
		u.Bindings = slices.Delete(u.Bindings, 0, 1)
	}
	if binding.Device == "" {
		binding.Device = u.deviceFor(binding.Instance)
	}
	u.Bindings = append(u.Bindings, binding)
	if !renewed {
		for _, device := range []journal.DeviceID{binding.Device, allDevices} {
			s.restarted(deviceKey{id, device}, binding.Instance != "" || device == allDevices)
		}
	}
}

// restarted notes that a client has lost its configuration. Unless it is the same, another has taken its name.
func (s *Server) restarted(key deviceKey, same bool) {
	delete(s.known(key.user).Configured, key.device)
	s.unsaved.contacts[key.user] = true
	s.abandonPush(key)
	s.deviceRestarted(key, same)
}

// deviceFor gives a client without an instance ID the lowest free number, so that a new address at each start does
// not leave a trail of devices with old positions.
func (u *user) deviceFor(instance string) journal.DeviceID {
	if instance != "" {
		return journal.DeviceID(instance)
	}
	n := 1
	for u.binding(numberedDevice(n)) != nil {
		n++
	}
	return numberedDevice(n)
}

func numberedDevice(n int) journal.DeviceID { return journal.DeviceID("#" + strconv.Itoa(n)) }

func (u *user) binding(device journal.DeviceID) *journal.Binding {
	return u.findBinding(func(b *journal.Binding) bool { return b.Device == device })
}

// bindingOf finds the registration of the device that sent a request.
func (u *user) bindingOf(in *sip.Incoming, clientID string) *journal.Binding {
	if len(u.Bindings) == 0 {
		return nil
	}
	now, origin, sender := time.Now(), in.Origin(), in.Sender()
	for _, matches := range []func(*journal.Binding) bool{
		func(b *journal.Binding) bool { return clientID != "" && b.Instance == clientID },
		func(b *journal.Binding) bool { return b.Origin == origin && b.Destination.Reaches(sender) },
		func(b *journal.Binding) bool { return b.Origin == origin },
		func(b *journal.Binding) bool { return b.Destination.Reaches(sender) },
	} {
		if found := u.findBinding(func(b *journal.Binding) bool { return b.Expires.After(now) && matches(b) }); found != nil {
			return found
		}
	}
	return nil
}

// findBinding prefers the most recent.
func (u *user) findBinding(matches func(*journal.Binding) bool) *journal.Binding {
	for i := len(u.Bindings) - 1; i >= 0; i-- {
		if matches(&u.Bindings[i]) {
			return &u.Bindings[i]
		}
	}
	return nil
}

// liveBindings leaves its argument as it is.
func liveBindings(bindings []journal.Binding, at time.Time) []journal.Binding {
	expired := func(b journal.Binding) bool { return !b.Expires.After(at) }
	if !slices.ContainsFunc(bindings, expired) {
		return bindings
	}
	return slices.DeleteFunc(slices.Clone(bindings), expired)
}
