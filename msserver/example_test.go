package msserver_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/msserver"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var anyPort = []sip.Address{{Transport: sip.TCP, Host: "127.0.0.1"}}

// A lab server takes a made-up client's affiliation to a group.
func ExampleStart() {
	data, err := os.MkdirTemp("", "mcxloc-example-")
	check(err)
	defer func() { check(os.RemoveAll(data)) }()
	config := msserver.LabConfig()
	config.Listen, config.Data = anyPort, data
	server, err := msserver.Start(config, zerolog.Nop())
	check(err)
	defer func() { check(server.Close()) }()

	ctx := context.Background()
	radio, err := lmc.New(ctx, lmc.Config{User: "sip:ana@mc.example.org", Server: server.Addresses()[0]})
	check(err)
	defer radio.Close()
	states, err := radio.Affiliate(ctx, "sip:grp-fire@mc.example.org")
	check(err)
	fmt.Println(states)
	// Output: map[sip:grp-fire@mc.example.org:affiliated]
}

// A program asks an LMS in the name of the MC service server. Here the user has never reported.
func ExampleOpenLocator() {
	data, err := os.MkdirTemp("", "mcxloc-example-")
	check(err)
	defer func() { check(os.RemoveAll(data)) }()
	lmsConfig := lms.LabConfig()
	lmsConfig.Listen, lmsConfig.Data, lmsConfig.Servers[0].Address = anyPort, data, sip.Address{}
	lmsConfig.Servers[0].Groups, lmsConfig.Servers[0].Aliases = nil, nil
	server, err := lms.Start(lmsConfig, zerolog.Nop())
	check(err)
	defer func() { check(server.Close()) }()

	ctx, config := context.Background(), msserver.LabConfig()
	config.LMS = msserver.LMS{Identity: lmsConfig.Identity, Address: server.Addresses()[0]}
	locator, err := msserver.OpenLocator(ctx, config, zerolog.Nop())
	check(err)
	defer locator.Close()
	silent, err := locator.Locate(ctx, msserver.Query{
		Targets: xmlschema.Targets{Users: []xmlschema.TargetUser{{ID: "sip:ana@mc.example.org"}}},
	})
	check(err)
	fmt.Println(silent[0].Target, "is", silent[0].Result)
	// Output: sip:ana@mc.example.org is unreachable
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
