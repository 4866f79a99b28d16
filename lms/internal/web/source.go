// Package web is the server's HTTP side: the API, the console, metrics and health. It changes no state of the server's.
package web

import (
	"context"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Source is what the server shows its operator. An error that is a [sip.Refusal] gives its status to the HTTP answer.
type Source interface {
	// Settings are those in force now.
	Settings() Settings
	// Ready returns why the server would refuse a report, or nil.
	Ready() error
	Metrics() Metrics
	// Record makes an audit entry last. Nothing is shown without one.
	Record(Read) error

	// Follow starts a stream with the latest of each device that passes the filter.
	Follow(ctx context.Context, filter Filter) (Stream, error)
	// History visits a user's stored fixes, newest first, until visit returns false.
	History(user sip.Identity, span journal.Span, visit func(*journal.Fix) bool) error
	// Audit visits the entries below a place in the log, newest first, until visit returns false.
	Audit(below journal.Seq, visit func(journal.Seq, view.AuditEntry) bool) error
	Subscriptions() []Subscription
	Groups() []Group
	Partners() []Partner
}

// Read is a look at something, for the audit record.
type Read struct {
	Client  string
	Action  journal.Action
	Targets []sip.Identity // none is everyone
}

// The reads of locations, as the audit record names them.
const (
	ReadLocations journal.Action = "read-locations"
	ReadEvents    journal.Action = "read-events"
)

// Filter picks users, or the members of groups and aliases. The zero value picks everyone.
type Filter struct {
	Targets []sip.Identity
}

// Stream is what changes after a moment.
type Stream interface {
	// Take returns what has happened since the last call, at first the state. It does not wait.
	Take() News
	// Wake has a value when there may be news.
	Wake() <-chan struct{}
	Close()
}

// News is to be told in the order of its fields.
type News struct {
	Statuses []xmlschema.Status // of the filter's groups and aliases
	Gone     []sip.Identity     // users who have left them, or been erased
	Skipped  int                // reports that made room for later ones, because the reader was slow
	Fixes    []Outgoing
}

// Unconfirmed refuses a state in which members are in doubt, since an empty one would say that nobody is in the group.
func (n News) Unconfirmed() error {
	for _, status := range n.Statuses {
		if status.Result != xmlschema.ResultOK {
			return sip.Overloaded("the MC service server has not confirmed the members of " + string(status.Target))
		}
	}
	return nil
}

// Latest returns one fix of each device. Reports that came between the stream's start and its first Take follow the
// state in Fixes, so a device may be there more than once.
func (n News) Latest() []Outgoing {
	type device struct {
		user sip.Identity
		name journal.DeviceID
	}
	latest := make([]Outgoing, 0, len(n.Fixes))
	index := make(map[device]int, len(n.Fixes))
	for _, out := range n.Fixes {
		key := device{out.Fix.User, out.Fix.Device}
		switch i, seen := index[key]; {
		case out.Late:
		case seen:
			latest[i] = out
		default:
			index[key] = len(latest)
			latest = append(latest, out)
		}
	}
	return latest
}

// Outgoing is a device's fix, and perhaps a later one that has no position.
type Outgoing struct {
	Fix, Later *journal.Fix
	Late       bool // it is not the device's latest
}

// Subscription is a running subscription.
type Subscription struct {
	Subscriber sip.Identity      `json:"subscriber"`
	CallID     string            `json:"call_id"`
	Service    xmlschema.Service `json:"service"`
	Interval   int               `json:"interval"`
	Expires    time.Time         `json:"expires"`
	Targets    []Target          `json:"targets"`
	Users      int               `json:"users"`
	Queued     int               `json:"queued"`
	Node       string            `json:"node,omitempty"`
}

// Target is one of a subscription's.
type Target struct {
	ID     sip.Identity     `json:"id"`
	Kind   journal.Kind     `json:"kind"`
	Label  xmlschema.Label  `json:"label,omitempty"`
	Result xmlschema.Result `json:"result"`
}

// Group is a group or alias that the server follows.
type Group struct {
	ID        sip.Identity     `json:"id"`
	Kind      journal.Kind     `json:"kind"`
	Result    xmlschema.Result `json:"result"`
	Confirmed time.Time        `json:"confirmed,omitzero"`
	Members   []sip.Identity   `json:"members"`
}

// Partner is a partner system.
type Partner struct {
	Domain        string           `json:"domain"`
	Identity      sip.Identity     `json:"identity"`
	Certificate   string           `json:"certificate,omitempty"`
	Addresses     []PartnerAddress `json:"addresses"`
	May           []string         `json:"may"`
	Subscriptions int              `json:"subscriptions"` // that this server holds there
	Failing       int              `json:"failing"`       // those of them that are in doubt
}

// PartnerAddress is one of a partner's.
type PartnerAddress struct {
	Address sip.Address `json:"address"`
	Up      *bool       `json:"up,omitempty"` // only a partner with several is probed
}
