package fixes

import (
	"slices"
	"strconv"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// AllDevices stands for whatever a proxy or a fixed contact leads to.
const AllDevices journal.DeviceID = "*"

// LabelledDevice names the device that bears a label.
func LabelledDevice(label xmlschema.Label) journal.DeviceID {
	return journal.DeviceID("label " + label)
}

// NumberedDevice names a device that gives no name of its own.
func NumberedDevice(n int) journal.DeviceID { return journal.DeviceID("#" + strconv.Itoa(n)) }

// DeviceFor gives a client without an instance ID the lowest free number, so that a new address at each start does
// not leave a trail of devices with old positions.
func (u *User) DeviceFor(instance string) journal.DeviceID {
	if instance != "" {
		return journal.DeviceID(instance)
	}
	n := 1
	for u.binding(NumberedDevice(n)) != nil {
		n++
	}
	return NumberedDevice(n)
}

func (u *User) binding(device journal.DeviceID) *journal.Binding {
	return u.FindBinding(func(b *journal.Binding) bool { return b.Device == device })
}

// BindingOf finds the registration of the device that sent a request.
func (u *User) BindingOf(in *sip.Incoming, clientID string, clock core.Clock) *journal.Binding {
	if len(u.Bindings) == 0 {
		return nil
	}
	now, origin, sender := clock.Now(), in.Origin(), in.Sender()
	for _, matches := range []func(*journal.Binding) bool{
		func(b *journal.Binding) bool { return clientID != "" && b.Instance == clientID },
		func(b *journal.Binding) bool { return b.Origin == origin && b.Destination.Reaches(sender) },
		func(b *journal.Binding) bool { return b.Origin == origin },
		func(b *journal.Binding) bool { return b.Destination.Reaches(sender) },
	} {
		if found := u.FindBinding(func(b *journal.Binding) bool { return b.Expires.After(now) && matches(b) }); found != nil {
			return found
		}
	}
	return nil
}

// FindBinding prefers the most recent.
func (u *User) FindBinding(matches func(*journal.Binding) bool) *journal.Binding {
	for i := len(u.Bindings) - 1; i >= 0; i-- {
		if matches(&u.Bindings[i]) {
			return &u.Bindings[i]
		}
	}
	return nil
}

// LiveBindings leaves its argument as it is.
func LiveBindings(bindings []journal.Binding, at time.Time) []journal.Binding {
	expired := func(b journal.Binding) bool { return !b.Expires.After(at) }
	if !slices.ContainsFunc(bindings, expired) {
		return bindings
	}
	return slices.DeleteFunc(slices.Clone(bindings), expired)
}
