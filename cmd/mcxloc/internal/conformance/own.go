package conformance

import (
	"context"
	"fmt"
	"net/netip"
	"path/filepath"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/msserver"
	"github.com/mcxloc/mcxloc/sip"
)

var loopback = netip.MustParseAddr("127.0.0.1")

// StartOwn starts this project's peer for a role on free loopback ports. It runs until Close.
func (b *Bench) StartOwn(ctx context.Context, role Role, transport sip.Transport, log zerolog.Logger) (Target, error) {
	t := Target{Local: loopback, Ports: map[Role]uint16{}}
	for _, party := range []Role{LMS, Client, MSServer, Partner} {
		port, err := b.ports.free(loopback)
		if err != nil {
			return t, err
		}
		t.Ports[party] = port
	}
	at := func(party Role) sip.Address {
		return sip.Address{Transport: transport, Host: loopback.String(), Port: t.Ports[party]}
	}
	t.Address = at(role)
	// The cases cause refusals and outages on purpose.
	if log.GetLevel() > zerolog.DebugLevel {
		log = log.Level(zerolog.ErrorLevel)
	}
	start := map[Role]func(context.Context, func(Role) sip.Address, zerolog.Logger) error{
		LMS: b.startLMS, Client: b.startClient, MSServer: b.startMSServer,
	}[role]
	if err := start(ctx, at, log); err != nil {
		return t, fmt.Errorf("start our own %s: %w", role, err)
	}
	return t, nil
}

func (b *Bench) startLMS(_ context.Context, at func(Role) sip.Address, log zerolog.Logger) error {
	config, _, err := lms.LoadConfig(filepath.Join(b.folder, "config", "conformance-lms.yaml"))
	if err != nil {
		return err
	}
	config.Listen, config.Data = []sip.Address{at(LMS)}, filepath.Join(b.folder, "lms")
	config.Servers[0].Address, config.Partners[0].Address = at(MSServer), []sip.Address{at(Partner)}
	server, err := lms.Start(config, log)
	if err == nil {
		b.stops = append(b.stops, server.Close)
	}
	return err
}

func (b *Bench) startMSServer(_ context.Context, at func(Role) sip.Address, log zerolog.Logger) error {
	config, _, err := msserver.LoadConfig(filepath.Join(b.folder, "config", "msserver.yaml"))
	if err != nil {
		return err
	}
	config.Listen, config.Data, config.LMS.Address = []sip.Address{at(MSServer)}, filepath.Join(b.folder, "msserver"), at(LMS)
	server, err := msserver.Start(config, log)
	if err == nil {
		b.stops = append(b.stops, server.Close)
	}
	return err
}

func (b *Bench) startClient(ctx context.Context, at func(Role) sip.Address, log zerolog.Logger) error {
	client, err := lmc.New(ctx, lmc.Config{
		User: "sip:ana@mc.example.org", Server: at(LMS), Listen: []sip.Address{at(Client)}, NoRegister: true, Log: log,
	})
	if err != nil {
		return err
	}
	source := track.Fixed(track.Point{Position: &track.Position{Latitude: 48.8584, Longitude: 2.2945}})
	ctx, stop := context.WithCancel(ctx)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		// It ends by counting the fixes of the outage as lost. A fault before that fails the cases.
		log.Debug().AnErr("cause", client.Report(ctx, source, lmc.ReportOptions{})).Msg("the client has ended")
	}()
	b.stops = append(b.stops, func() error {
		stop()
		<-ended
		client.Close()
		return source.Close()
	})
	return nil
}
