package lms

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// desired is the configuration that a user's devices should have. It is always sent whole, and never changed.
type desired struct {
	configuration xmlschema.Configuration
	digest        journal.Digest

	orders  []*order // those in force; layer 0 of origins is the default, and these follow
	origins map[xmlschema.TriggerID][]reporting.Origin

	surplus, emergencySurplus []reporting.Surplus // the triggers that the server evaluates
	lacking                   int                 // triggers that the release does not have

	source       *xmlschema.Configuration // before it was fitted to a release
	forRelease17 *desired                 // of the default alone
}

func defaultDesired(configuration *xmlschema.Configuration) (d *desired, err error) {
	if configuration == nil {
		spec := reporting.Default()
		if configuration, err = spec.Configuration(); err != nil {
			return nil, err
		}
	}
	if d, err = newDesired(configuration, nil, xmlschema.Release18); err != nil {
		return nil, err
	}
	d.forRelease17, err = newDesired(configuration, nil, xmlschema.Release17)
	return d, err
}

func newDesired(source *xmlschema.Configuration, origins map[xmlschema.TriggerID][]reporting.Origin, release xmlschema.Release) (*desired, error) {
	fitted := reporting.Fit(source, origins, release)
	d, err := desiredAsIs(fitted.Configuration, release)
	if err != nil {
		return nil, err
	}
	d.source, d.origins = new(reporting.Clone(source)), fitted.Origins
	d.surplus, d.emergencySurplus, d.lacking = fitted.Surplus, fitted.EmergencySurplus, fitted.Lacking
	return d, nil
}

// desiredAsIs does not fit the configuration, and so suits a partner, which does that for its own clients.
func desiredAsIs(configuration xmlschema.Configuration, release xmlschema.Release) (*desired, error) {
	configuration.Service, configuration.Update = xmlschema.MCPTT, false
	body, err := release.Marshal(&configuration)
	if err != nil {
		return nil, fmt.Errorf("reporting: %w", err)
	}
	hash := fnv.New64a()
	_, _ = hash.Write(body) // it never fails
	return &desired{configuration: configuration, digest: journal.Digest(hash.Sum64())}, nil
}

// orderOf returns the first order that has asked for a trigger, or nil.
func (d *desired) orderOf(id xmlschema.TriggerID) *order {
	for _, origin := range d.origins[id] {
		if origin.Layer > 0 {
			return d.orders[origin.Layer-1]
		}
	}
	return nil
}

func (d *desired) hasSurplus() bool { return len(d.surplus)+len(d.emergencySurplus) > 0 }

// defaultFor returns the default as the release of a user's clients has it.
func (s *Server) defaultFor(user sip.Identity) *desired {
	if s.directory.releaseOfUser(user) == xmlschema.Release17 {
		return s.byDefault.forRelease17
	}
	return s.byDefault
}

// desiredFor merges the default with the orders in force on a user. The members of a group share the result.
func (s *Server) desiredFor(user sip.Identity) *desired {
	if s.ordersOn[user] == nil {
		return s.defaultFor(user)
	}
	orders, release := inForce(s.ordersOn[user]), s.directory.releaseOfUser(user)
	var key strings.Builder
	key.WriteString(release.String() + "\n")
	layers := []*xmlschema.Configuration{s.byDefault.source}
	for _, o := range orders {
		key.WriteString(strconv.FormatUint(uint64(o.Seq), 10) + " " + string(o.key) + "\n")
		layers = append(layers, o.configuration)
	}
	if d := s.merged[key.String()]; d != nil {
		return d
	}
	merged := reporting.Merge(layers...)
	if merged.LeftOut > 0 {
		s.counters[countUnmerged] += uint64(merged.LeftOut)
		s.noisyLog.Warn().Str("user", string(user)).Msg("a user has more triggers than fit one configuration")
	}
	d, err := newDesired(&merged.Configuration, merged.Origins, release)
	if err != nil {
		s.noisyLog.Error().Err(err).Str("user", string(user)).Msg("triggers cannot be merged")
		return s.defaultFor(user)
	}
	d.orders, s.merged[key.String()] = orders, d
	return d
}

func inOrder(orders set[*order]) []*order {
	return slices.SortedFunc(maps.Keys(orders), func(a, b *order) int {
		return cmp.Or(cmp.Compare(a.Seq, b.Seq), cmp.Compare(a.key, b.key))
	})
}

// inForce returns the orders that count, oldest first. The newest override suspends those of users, and leaves those of
// MC service servers (TS 23.280 10.9.3.12).
func inForce(all set[*order]) []*order {
	orders := inOrder(all)
	var override *order
	for _, o := range orders {
		if o.Override {
			override = o
		}
	}
	if override == nil {
		return orders
	}
	return slices.DeleteFunc(orders, func(o *order) bool { return o != override && (o.Override || o.owner.isUser()) })
}

// areaOf returns the area of a trigger that the requester has set on a user, even one that an override suspends, or
// else of any in the user's configuration, or nil.
func (s *Server) areaOf(user, requester sip.Identity, id xmlschema.TriggerID) *xmlschema.Area {
	var layers []*xmlschema.Configuration
	for _, o := range slices.Backward(inOrder(s.ordersOn[user])) {
		if o.Owner == requester {
			layers = append(layers, o.configuration)
		}
	}
	for _, c := range append(layers, &s.desiredFor(user).configuration) {
		for _, t := range slices.Concat(c.Triggers, c.EmergencyTriggers) {
			if t.ID == id && t.Area != nil {
				return t.Area
			}
		}
	}
	return nil
}
