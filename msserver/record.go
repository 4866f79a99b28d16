package msserver

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// kind says what a publication lists.
type kind string

const (
	ofGroups  kind = "groups"
	ofAliases kind = "aliases"
)

// ref is a group or an alias, or a user's publications of one kind.
type ref struct {
	kind kind
	id   sip.Identity
}

// publication is what one client of a user has of one kind. It is replaced and never changed, so that a copy of the
// pointer may be read without a lock.
type publication struct {
	Kind    kind               `json:"kind"`
	User    sip.Identity       `json:"user"`
	Client  xmlschema.ClientID `json:"client"`
	Tag     string             `json:"tag"`
	Expires time.Time          `json:"expires"`
	Entries []entry            `json:"entries,omitempty"` // sorted by ID
}

// entry is one group or alias in a publication.
type entry struct {
	ID      sip.Identity `json:"id"`
	Rank    uint64       `json:"rank,omitzero"`    // of an alias's holder; the oldest has the lowest
	Waiting bool         `json:"waiting,omitzero"` // the alias is not held, but could be taken over
}

func (p *publication) owner() ref { return ref{p.Kind, p.User} }

// entries takes an absent publication for an empty one.
func (p *publication) entries() []entry {
	if p == nil {
		return nil
	}
	return p.Entries
}

// active returns the entry that affiliates to a group or holds an alias.
func (p *publication) active(id sip.Identity) (entry, bool) {
	for _, e := range p.entries() {
		if e.ID == id {
			return e, !e.Waiting
		}
	}
	return entry{}, false
}

// until returns when the affiliation or activation ends, or zero if there is none.
func (p *publication) until(id sip.Identity) time.Time {
	if _, ok := p.active(id); !ok {
		return time.Time{}
	}
	return p.Expires
}

// without keeps the entity tag, so that the client can still refresh or remove the rest.
func (p *publication) without(gone func(entry) bool) *publication {
	rest := *p
	rest.Entries = slices.DeleteFunc(slices.Clone(p.Entries), gone)
	return &rest
}

// activeIn returns the groups or aliases that a user has on any client, sorted.
func activeIn(publications []*publication) (ids []sip.Identity) {
	for _, p := range publications {
		for _, e := range p.Entries {
			if !e.Waiting {
				ids = append(ids, e.ID)
			}
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// groupState is a group's dynamic data besides its affiliations.
type groupState struct {
	Group          sip.Identity `json:"group"`
	EmergencyBy    sip.Identity `json:"emergencyBy,omitempty"`
	InPerilBy      sip.Identity `json:"inPerilBy,omitempty"`
	CallOngoing    bool         `json:"callOngoing,omitzero"`
	BroadcastAlias sip.Identity `json:"broadcastAlias,omitempty"`
	RegroupAlias   sip.Identity `json:"regroupAlias,omitempty"`
}

func (g groupState) isEmpty() bool { return g == groupState{Group: g.Group} }

// view is one of the four documents that can be subscribed to.
type view string

const (
	groupData        view = "group"
	aliasHolders     view = "alias"
	userAffiliations view = "user-groups"
	userAliases      view = "user-aliases"
)

// topic is one document.
type topic struct {
	View    view         `json:"view"`
	Subject sip.Identity `json:"subject"`
}

// terms are what a subscriber asked for.
type terms struct {
	topic
	Service xmlschema.Service   `json:"service"`
	Data    xmlschema.GroupData `json:"data,omitzero"`   // none means all
	Tuple   string              `json:"tuple,omitempty"` // a user, or in a user's document a client
}

func (t terms) wants(data xmlschema.GroupData) bool { return t.Data == 0 || t.Data&data != 0 }

func (t terms) selects(tuple string) bool { return t.Tuple == "" || t.Tuple == tuple }

// subscription is what it takes to go on notifying after a restart.
type subscription struct {
	Dialog   sip.Dialog `json:"dialog"`
	Terms    terms      `json:"terms"`
	Reserved uint32     `json:"reserved,omitzero"` // no NOTIFY has had a higher CSeq
}
