package journal

import (
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Device is what is known of where one device is.
type Device struct {
	ID       DeviceID
	Position *Fix // the latest measured fix with coordinates
	Later    *Fix // a still later one without: a cell, or an emergency with no location
	Heard    time.Time
	Service  xmlschema.Service
	Source   sip.Destination // of its last report, unless it was registered
}

// Binding is a registered device.
type Binding struct {
	sip.Binding
	Device  DeviceID          `json:"device"`
	Service xmlschema.Service `json:"service"`
}

// Logon binds an MC service ID and a client to a SIP identity (TS 24.379 clause 7).
type Logon struct {
	User    sip.Identity      `json:"user"`
	Service xmlschema.Service `json:"service"`
	Client  DeviceID          `json:"client,omitempty"`
	Expires time.Time         `json:"expires"`

	Token    Digest `json:"token,omitempty"`    // without one, User is the SIP identity itself
	Subject  string `json:"subject,omitempty"`  // the person whom the token is for
	Borrowed bool   `json:"borrowed,omitempty"` // the token is that of another log-on

	Tag         string          `json:"tag,omitempty"`     // the entity tag, if it came by PUBLISH
	Contact     string          `json:"contact,omitempty"` // the instance ID or URI, if it came by REGISTER
	CallID      string          `json:"callId"`
	Origin      string          `json:"origin,omitempty"`
	Destination sip.Destination `json:"destination"`
	Core        bool            `json:"core,omitempty"` // the destination is a hop that knows the way to the identity

	Associated Identities `json:"associated,omitempty"` // those that the core has registered beside the SIP identity
}

// Identities is a list that can be compared: its items with a space between two.
type Identities string

// JoinIdentities makes the list.
func JoinIdentities(list []sip.Identity) Identities {
	items := make([]string, len(list))
	for i, id := range list {
		items[i] = string(id)
	}
	return Identities(strings.Join(items, " "))
}

// List returns the items.
func (all Identities) List() (list []sip.Identity) {
	for item := range strings.FieldsSeq(string(all)) {
		list = append(list, sip.Identity(item))
	}
	return list
}

// Proven reports whether a token was shown.
func (l Logon) Proven() bool { return l.Token != 0 }

// Registered reports whether it came by REGISTER.
func (l Logon) Registered() bool { return l.Tag == "" }

// Contacts is how a user's devices are reached, what each has been told, and what each has sent of its history.
type Contacts struct {
	Bindings   []Binding             `json:"bindings,omitempty"`
	Configured map[DeviceID]Digest   `json:"configured,omitempty"`
	Coverage   map[DeviceID]Coverage `json:"coverage,omitempty"`
}

// Coverage is what the server knows of one device's stored history. A change replaces its slices.
type Coverage struct {
	Pieces  []Piece   `json:"pieces,omitempty"`
	Offered *Summary  `json:"offered,omitempty"`
	Changed time.Time `json:"changed"`
}

// Empty reports whether there is nothing to keep.
func (c Contacts) Empty() bool { return len(c.Bindings)+len(c.Configured)+len(c.Coverage) == 0 }

// Subscription is a running subscription.
type Subscription struct {
	Dialog   sip.Dialog `json:"dialog"`
	Terms    Terms      `json:"terms"`
	Reserved uint32     `json:"reserved"`
	Shard    Shard      `json:"seat,omitempty"`
}

// Members is who is affiliated to a group, or holds an alias.
type Members struct {
	Kind      Kind           `json:"kind"`
	Epoch     Epoch          `json:"epoch"`
	Confirmed time.Time      `json:"confirmed,omitzero"`
	Members   []sip.Identity `json:"members,omitempty"`
	// A cluster also keeps what the owner of the common shard has found, and which nodes need the membership.
	Result xmlschema.Result `json:"result,omitempty"`
	Wanted []Shard          `json:"wanted,omitempty"`
}

// TriggerKey names the standing trigger of one requester on one target, or the override of one target.
type TriggerKey string

// Trigger is a standing trigger that stands on one target.
type Trigger struct {
	TriggerRequest
	Target Target `json:"target"`
	Seq    Seq    `json:"seq"` // of the record that last set it
}

// Owed is a fix that a subscriber has yet to get, or else a departure that it has yet to hear of.
type Owed struct {
	Seq  Seq        `json:"seq,omitempty"`
	Late bool       `json:"late,omitempty"`
	Left *Departure `json:"left,omitempty"`
}

// Departure is a user leaving a group or alias, both as the subscriber knows them.
type Departure struct {
	User   xmlschema.URI `json:"user"`
	Target xmlschema.URI `json:"target"`
}

// Checkpoint is the applied state as of one record: all of it when loaded, and what has changed when saved. An empty
// value deletes its entry.
type Checkpoint struct {
	Applied         Seq
	Devices         map[sip.Identity]Packed
	Contacts        map[sip.Identity]Contacts
	Subscriptions   map[sip.DialogID]*Subscription
	Backlogs        map[sip.DialogID][]Owed
	Members         map[sip.Identity]*Members
	Triggers        map[TriggerKey]*Trigger
	PartnerTriggers map[string]*PartnerTriggered // each with one partner trigger
	Temporaries     map[string]*Temporary
	Logons          map[sip.Identity][]Logon
	Shards          map[Shard]*Holding
}

// NewCheckpoint makes a checkpoint with no entries.
func NewCheckpoint(applied Seq) *Checkpoint {
	return &Checkpoint{
		Applied:         applied,
		Devices:         map[sip.Identity]Packed{},
		Contacts:        map[sip.Identity]Contacts{},
		Subscriptions:   map[sip.DialogID]*Subscription{},
		Backlogs:        map[sip.DialogID][]Owed{},
		Members:         map[sip.Identity]*Members{},
		Triggers:        map[TriggerKey]*Trigger{},
		PartnerTriggers: map[string]*PartnerTriggered{},
		Temporaries:     map[string]*Temporary{},
		Logons:          map[sip.Identity][]Logon{},
		Shards:          map[Shard]*Holding{},
	}
}
