package lms_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/netip"
	"os"
	"path/filepath"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/sip"
)

// A server is started from a configuration in code, backed up while it runs, and stopped in good order.
func ExampleStart() {
	folder, err := os.MkdirTemp("", "mcxloc-example-")
	if err != nil {
		log.Fatal(err)
	}
	server, err := lms.Start(lms.Config{
		Identity: "sip:lms@mc.example.org", Domain: "mc.example.org", Data: filepath.Join(folder, "data"),
		Listen:  []sip.Address{{Transport: sip.UDP, Host: "127.0.0.1"}, {Transport: sip.TCP, Host: "127.0.0.1"}},
		Trusted: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")},
		Policy: []lms.Rule{{
			Who: []lms.Pattern{"sip:desk@mc.example.org"}, May: []lms.Action{"request", "subscribe"}, Targets: []lms.Pattern{"sip:*@mc.example.org"},
		}},
	}, zerolog.Nop())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("listeners:", len(server.Addresses()))
	fmt.Println("backup:", server.Backup(filepath.Join(folder, "backup")))
	server.Drain(context.Background())
	fmt.Println("close:", errors.Join(server.Close(), os.RemoveAll(folder)))
	// Output:
	// listeners: 2
	// backup: <nil>
	// close: <nil>
}
