package demo

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// The made-up partner system.
const (
	partnerDomain              = "partner.example.net"
	partnerLMS    sip.Identity = "sip:lms@" + partnerDomain
	pia           sip.Identity = "sip:pia@" + partnerDomain
)

// startPartner needs the primary system's address, which therefore chooses its port first.
func (s *stage) startPartner(anyPort []sip.Address) (err error) {
	s.partner, err = lms.Start(lms.Config{
		Identity: partnerLMS, Domain: partnerDomain, Listen: anyPort, Trusted: s.config.Trusted, Tap: s.config.Tap,
		Data: filepath.Join(s.folder, "partner"), Temporary: lms.TemporaryLimits{MinPeriod: 3 * time.Second},
		Partners: []lms.Partner{{
			Domain: s.config.Domain, Identity: s.config.Identity, Address: s.config.Listen[overTCP:],
			May: []lms.Action{"request", "subscribe", "configure"}, Targets: []lms.Pattern{lms.Pattern(pia)},
		}},
	}, s.log)
	if err != nil {
		return err
	}
	s.announce(partnerLMS, s.partner.Addresses())
	s.config.Partners = []lms.Partner{{Domain: partnerDomain, Identity: partnerLMS, Address: s.partner.Addresses()[overTCP:]}}
	return nil
}

func (s *stage) locateAbroad(ctx context.Context) error {
	config := lmc.Config{User: pia, Server: s.partner.Addresses()[overTCP]}
	if err := s.startRadio(ctx, config, overTCP, track.Position{Latitude: 48.8320, Longitude: 2.3550}); err != nil {
		return err
	}
	const stranger sip.Identity = "sip:quinn@" + partnerDomain
	table, located := s.table(), 0
	silent, err := s.desk.Locate(ctx, lmc.Query{Targets: users(ana, pia, stranger), Refresh: true, OnReport: func(r *xmlschema.Report) {
		table.Location(view.LocationOf(r, ""))
		located++
	}})
	if err == nil && located != 2 {
		err = fmt.Errorf("%d were located, and not ana and pia", located)
	}
	return errors.Join(err, s.expect(silent, stranger, xmlschema.ResultRefused))
}

func (s *stage) configureAbroad(ctx context.Context) error {
	fast := &xmlschema.Configuration{Triggers: []xmlschema.Trigger{{ID: "aid", Kind: xmlschema.TriggerPeriodic, Period: time.Second}}}
	return errors.Join(s.configure(ctx, fast, xmlschema.ParameterAdjusted), s.configure(ctx, nil, xmlschema.ParameterRestored))
}

// configure demands that some parameter comes back with a status.
func (s *stage) configure(ctx context.Context, c *xmlschema.Configuration, want xmlschema.ParameterStatus) error {
	seen := false
	_, err := s.desk.Configure(ctx, lmc.Temporary{
		Targets: users(pia), Configuration: c, For: 10 * time.Minute,
		OnResponse: func(r *xmlschema.TemporaryConfigurationResponse) {
			r.Parameters = slices.DeleteFunc(r.Parameters, func(p xmlschema.Parameter) bool { return p.Status == xmlschema.ParameterUnchanged })
			s.table().Parameters(r)
			seen = slices.ContainsFunc(r.Parameters, func(p xmlschema.Parameter) bool { return p.Status == want })
		},
	})
	if err == nil && !seen {
		err = fmt.Errorf("no parameter was %s", want)
	}
	return err
}
