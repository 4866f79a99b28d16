// Package journal makes the server's state last. Every change is a [Record], committed to a log and only then applied.
// Checkpoints of the applied state keep the replay after a restart short, and the log itself is the history.
package journal

import (
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Seq is a record's place in the log, counted from 1.
type Seq uint64

// Record is one lasting change. A fix stands alone; an audit entry may accompany any other change.
type Record struct {
	Seq  Seq       `json:"-"`
	Time time.Time `json:"time"`

	Fix              *Fix              `json:"-"`
	Registration     *Registration     `json:"registration,omitempty"`
	Configured       *Configured       `json:"configured,omitempty"`
	Subscribed       *Subscribed       `json:"subscribed,omitempty"`
	Reserved         *Reserved         `json:"reserved,omitempty"`
	Cancelled        *Cancelled        `json:"cancelled,omitempty"`
	Ended            sip.DialogID      `json:"ended,omitempty"`
	Membership       *Membership       `json:"membership,omitempty"`
	Dissolved        sip.Identity      `json:"dissolved,omitempty"` // a group or alias that its server refuses
	Triggered        *Triggered        `json:"triggered,omitempty"`
	Fetched          *Fetched          `json:"fetched,omitempty"`
	Offered          *Offered          `json:"offered,omitempty"`
	PartnerTriggered *PartnerTriggered `json:"exported,omitempty"`
	Temporary        *Temporary        `json:"temporary,omitempty"`
	Logons           *Logons           `json:"logons,omitempty"`
	Erased           []sip.Identity    `json:"erased,omitempty"` // the IDs of one user
	Audit            *Audit            `json:"audit,omitempty"`

	Claimed   *Claimed   `json:"claimed,omitempty"`
	Delivered *Delivered `json:"delivered,omitempty"`
	Wanted    *Wanted    `json:"wanted,omitempty"`
	// Under voids the record if that ownership has ended by the time of its commit.
	Under *Ownership `json:"under,omitempty"`
	// Foreign says that no request on this node waits for the record.
	Foreign bool `json:"-"`
}

// DeviceID tells the devices of one user apart.
type DeviceID string

// Fix is a report as it was accepted. It is never changed once it is committed.
type Fix struct {
	Seq       Seq
	User      sip.Identity
	Device    DeviceID
	Binding   DeviceID        // the registration that it came from, if any
	Source    sip.Destination // the way back, if it came from none
	Received  time.Time
	Claimed   time.Time // the report's own time, if that lay in the future and was replaced
	Recovered bool      // it came as history, and was never live
	Request   uint64    // in a cluster, the same for each try of the request that brought it
	Report    xmlschema.Report
}

// Misdated reports whether the fix claimed a time in the future, so that its true age is unknown.
func (f *Fix) Misdated() bool { return !f.Claimed.IsZero() }

// Registration is an accepted REGISTER.
type Registration struct {
	User      sip.Identity      `json:"user"`
	Service   xmlschema.Service `json:"service"`
	Bindings  []sip.Binding     `json:"bindings,omitempty"`
	RemoveAll bool              `json:"removeAll,omitempty"`
	Revoked   bool              `json:"revoked,omitempty"` // the user's password or SIP identity has changed, so no other way back counts either
}

// Logons is all who are now logged on at a SIP identity.
type Logons struct {
	Identity sip.Identity `json:"identity"`
	List     []Logon      `json:"list,omitempty"`
	// Seen is, in a cluster, the last record applied when the list that this one replaces was read.
	Seen Seq `json:"seen,omitempty"`
	// Overtaken is set in place of a commit, if another node has changed the list since.
	Overtaken bool `json:"-"`
}

// Digest stands for the content of a reporting configuration.
type Digest uint64

// Configured says that a device has answered a configuration.
type Configured struct {
	User    sip.Identity `json:"user"`
	Device  DeviceID     `json:"device"`
	Digest  Digest       `json:"digest"`
	Refused bool         `json:"refused,omitempty"`
}

// Target is something that a requester named.
type Target struct {
	ID        sip.Identity    `json:"id"`
	Spelled   xmlschema.URI   `json:"spelled,omitempty"` // as the requester wrote it, if that differs
	Label     xmlschema.Label `json:"label,omitempty"`
	Kind      Kind            `json:"kind,omitempty"`
	AtPartner bool            `json:"abroad,omitempty"` // it lives in a partner system, which expands it if it is a group or alias
}

// HasMembers reports whether the target is a group or alias of this system.
func (t Target) HasMembers() bool { return t.Kind != KindUser && !t.AtPartner }

// Kind says what a target is.
type Kind string

// The kinds of target.
const (
	KindUser  Kind = ""
	KindGroup Kind = "group"
	KindAlias Kind = "alias"
)

// Name returns the target as the requester wrote it.
func (t Target) Name() xmlschema.URI {
	if t.Spelled != "" {
		return t.Spelled
	}
	return xmlschema.URI(t.ID)
}

// Terms is what a subscription asks for and may have.
type Terms struct {
	Service  xmlschema.Service `json:"service"`
	Interval time.Duration     `json:"interval"`
	Targets  []Target          `json:"targets"`
	// Requester is a partner's user on whose behalf that partner subscribes.
	Requester sip.Identity  `json:"requester,omitempty"`
	Alias     xmlschema.URI `json:"alias,omitempty"` // the subscriber's own
	// LoggedOnAt is the SIP identity at which the subscriber has shown a token, if that is how it is known.
	LoggedOnAt sip.Identity `json:"loggedOnAt,omitempty"`
	// MadeAt is the SIP identity of a subscriber who is known without a token, if that is not the dialog's owner.
	MadeAt sip.Identity `json:"madeAt,omitempty"`
}

// Subscribed is an accepted SUBSCRIBE that starts or refreshes a subscription.
type Subscribed struct {
	Dialog  sip.Dialog      `json:"dialog"`
	New     bool            `json:"new,omitempty"`
	Shard   Shard           `json:"seat,omitempty"`  // of a new one
	Terms   *Terms          `json:"terms,omitempty"` // nil keeps them
	Refused []xmlschema.URI `json:"refused,omitempty"`
}

// Reserved raises the highest CSeq that a subscription's NOTIFYs may have used.
type Reserved struct {
	Dialog sip.DialogID `json:"dialog"`
	CSeq   uint32       `json:"cseq"`
}

// Cancelled takes targets out of every subscription of one owner, and removes that owner's triggers on them.
type Cancelled struct {
	Owner   sip.Identity `json:"owner"`
	Targets []Target     `json:"targets"`
	ByOwner bool         `json:"byOwner,omitempty"`
	Revoked bool         `json:"revoked,omitempty"` // the right to subscribe was lost, which says nothing of triggers
}

// Epoch names one upstream subscription to a group or alias. The members that another one gave do not count in it.
type Epoch uint64

// Membership is a change in who is affiliated to a group, or holds an alias.
type Membership struct {
	Of        Target         `json:"of"`
	Epoch     Epoch          `json:"epoch"`
	Confirmed bool           `json:"confirmed,omitempty"` // the MC service server has just said so
	Joined    []sip.Identity `json:"joined,omitempty"`
	Left      []sip.Identity `json:"left,omitempty"`
}

// TriggerRequest is what a requester has asked of the reporting of others.
type TriggerRequest struct {
	Owner     sip.Identity      `json:"owner"`
	Alias     xmlschema.URI     `json:"alias,omitempty"` // the owner's own
	Service   xmlschema.Service `json:"service"`
	Override  bool              `json:"override,omitempty"`
	Reporting string            `json:"reporting,omitempty"` // a Configuration as XML
	Shard     Shard             `json:"seat,omitempty"`      // which passes on the reports
}

// Triggered sets a standing trigger on some targets or, if it has no configuration, removes it.
type Triggered struct {
	TriggerRequest
	Update  bool     `json:"update,omitempty"`
	Targets []Target `json:"targets"`
}

// Span is a range of times of measurement, both ends included.
type Span struct {
	From time.Time `json:"from,omitzero"`
	To   time.Time `json:"to"`
}

// Piece is a part of a device's stored history, all of which the server holds.
type Piece struct {
	Span
	Events []xmlschema.TriggerID `json:"events,omitempty"` // none means all
	// AsOf is set on a piece that reaches into the present. The device may add to it, so it holds only for a while.
	AsOf time.Time `json:"asOf,omitzero"`
	// Devices is how many have sent it, where a proxy hides several behind one name. None means one.
	Devices int `json:"devices,omitempty"`
}

// Fetched says that a device has sent some pieces of its history.
type Fetched struct {
	User   sip.Identity `json:"user"`
	Device DeviceID     `json:"device"`
	Pieces []Piece      `json:"pieces"`
	// Retract voids the pieces recorded before, which rested on an order that the device has not kept.
	Retract bool `json:"retract,omitempty"`
}

// Summary is what a device says that it has stored.
type Summary struct {
	Label  xmlschema.Label       `json:"label,omitempty"`
	Count  int                   `json:"count"`
	Oldest time.Time             `json:"oldest,omitzero"`
	Newest time.Time             `json:"newest,omitzero"`
	Events []xmlschema.TriggerID `json:"events,omitempty"`
}

// Offered is a history status that a device has sent unasked.
type Offered struct {
	User   sip.Identity `json:"user"`
	Device DeviceID     `json:"device"`
	Summary
}

// PartnerTrigger names the triggers that stand, or are to stand, on one target in a partner system.
type PartnerTrigger struct {
	Requester sip.Identity `json:"requester,omitempty"` // none for the MC service servers, whom a partner cannot tell apart
	Override  bool         `json:"override,omitempty"`
	Target    Target       `json:"target"`
}

// PartnerTriggered says what a partner has been told of some partner triggers.
type PartnerTriggered struct {
	PartnerTriggers []PartnerTrigger `json:"exports"`
	Digest          Digest           `json:"digest"` // 0 if they have been taken back
	// Results is the partner's answer for each, in the record that follows it.
	Results []xmlschema.Result `json:"results,omitempty"`
}

// Temporary is a temporary configuration that the server applies for a device that cannot.
type Temporary struct {
	User      sip.Identity `json:"user"`
	Device    DeviceID     `json:"device"`
	Reporting string       `json:"reporting,omitempty"` // a Configuration as XML; none restores the original
	Expires   time.Time    `json:"expires,omitzero"`
}

// Audit says who asked for whose location, and what was decided.
type Audit struct {
	Requester sip.Identity    `json:"requester"`
	Action    Action          `json:"action"`
	Owner     sip.Identity    `json:"owner,omitempty"` // of the subscription that another cancels
	Via       xmlschema.URI   `json:"via,omitempty"`   // the group or alias whose members are listed
	Allowed   []xmlschema.URI `json:"allowed,omitempty"`
	Refused   []xmlschema.URI `json:"refused,omitempty"`
	Client    string          `json:"client,omitempty"` // the address that read over HTTP
}

// Action is what an audit entry is about: an action of the policy, or one that needs no right. Unlike the policy's own
// type it reads any name, since a record that cannot be read keeps the server from starting.
type Action string
