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
}

func defaultDesired(configuration *xmlschema.Configuration) (d *desired, err error) {
	if configuration == nil {
		spec := reporting.Default()
		if configuration, err = spec.Configuration(); err != nil {
			return nil, err
		}
	}
	return newDesired(*configuration)
}

func newDesired(configuration xmlschema.Configuration) (*desired, error) {
	configuration.Service, configuration.Update = xmlschema.MCPTT, false
	body, err := xmlschema.Marshal(&configuration)
	if err != nil {
		return nil, fmt.Errorf("reporting: %w", err)
	}
	hash := fnv.New64a()
	_, _ = hash.Write(body) // it never fails
	return &desired{configuration: configuration, digest: journal.Digest(hash.Sum64())}, nil
}

// desiredFor merges the default with the orders in force on a user. The members of a group share the result.
func (s *Server) desiredFor(user sip.Identity) *desired {
	if s.ordersOn[user] == nil {
		return s.byDefault
	}
	orders := inForce(s.ordersOn[user])
	var key strings.Builder
	layers := []*xmlschema.Configuration{&s.byDefault.configuration}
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
	d, err := newDesired(merged.Configuration)
	if err != nil {
		s.noisyLog.Error().Err(err).Str("user", string(user)).Msg("triggers cannot be merged")
		return s.byDefault
	}
	d.orders, d.origins, s.merged[key.String()] = orders, merged.Origins, d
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
