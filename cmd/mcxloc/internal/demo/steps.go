package demo

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/msserver"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var steps = []step{
	{"Two MC systems start: an MC service server and an LMS, and a partner's LMS", (*stage).startServers},
	{"Three radios register, are configured, and report (TS 23.280 10.9.3.1)", (*stage).startRadios},
	{"The desk subscribes to ana and ben, and sees them move (10.9.3.5, 10.9.3.6.1)", (*stage).subscribe},
	{"The desk asks for fresh locations; cleo shares hers only with the chief (10.9.3.2)", (*stage).locate},
	{"Someone with no right asks, and is refused", (*stage).intrude},
	{"Ana presses the emergency button", (*stage).emergency},
	{"The LMS is stopped, and its audit record is read from the disk", (*stage).stopServer},
	{"The LMS starts again, and the subscription goes on", (*stage).restartServer},
	{"The desk cancels ben, and the chief cancels the rest (10.9.3.7)", (*stage).cancel},
	{"The desk subscribes to the fire group, which ben joins and ana leaves (10.1.5.6.4)", (*stage).followGroup},
	{"The desk has the group report more often (10.9.3.3)", (*stage).trigger},
	{"The desk locates the commander, before and after ben takes that alias over (10.9.3.8.1)", (*stage).locateAlias},
	{"A train drives through a tunnel, and the gap is recovered (10.9.3.9)", (*stage).tunnel},
	{"The desk locates ana and the partner's people; the partner allows only pia (10.9.3.10)", (*stage).locateAbroad},
	{"The desk has pia report each second for 10 minutes, which the partner adjusts, and undoes it (10.9.3.10.5)", (*stage).configureAbroad},
}

func (s *stage) startServers(ctx context.Context) (err error) {
	s.mcServer, err = msserver.Start(msserver.Config{
		Identity: mcs, Domain: s.config.Domain, Listen: s.config.Listen, Trusted: s.config.Trusted, Tap: s.config.Tap,
		Data: filepath.Join(s.folder, "msserver"), Servers: []sip.Identity{s.config.Identity},
		Groups:  []msserver.Group{{ID: sip.Identity(fire)}},
		Aliases: []msserver.Alias{{ID: sip.Identity(commander), MaxHolders: 1, TakeOver: true}},
	}, s.log)
	if err != nil {
		return err
	}
	addresses := s.mcServer.Addresses()
	s.announce(mcs, addresses)
	s.config.Servers = []lms.MCServer{{
		Identity: mcs, Address: addresses[overTCP], Groups: []lms.Pattern{"sip:grp-*"}, Aliases: []lms.Pattern{"sip:fa-*"},
	}}
	anyPort := s.config.Listen
	reserved, err := sip.Listen(sip.Config{Listen: anyPort})
	if err != nil {
		return err
	}
	s.config.Listen = reserved.Addresses()
	err = s.startPartner(anyPort)
	if reserved.Close(); err != nil {
		return err
	}
	return s.startServer(ctx)
}

func (s *stage) announce(server sip.Identity, addresses []sip.Address) {
	s.tell(fmt.Sprintf("%s listens on %s and %s", server, addresses[overUDP], addresses[overTCP]))
}

func (s *stage) startServer(context.Context) (err error) {
	if s.server, err = lms.Start(s.config, s.log); err != nil {
		return err
	}
	s.announce(s.config.Identity, s.server.Addresses())
	s.tell("its console is at " + s.server.Console())
	s.config.HTTP = strings.TrimSuffix(strings.TrimPrefix(s.server.Console(), "http://"), "/") // an open page finds it again after the restart
	return nil
}

func (s *stage) startRadios(ctx context.Context) error {
	return errors.Join(
		s.startRadio(ctx, lmc.Config{User: ana, Label: "engine 7"}, overUDP, track.Position{Latitude: 48.8584, Longitude: 2.2945}),
		s.startRadio(ctx, lmc.Config{User: ben, Service: xmlschema.MCData}, overTCP, track.Position{Latitude: 48.8530, Longitude: 2.3499}),
		s.startRadio(ctx, lmc.Config{User: cleo, Service: xmlschema.MCVideo}, overTCP, track.Position{Latitude: 48.8738, Longitude: 2.2950}),
	)
}

func (s *stage) startRadio(ctx context.Context, config lmc.Config, transport int, centre track.Position) error {
	client, err := s.client(ctx, config, transport)
	if err != nil {
		return err
	}
	source := newRadio(centre)
	source.client, s.radios[config.User] = client, source
	configured, reported, ended := make(chan *xmlschema.Configuration, 1), make(chan *xmlschema.Report, 1), make(chan error, 1)
	s.running.Go(func() {
		ended <- client.Report(s.ctx, source, lmc.ReportOptions{Speed: replaySpeed, OnConfiguration: offer(configured), OnReport: offer(reported)})
	})
	for range 2 {
		select {
		case configuration := <-configured:
			s.tell(fmt.Sprintf("%s (%s over %s) is told: %s",
				config.User.User(), config.Service, s.config.Listen[transport].Transport, view.Triggers(configuration)))
			configured = nil
		case <-reported:
			reported = nil
		case err := <-ended:
			return errors.Join(fmt.Errorf("%s stopped", config.User), err)
		case <-ctx.Done():
			return fmt.Errorf("waiting for %s to be configured and report: %w", config.User, ctx.Err())
		}
	}
	return nil
}

