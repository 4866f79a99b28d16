package presence

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// States gives the state of each group or alias, by its canonical name.
type States = map[xmlschema.URI]xmlschema.MemberState

// List is the groups, or the functional aliases, that one client of a user has at the server.
type List struct {
	*Client
	Aliases  bool
	User     xmlschema.URI
	Instance xmlschema.ClientID
	// AllClients has Status and Remove cover the user's other clients too.
	AllClients bool
	// Published, unless it is nil, keeps what Add and Remove have last asked for. That stands in for the list at a
	// server which accepts a fetch and never notifies. Default: such a server is an error.
	Published *[]xmlschema.URI
}

// settleAttempts bounds the fetches for a server that asks a group's owner only after its 200.
const settleAttempts = 5

// Holds reports whether a state is that of an affiliation or activation in force.
func Holds(state xmlschema.MemberState) bool {
	return state == xmlschema.Affiliated || state == xmlschema.Activated
}

// Arriving reports whether a state is that of an affiliation or activation that is accepted, and not yet confirmed.
func Arriving(state xmlschema.MemberState) bool {
	return state == xmlschema.Affiliating || state == xmlschema.Activating
}

// Status fetches the list (TS 24.379 9.2.1.3, 9A.2.1.3).
func (l List) Status(ctx context.Context) (States, error) {
	doc, err := l.fetch(ctx, l.topic())
	if err != nil {
		return nil, err
	}
	return l.statesIn(doc), nil
}

// Follow tells the list each time that the server does, until the context ends.
func (l List) Follow(ctx context.Context, tell func(States)) error {
	return l.subscribe(ctx, l.topic(), forEver, func(doc *xmlschema.Presence, err error) {
		if err == nil {
			tell(l.statesIn(doc))
		}
	})
}

// Add puts names on the list (9.2.1.2, 9A.2.1.2), and returns what then holds.
func (l List) Add(ctx context.Context, names []xmlschema.URI, takeOver bool) (States, error) {
	if len(names) == 0 {
		return l.Status(ctx)
	}
	own := l
	own.AllClients = false
	doc, err := own.fetchOrAssume(ctx)
	if err != nil {
		return nil, err
	}
	wanted := kept(own.statesIn(doc))
	for _, name := range names {
		wanted = append(wanted, requester.Canonical(name))
	}
	if err := l.replace(ctx, xmlschema.URI(l.Instance), wanted, takeOver); err != nil {
		return nil, err
	}
	return l.settled(ctx)
}

// Remove takes names off the list, and returns what then holds.
func (l List) Remove(ctx context.Context, names []xmlschema.URI) (States, error) {
	doc, err := l.fetchOrAssume(ctx)
	if err != nil {
		return nil, err
	}
	for _, tuple := range doc.Tuples {
		present := l.statesOf(tuple)
		before := len(present)
		for _, name := range names {
			delete(present, requester.Canonical(name))
		}
		// A tuple that is named after the user holds implicit affiliations, which no client has published.
		if len(present) == before || tuple.ID == l.User {
			continue
		}
		if err := l.replace(ctx, tuple.ID, kept(present), false); err != nil {
			return nil, err
		}
	}
	return l.settled(ctx)
}

// kept leaves out an alias that only could be taken over, or the take-over of another would seize it too.
func kept(present States) (names []xmlschema.URI) {
	for name, state := range present {
		if Holds(state) || Arriving(state) {
			names = append(names, name)
		}
	}
	return names
}

// replace publishes all that a client wants. With nothing, it ends the publication.
func (l List) replace(ctx context.Context, client xmlschema.URI, wanted []xmlschema.URI, takeOver bool) error {
	slices.Sort(wanted)
	wanted = slices.Compact(wanted)
	tuple, expires := l.tupleOf(client, wanted, ""), forEver
	tuple.TakeOver = takeOver
	if len(wanted) == 0 {
		expires = 0
	}
	err := l.publish(ctx, &xmlschema.Presence{AboutAliases: l.Aliases, Entity: l.User, Tuples: []xmlschema.Tuple{tuple}}, expires)
	if err == nil && l.Published != nil {
		*l.Published = wanted
	}
	return err
}

func (l List) tupleOf(client xmlschema.URI, names []xmlschema.URI, state xmlschema.MemberState) xmlschema.Tuple {
	tuple := xmlschema.Tuple{ID: client}
	for _, name := range names {
		if l.Aliases {
			tuple.Aliases = append(tuple.Aliases, xmlschema.AliasActivation{Alias: name, State: state})
		} else {
			tuple.Affiliations = append(tuple.Affiliations, xmlschema.Affiliation{Group: name, State: state})
		}
	}
	return tuple
}

// fetchOrAssume fetches the list. If the server does not notify, what was published counts as arriving.
func (l List) fetchOrAssume(ctx context.Context) (*xmlschema.Presence, error) {
	doc, err := l.fetch(ctx, l.topic())
	if l.isSilent(err) {
		return l.assumed(), nil
	}
	return doc, err
}

func (l List) isSilent(err error) bool { return l.Published != nil && errors.Is(err, sip.ErrNoNotify) }

func (l List) assumed() *xmlschema.Presence {
	l.Log.Warn().Msg("the MC service server accepts a fetch of groups or aliases and does not notify: only those of this run are known")
	state := xmlschema.Affiliating
	if l.Aliases {
		state = xmlschema.Activating
	}
	return &xmlschema.Presence{Tuples: []xmlschema.Tuple{l.tupleOf(xmlschema.URI(l.Instance), *l.Published, state)}}
}

func (l List) settled(ctx context.Context) (States, error) {
	var backoff sip.Backoff
	for attempt := 1; ; attempt++ {
		states, err := l.Status(ctx)
		if l.isSilent(err) {
			return l.statesIn(l.assumed()), nil
		}
		if !slices.ContainsFunc(slices.Collect(maps.Values(states)), Arriving) || attempt == settleAttempts || !backoff.Wait(ctx, nil) {
			return states, err
		}
	}
}

func (l List) topic() topic {
	t := topic{info: xmlschema.Info{RequestURI: l.User}}
	if l.Aliases {
		t.info.RequestType = "functional-alias-status-determination"
	} else if !l.AllClients {
		t.filter.Tuple = xmlschema.URI(l.Instance)
	}
	return t
}

func (l List) statesIn(doc *xmlschema.Presence) States {
	all := States{}
	for _, tuple := range doc.Tuples {
		for name, state := range l.statesOf(tuple) {
			if !Holds(all[name]) {
				all[name] = state
			}
		}
	}
	return all
}

// statesOf is empty for a client that the list does not cover.
func (l List) statesOf(tuple xmlschema.Tuple) States {
	states := States{}
	switch {
	case !l.AllClients && tuple.ID != xmlschema.URI(l.Instance):
	case l.Aliases:
		for _, a := range tuple.Aliases {
			states[requester.Canonical(a.Alias)] = cmp.Or(a.State, xmlschema.Activated)
		}
	default:
		for _, a := range tuple.Affiliations {
			states[requester.Canonical(a.Group)] = cmp.Or(a.State, xmlschema.Affiliated)
		}
	}
	return states
}
