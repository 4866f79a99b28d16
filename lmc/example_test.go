package lmc_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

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

// A desk follows a user, and is told each report as it comes.
func ExampleClient_Watch() {
	ctx, stopWatching := context.WithCancel(context.Background())
	defer stopWatching()
	server, stop := startLabServer()
	defer stop()
	reportFrom(server, 48.8584, 2.2945)

	desk, err := lmc.New(ctx, lmc.Config{User: "sip:desk@mc.example.org", Server: server})
	check(err)
	defer desk.Close()
	check(desk.Watch(ctx, lmc.Watch{
		Targets: xmlschema.Targets{Users: []xmlschema.TargetUser{{ID: "sip:ana@mc.example.org"}}},
		OnNotification: func(n *xmlschema.Notification) {
			for _, report := range n.Reports {
				fmt.Printf("%s is at %.4f N\n", report.User, report.Location.Point.Latitude.Degrees())
				stopWatching()
			}
		},
	}))
	// Output: sip:ana@mc.example.org is at 48.8584 N
}

// A desk asks where a user has been. The newest fix comes first.
func ExampleClient_History() {
	ctx := context.Background()
	server, stop := startLabServer()
	defer stop()
	reportFrom(server, 48.8584, 2.2945)
	reportFrom(server, 48.8606, 2.3376)

	desk, err := lmc.New(ctx, lmc.Config{User: "sip:desk@mc.example.org", Server: server})
	check(err)
	defer desk.Close()
	complete, err := desk.History(ctx, lmc.HistoryQuery{
		User: xmlschema.TargetUser{ID: "sip:ana@mc.example.org"},
		OnReports: func(reports []*xmlschema.Report) {
			for _, report := range reports {
				fmt.Printf("%.4f N\n", report.Location.Point.Latitude.Degrees())
			}
		},
	})
	check(err)
	fmt.Println("complete:", complete) // the radio is off, and may hold more
	// Output:
	// 48.8606 N
	// 48.8584 N
	// complete: false
}

// A desk has a user report every 10 seconds, until it cancels that.
func ExampleClient_Trigger() {
	ctx := context.Background()
	server, stop := startLabServer()
	defer stop()

	desk, err := lmc.New(ctx, lmc.Config{User: "sip:desk@mc.example.org", Server: server})
	check(err)
	defer desk.Close()
	statuses, err := desk.Trigger(ctx, lmc.Trigger{
		Targets: xmlschema.Targets{Users: []xmlschema.TargetUser{{ID: "sip:ana@mc.example.org"}}},
		Configuration: &xmlschema.Configuration{
			Triggers: []xmlschema.Trigger{{ID: "often", Kind: xmlschema.TriggerPeriodic, Period: 10 * time.Second}},
		},
	})
	check(err)
	fmt.Println(statuses[0].Target, statuses[0].Result)
	// Output: sip:ana@mc.example.org ok
}

// reportFrom has ana's radio report one position, and switch off.
func reportFrom(server sip.Address, latitude, longitude float64) {
	radio, err := lmc.New(context.Background(), lmc.Config{User: "sip:ana@mc.example.org", Server: server})
	check(err)
	defer radio.Close()
	points := []track.Point{{Position: &track.Position{Latitude: latitude, Longitude: longitude}}}
	check(radio.Report(context.Background(), track.Replay(points, track.ReplayOptions{}), lmc.ReportOptions{}))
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