// offer makes a callback that never waits for the narration.
func offer[T any](to chan<- T) func(T) {
	return func(value T) {
		select {
		case to <- value:
		default:
		}
	}
}

func (s *stage) subscribe(ctx context.Context) (err error) {
	if s.desk, err = s.client(ctx, lmc.Config{User: desk}, overTCP); err != nil {
		return err
	}
	s.watch(users(ana, ben))
	const each = 3
	places := map[xmlschema.URI][]xmlschema.Point{}
	return s.awaitReports(ctx, "three places of each", 2*each, func(r *xmlschema.Report) bool {
		if r.Location.Point == nil || len(places[r.User]) == each || slices.Contains(places[r.User], *r.Location.Point) {
			return false
		}
		places[r.User] = append(places[r.User], *r.Location.Point)
		return true
	})
}

func (s *stage) locate(ctx context.Context) error {
	table := s.table()
	var located []xmlschema.URI
	silent, err := s.desk.Locate(ctx, lmc.Query{Targets: users(ben, cleo), Refresh: true, OnReport: func(r *xmlschema.Report) {
		table.Location(view.LocationOf(r, ""))
		located = append(located, r.User)
	}})
	if err != nil {
		return err
	}
	if !slices.Equal(located, []xmlschema.URI{xmlschema.URI(ben)}) {
		return fmt.Errorf("located %v, where only ben should be", located)
	}
	return s.expect(silent, cleo, xmlschema.ResultRefused)
}

func (s *stage) expect(statuses []xmlschema.Status, target sip.Identity, result xmlschema.Result) error {
	for _, status := range statuses {
		s.table().Status(status)
	}
	if !slices.Equal(statuses, []xmlschema.Status{{Target: xmlschema.URI(target), Result: result}}) {
		return fmt.Errorf("%s should be %s", target, result)
	}
	return nil
}

func (s *stage) intrude(ctx context.Context) error {
	intruder, err := s.client(ctx, lmc.Config{User: "sip:visitor@mc.example.org", NoRegister: true}, overUDP)
	if err != nil {
		return err
	}
	_, err = intruder.Locate(ctx, lmc.Query{Targets: users(ana)})
	refusal, ok := errors.AsType[*sip.Refusal](err)
	if !ok || refusal.Status != sip.StatusForbidden {
		return errors.Join(errors.New("the request was not refused with 403"), err)
	}
	s.tell(refusal.Error())
	return nil
}

func (s *stage) emergency(ctx context.Context) error {
	s.radios[ana].emergency.Store(true)
	defer s.radios[ana].emergency.Store(false)
	return s.awaitReports(ctx, "emergency reports", 2, func(r *xmlschema.Report) bool { return r.Emergency })
}

func (s *stage) stopServer(context.Context) error {
	if err := s.server.Close(); err != nil {
		return err
	}
	table, entries := s.table(), 0
	err := lms.ReadAudit(s.config.Data, func(entry lms.AuditEntry) error {
		table.Audit(view.AuditEntry(entry))
		entries++
		return nil
	})
	if err == nil && entries < 3 {
		err = fmt.Errorf("%d audit entries for three requests", entries)
	}
	return err
}

func (s *stage) restartServer(ctx context.Context) error {
	restarted := time.Now()
	if err := s.startServer(ctx); err != nil {
		return err
	}
	seen := map[xmlschema.URI]bool{}
	return s.awaitReports(ctx, "new reports of both", 2, func(r *xmlschema.Report) bool {
		fresh := r.Location.Time.After(restarted) && !seen[r.User]
		seen[r.User] = seen[r.User] || fresh
		return fresh
	})
}

func (s *stage) cancel(ctx context.Context) error {
	statuses, err := s.desk.Cancel(ctx, users(ben), "")
	if err == nil {
		err = s.expect(statuses, ben, xmlschema.ResultOK)
	}
	if err != nil {
		return err
	}
	boss, err := s.client(ctx, lmc.Config{User: chief}, overTCP)
	if err != nil {
		return err
	}
	if statuses, err = boss.Cancel(ctx, users(ana), desk); err == nil {
		err = s.expect(statuses, ana, xmlschema.ResultOK)
	}
	if err != nil {
		return err
	}
	select {
	case err := <-s.watchEnd:
		terminated, ok := errors.AsType[*sip.Terminated](err)
		if !ok {
			return errors.Join(errors.New("the desk was not told that its subscription was ended"), err)
		}
		s.tell("the desk is told: " + terminated.Error())
		return nil
	case <-ctx.Done():
		return fmt.Errorf("waiting for the subscription to end: %w", ctx.Err())
	}
}
