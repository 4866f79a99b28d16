package trigger

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/devconf"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/sip"
)

// Index files the standing triggers under the users whom they apply to. The Table fills it.
type Index core.Index[*standing]

// Has reports whether any trigger applies to a user.
func (x Index) Has(user sip.Identity) bool { return x[user] != nil }

// Users yields those to whom any trigger applies.
func (x Index) Users() iter.Seq[sip.Identity] { return maps.Keys(x) }

// Layers returns the triggers on a user, oldest first.
func (x Index) Layers(user sip.Identity) []*devconf.Layer {
	layers := make([]*devconf.Layer, 0, len(x[user]))
	for st := range x[user] {
		layers = append(layers, &st.Layer)
	}
	slices.SortFunc(layers, byAge)
	return layers
}

func inOrder(triggers core.Set[*standing]) []*standing {
	return slices.SortedFunc(maps.Keys(triggers), func(a, b *standing) int { return byAge(&a.Layer, &b.Layer) })
}

func byAge(a, b *devconf.Layer) int {
	return cmp.Or(cmp.Compare(a.Seq, b.Seq), cmp.Compare(a.Key, b.Key))
}

// Contacts finds the ways to a requester.
type Contacts interface {
	ContactsOf(p *directory.Party) (contacts []registrar.Contact)
	IsAt(p *directory.Party, identity sip.Identity) bool
}

// Configurations merges the triggers into what devices are sent.
type Configurations interface {
	Configure(p *directory.Party)
	DesiredFor(user sip.Identity) *devconf.Desired
	ForgetWatches(user sip.Identity, layer journal.TriggerKey)
}
