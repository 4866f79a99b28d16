package lmc_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// A made-up radio reports a track of one point, and a desk then asks where it is.
func Example() {
	ctx := context.Background()
	server, stop := startLabServer()
	defer stop()

	radio, err := lmc.New(ctx, lmc.Config{User: "sip:ana@mc.example.org", Server: server})
	check(err)
	defer radio.Close()
	points := []track.Point{{Position: &track.Position{Latitude: 48.8584, Longitude: 2.2945}}}
	check(radio.Report(ctx, track.Replay(points, track.ReplayOptions{}), lmc.ReportOptions{}))

	desk, err := lmc.New(ctx, lmc.Config{User: "sip:desk@mc.example.org", Server: server})
	check(err)
	defer desk.Close()
	silent, err := desk.Locate(ctx, lmc.Query{
		Targets: xmlschema.Targets{Users: []xmlschema.TargetUser{{ID: "sip:ana@mc.example.org"}, {ID: "sip:ben@mc.example.org"}}},
		OnReport: func(report *xmlschema.Report) {
			if point := report.Location.Point; point != nil {
				fmt.Printf("%s is at %.4f, %.4f\n", report.User, point.Latitude.Degrees(), point.Longitude.Degrees())
			}
		},
	})
	check(err)
	for _, status := range silent {
		fmt.Println(status.Target, "is", status.Result)
	}
	// Output:
	// sip:ana@mc.example.org is at 48.8584, 2.2945
	// sip:ben@mc.example.org is unreachable
}

func startLabServer() (address sip.Address, stop func()) {
	data, err := os.MkdirTemp("", "mcxloc-example-")
	check(err)
	config := lms.LabConfig()
	config.Listen, config.Data = []sip.Address{{Transport: sip.TCP, Host: "127.0.0.1"}}, data
	server, err := lms.Start(config, zerolog.Nop())
	check(err)
	return server.Addresses()[0], func() {
		check(server.Close())
		check(os.RemoveAll(data))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
