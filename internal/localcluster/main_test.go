//go:build unix

package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

func TestClusterStartsAndServesThroughKamailio(t *testing.T) {
	testprog.Require(t, "kamailio", "kamailio")
	t.Chdir("../..")
	p := ports(32_100 + 16*rand.N(40)) // above the blocks that other tests take, and below the ephemeral ports
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error, 1)
	go func() { ended <- run(ctx, p, t.TempDir()) }()
	defer func() {
		if stop(); <-ended != nil {
			t.Error("it has not ended in good order")
		}
	}()
	for began := time.Now(); awaitReady(ctx, p) != nil; { // the builds come first
		if len(ended) > 0 || time.Since(began) > 5*time.Minute {
			t.Fatal("the cluster does not start")
		}
	}

	tester := siptest.NewAt(t, "tcp", testerHost+":0")
	siptest.Eventually(t, "a node answers through Kamailio", func() bool {
		tester.Send(fmt.Sprint(outerHost, ":", p.proxy()), `OPTIONS sip:lms@mc.example.org SIP/2.0
Via: [via]
Max-Forwards: 70
From: <sip:desk@mc.example.org>;tag=a
To: <sip:lms@mc.example.org>
Call-ID: [unique]
CSeq: 1 OPTIONS
P-Asserted-Identity: <sip:desk@mc.example.org>`, "")
		return strings.Contains((<-tester.Responses()).Header("Allow-Events"), "mcx-location")
	})
}
