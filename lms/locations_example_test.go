package lms_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/sip"
)

// A program that embeds the server reads where everyone is, without SIP.
func ExampleServer_Locations() {
	server, stop := startEmbedded()
	defer stop()
	radioReports(server, "sip:ana@mc.example.org", 48.8584, 2.2945)

	locations, err := server.Locations(context.Background())
	if err != nil {
		log.Print(err)
		return
	}
	for _, l := range locations {
		if point := l.Report.Location.Point; point != nil {
			fmt.Printf("%s is at %.4f, %.4f\n", l.User, point.Latitude.Degrees(), point.Longitude.Degrees())
		}
	}
	// Output: sip:ana@mc.example.org is at 48.8584, 2.2945
}

// It follows one user. The first update has the latest locations, and each further one what has happened since.
func ExampleServer_Follow() {
	server, stop := startEmbedded()
	defer stop()
	radioReports(server, "sip:ana@mc.example.org", 48.8584, 2.2945)

	moved := false
	for update, err := range server.Follow(context.Background(), "sip:ana@mc.example.org") {
		if err != nil {
			log.Print(err)
			return
		}
		for _, l := range update.Locations {
			if point := l.Report.Location.Point; point != nil && !l.Late {
				fmt.Printf("%s is at %.4f N\n", l.User, point.Latitude.Degrees())
			}
		}
		if moved {
			break
		}
		radioReports(server, "sip:ana@mc.example.org", 48.8606, 2.3376)
		moved = true
	}
	// Output:
	// sip:ana@mc.example.org is at 48.8584 N
	// sip:ana@mc.example.org is at 48.8606 N
}

// startEmbedded starts a lab server on a free port of loopback.
func startEmbedded() (server *lms.Server, stop func()) {
	data, err := os.MkdirTemp("", "mcxloc-example-")
	if err != nil {
		log.Fatal(err)
	}
	server, err = lms.Start(lms.Config{
		Identity: "sip:lms@mc.example.org", Lab: true, Data: data, Listen: []sip.Address{{Transport: sip.TCP, Host: "127.0.0.1"}},
	}, zerolog.Nop())
	if err != nil {
		log.Fatal(err)
	}
	return server, func() {
		if err := errors.Join(server.Close(), os.RemoveAll(data)); err != nil {
			log.Fatal(err)
		}
	}
}

// radioReports plays a made-up radio that reports one position.
func radioReports(server *lms.Server, user sip.Identity, latitude, longitude float64) {
	ctx := context.Background()
	radio, err := lmc.New(ctx, lmc.Config{User: user, Server: server.Addresses()[0]})
	if err != nil {
		log.Fatal(err)
	}
	points := []track.Point{{Position: &track.Position{Latitude: latitude, Longitude: longitude}}}
	err = radio.Report(ctx, track.Replay(points, track.ReplayOptions{}), lmc.ReportOptions{})
	radio.Close()
	if err != nil {
		log.Fatal(err)
	}
}
