// Package devconf derives the configuration that each device should have from the default, the standing triggers and a
// temporary configuration, and sends it.
package devconf

import (
	"fmt"
	"hash/fnv"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Service keeps devices configured.
type Service struct {
	rt        *core.Runtime
	rules     *directory.InForce
	users     *fixes.Table
	registry  *registrar.Registry
	exchange  *exchange.Service
	triggers  Triggers
	byDefault *Desired

	merged      map[string]*Desired // by the layers that it was merged from
	pushes      pushes
	temporaries map[fixes.DeviceKey]*temporary
	unsaved     core.Set[fixes.DeviceKey] // of temporaries
	watches     map[sip.Identity]*surplusWatches
}

// New returns a Service with nothing under way.
func New(
	rt *core.Runtime, rules *directory.InForce, users *fixes.Table, registry *registrar.Registry,
	exchange *exchange.Service, triggers Triggers, byDefault *Desired,
) *Service {
	return &Service{
		rt: rt, rules: rules, users: users, registry: registry, exchange: exchange, triggers: triggers, byDefault: byDefault,
		merged: map[string]*Desired{}, pushes: pushes{byDevice: map[fixes.DeviceKey]*push{}},
		temporaries: map[fixes.DeviceKey]*temporary{}, unsaved: core.Set[fixes.DeviceKey]{}, watches: map[sip.Identity]*surplusWatches{},
	}
}

// Desired is the configuration that a user's devices should have. It is always sent whole, and never changed.
type Desired struct {
	Configuration xmlschema.Configuration
	Digest        journal.Digest

	Layers  []*Layer // those in force; layer 0 of Origins is the default, and these follow
	Origins map[xmlschema.TriggerID][]reporting.Origin

	surplus, emergencySurplus []reporting.Surplus // the triggers that the server evaluates
	lacking                   int                 // triggers that the release does not have

	source       *xmlschema.Configuration // before it was fitted to a release
	forRelease17 *Desired                 // of the default alone
}

// Default returns what a user with no standing trigger should have. Nil stands for the built-in configuration.
func Default(configuration *xmlschema.Configuration) (d *Desired, err error) {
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

func newDesired(source *xmlschema.Configuration, origins map[xmlschema.TriggerID][]reporting.Origin, release xmlschema.Release) (*Desired, error) {
	fitted := reporting.Fit(source, origins, release)
	d, err := AsIs(fitted.Configuration, release)
	if err != nil {
		return nil, err
	}
	d.source, d.Origins = new(reporting.Clone(source)), fitted.Origins
	d.surplus, d.emergencySurplus, d.lacking = fitted.Surplus, fitted.EmergencySurplus, fitted.Lacking
	return d, nil
}

// AsIs does not fit the configuration, and so suits a partner, which does that for its own clients.
func AsIs(configuration xmlschema.Configuration, release xmlschema.Release) (*Desired, error) {
	configuration.Service, configuration.Update = xmlschema.MCPTT, false
	body, err := release.Marshal(&configuration)
	if err != nil {
		return nil, fmt.Errorf("reporting: %w", err)
	}
	hash := fnv.New64a()
	_, _ = hash.Write(body) // it never fails
	return &Desired{Configuration: configuration, Digest: journal.Digest(hash.Sum64())}, nil
}

// layerOf returns the first layer that has asked for a trigger, or nil.
func (d *Desired) layerOf(id xmlschema.TriggerID) *Layer {
	for _, origin := range d.Origins[id] {
		if origin.Layer > 0 {
			return d.Layers[origin.Layer-1]
		}
	}
	return nil
}

func (d *Desired) hasSurplus() bool { return len(d.surplus)+len(d.emergencySurplus) > 0 }

// defaultFor returns the default as the release of a user's clients has it.
func (s *Service) defaultFor(user sip.Identity) *Desired {
	if s.rules.Load().ReleaseOfUser(user) == xmlschema.Release17 {
		return s.byDefault.forRelease17
	}
	return s.byDefault
}

// DesiredFor merges the default with the standing triggers in force on a user. The members of a group share the result.
func (s *Service) DesiredFor(user sip.Identity) *Desired {
	if !s.triggers.Has(user) {
		return s.defaultFor(user)
	}
	triggers, release := inForce(s.triggers.Layers(user)), s.rules.Load().ReleaseOfUser(user)
	var key strings.Builder
	key.WriteString(release.String() + "\n")
	layers := []*xmlschema.Configuration{s.byDefault.source}
	for _, l := range triggers {
		key.WriteString(strconv.FormatUint(uint64(l.Seq), 10) + " " + string(l.Key) + "\n")
		layers = append(layers, l.Configuration)
	}
	if d := s.merged[key.String()]; d != nil {
		return d
	}
	merged := reporting.Merge(layers...)
	if merged.LeftOut > 0 {
		s.rt.Add(core.CountUnmerged, merged.LeftOut)
		s.rt.NoisyLog.Warn().Str("user", string(user)).Msg("a user has more triggers than fit one configuration")
	}
	d, err := newDesired(&merged.Configuration, merged.Origins, release)
	if err != nil {
		s.rt.NoisyLog.Error().Err(err).Str("user", string(user)).Msg("triggers cannot be merged")
		return s.defaultFor(user)
	}
	d.Layers, s.merged[key.String()] = triggers, d
	return d
}

// SetDefault puts the default of a reloaded file in force. ConfigureAll then sends it.
func (s *Service) SetDefault(d *Desired) {
	s.byDefault = d
	clear(s.merged)
}
