package reports

import (
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Configurations keeps devices configured, and evaluates the triggers that a client does not.
type Configurations interface {
	Configure(p *directory.Party)
	MayHaveSurplus() bool
	WithSurplusEvents(fix *journal.Fix) *journal.Fix
}

// Requests wait for the answers of devices.
type Requests interface {
	Answer(out fixes.Outgoing)
}

// Triggers pass on the reports that they cause.
type Triggers interface {
	AppliesTo(user sip.Identity) bool
	SendTriggered(out fixes.Outgoing)
}

// Streams are the operator's.
type Streams interface {
	Notify(out fixes.Outgoing, device *journal.Device)
}

// Subscriptions get every live report.
type Subscriptions interface {
	Notify(out fixes.Outgoing)
}
