package msserver

import (
	"cmp"
	"slices"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// state is what has been published, with its indexes.
type state struct {
	byTag   map[string]*publication
	byOwner map[ref][]*publication        // sorted by client; a slice is replaced and never changed
	users   map[ref]map[sip.Identity]bool // who has published an affiliation to each group, and who holds each alias
	groups  map[sip.Identity]groupState
}

// change puts a client's publication in the place of its earlier one, or removes it.
type change struct {
	*publication
	removed   bool
	publishID string // the p-id of the PUBLISH, which its NOTIFY repeats
}

func newState() *state {
	return &state{
		byTag: map[string]*publication{}, byOwner: map[ref][]*publication{},
		users: map[ref]map[sip.Identity]bool{}, groups: map[sip.Identity]groupState{},
	}
}

func (st *state) find(owner ref, client xmlschema.ClientID) *publication {
	for _, p := range st.byOwner[owner] {
		if p.Client == client {
			return p
		}
	}
	return nil
}

// apply returns the client's publication before and after the change. Either may be nil.
func (st *state) apply(c change) (before, after *publication) {
	owner := c.owner()
	all := slices.Clone(st.byOwner[owner])
	if before = st.find(owner, c.Client); before != nil {
		delete(st.byTag, before.Tag)
		all = slices.DeleteFunc(all, func(p *publication) bool { return p == before })
	}
	if !c.removed {
		after = c.publication
		st.byTag[after.Tag], all = after, append(all, after)
		slices.SortFunc(all, func(a, b *publication) int { return cmp.Compare(a.Client, b.Client) })
	}
	if st.byOwner[owner] = all; len(all) == 0 {
		delete(st.byOwner, owner)
	}
	active := activeIn(all)
	for _, e := range slices.Concat(before.entries(), after.entries()) {
		_, listed := slices.BinarySearch(active, e.ID)
		st.list(ref{c.Kind, e.ID}, c.User, listed)
	}
	return before, after
}

func (st *state) list(in ref, user sip.Identity, listed bool) {
	switch {
	case !listed:
		if delete(st.users[in], user); len(st.users[in]) == 0 {
			delete(st.users, in)
		}
	case st.users[in] == nil:
		st.users[in] = map[sip.Identity]bool{user: true}
	default:
		st.users[in][user] = true
	}
}

func (st *state) setGroup(g groupState) (before groupState) {
	before = st.groups[g.Group]
	if st.groups[g.Group] = g; g.isEmpty() {
		delete(st.groups, g.Group)
	}
	return before
}

// rank returns the user's rank among an alias's holders, or 0.
func (st *state) rank(user, alias sip.Identity) uint64 {
	for _, p := range st.byOwner[ref{ofAliases, user}] {
		if e, held := p.active(alias); held {
			return e.Rank
		}
	}
	return 0
}

// holders returns an alias's holders, the oldest first.
func (st *state) holders(alias sip.Identity) (users []sip.Identity) {
	ranks := map[sip.Identity]uint64{}
	for user := range st.users[ref{ofAliases, alias}] {
		users, ranks[user] = append(users, user), st.rank(user, alias)
	}
	slices.SortFunc(users, func(a, b sip.Identity) int { return cmp.Compare(ranks[a], ranks[b]) })
	return users
}
