package demo

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// The made-up group and alias.
const (
	fire      xmlschema.URI = "sip:grp-fire@mc.example.org"
	commander xmlschema.URI = "sip:fa-commander@mc.example.org"
)

var fireGroup = xmlschema.Targets{Groups: []xmlschema.URI{fire}}

func (s *stage) followGroup(ctx context.Context) error {
	if _, err := s.radios[ana].client.Affiliate(ctx, fire); err != nil {
		return err
	}
	s.watch(fireGroup)
	err := s.awaitChange(ctx, ana, false)
	if err == nil {
		_, err = s.radios[ben].client.Affiliate(ctx, fire)
	}
	if err == nil {
		err = s.awaitChange(ctx, ben, false)
	}
	if err == nil {
		_, err = s.radios[ana].client.Deaffiliate(ctx, fire)
	}
	if err == nil {
		err = s.awaitChange(ctx, ana, true)
	}
	if err != nil {
		return err
	}
	var leaked error
	err = s.awaitReports(ctx, "reports of the one who is left", 2, func(r *xmlschema.Report) bool {
		if r.User != xmlschema.URI(ben) {
			leaked = fmt.Errorf("a report of %s came after they had left", r.User)
		}
		return true
	})
	return errors.Join(err, leaked)
}

func (s *stage) awaitChange(ctx context.Context, user sip.Identity, left bool) error {
	wanted := xmlschema.MembershipChange{User: xmlschema.URI(user), Target: fire, Left: left}
	return s.await(ctx, "a change of membership", func(n *xmlschema.Notification) bool {
		s.table().Notification(&xmlschema.Notification{Statuses: n.Statuses, Changes: n.Changes})
		return slices.Contains(n.Changes, wanted)
	})
}

func (s *stage) trigger(ctx context.Context) error {
	const id = "desk-fast"
	statuses, err := s.desk.Trigger(ctx, lmc.Trigger{Targets: fireGroup, Configuration: &xmlschema.Configuration{
		Triggers: []xmlschema.Trigger{{ID: id, Kind: xmlschema.TriggerPeriodic, Period: 2 * time.Second}},
	}})
	if err == nil {
		err = s.expect(statuses, sip.Identity(fire), xmlschema.ResultOK)
	}
	if err != nil {
		return err
	}
	return s.awaitReports(ctx, "triggered reports", 2, func(r *xmlschema.Report) bool { return slices.Contains(r.Triggers, id) })
}

func (s *stage) locateAlias(ctx context.Context) error {
	table := s.table()
	for _, holder := range []sip.Identity{ana, ben} {
		if _, err := s.radios[holder].client.Activate(ctx, true, commander); err != nil {
			return err
		}
		// The LMS learns of a take-over by a NOTIFY of its own, which this request may overtake.
		for found := false; !found; {
			_, err := s.desk.Locate(ctx, lmc.Query{
				Targets: xmlschema.Targets{Aliases: []xmlschema.URI{commander}}, Refresh: true,
				OnReport: func(r *xmlschema.Report) {
					if r.User == xmlschema.URI(holder) {
						table.Location(view.LocationOf(r, ""))
						found = true
					}
				},
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}
