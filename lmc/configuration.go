package lmc

import (
	"context"
	"time"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lmc/internal/store"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func (r *reporter) awaitConfiguration(ctx context.Context) {
	select {
	case <-r.configured:
	case <-ctx.Done():
	case <-time.After(configurationWait):
		r.client.config.Log.Warn().Msg("the server has sent no configuration: until it does, only its requests are answered")
	}
}

// configure takes a location reporting configuration (TS 23.280 10.9.2.1).
func (r *reporter) configure(in *sip.Incoming, configuration *xmlschema.Configuration, warnings sip.Header) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if asserted := in.Asserted(); len(asserted) > 0 {
		r.reportTo = asserted[0]
	}
	in.Accept(warnings...)
	r.apply(configuration)
	r.saveConfiguration()
	r.prompt()
	return nil
}

func (r *reporter) saveConfiguration() (stored <-chan struct{}) {
	saved := &store.Configuration{From: r.reportTo, InForce: r.original, Temporary: r.temporary}
	return r.client.store.Write(store.Change{Configuration: saved})
}

// apply changes the original, also while a temporary configuration stands.
func (r *reporter) apply(configuration *xmlschema.Configuration) {
	r.original = reporting.Apply(r.original, configuration)
	r.enforce()
}

func (r *reporter) enforce() {
	now, wanted := r.clock.now(), &r.original
	if r.temporary != nil {
		wanted = reporting.Overlay(wanted, &r.temporary.Configuration)
	}
	r.live.Configure(now, wanted)
	var inForce xmlschema.Configuration
	if c := r.live.Configuration(); c != nil {
		inForce = *c
	}
	r.handling = xmlschema.NotReporting{Store: xmlschema.StoreAlways}
	if inForce.NotReporting != nil {
		r.handling = *inForce.NotReporting
	}
	r.standby.Configure(now, standbyOf(inForce))
	if r.news = true; !isClosed(r.configured) {
		close(r.configured)
	}
	nudge(r.wake)
}

// standbyOf gives the not-reporting triggers the same elements, but no minimum interval, since they send nothing.
func standbyOf(c xmlschema.Configuration) *xmlschema.Configuration {
	if c.NotReporting == nil || len(c.NotReporting.Triggers) == 0 {
		return &xmlschema.Configuration{}
	}
	standby := &xmlschema.Configuration{Triggers: c.NotReporting.Triggers, Emergency: c.Emergency}
	if c.NonEmergency != nil {
		standby.NonEmergency = &xmlschema.Requested{Elements: c.NonEmergency.Elements}
	}
	return standby
}

func (r *reporter) takeNews() (configuration *xmlschema.Configuration, changed bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if changed, r.news = r.news, false; changed {
		configuration = r.live.Configuration()
	}
	return configuration, changed
}
