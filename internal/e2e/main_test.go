//go:build unix

package e2e

import (
	"slices"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

const (
	ana   = "sip:ana@mc.example.org"
	ben   = "sip:ben@mc.example.org"
	cleo  = "sip:cleo@mc.example.org"
	dora  = "sip:dora@mc.example.org"
	desk  = "sip:desk@mc.example.org"
	chief = "sip:chief@mc.example.org"
	erin  = "sip:erin@mc.example.org"

	lmsID     = "sip:lms@mc.example.org"
	mcsID     = "sip:mcs@mc.example.org"
	partnerID = "sip:lms@partner.example.net"

	pia = "sip:pia@partner.example.net"

	homeDomain    = "mc.example.org"
	partnerDomain = "partner.example.net"

	partnerConfig         = "config/partner-lms.yaml"
	partnerMSServerConfig = "config/partner-msserver.yaml"
	exampleConfig         = "config/lms.yaml"
	msserverConfig        = "config/msserver.yaml"
	patrol                = "tracks/patrol.gpx"
)

func TestMain(m *testing.M) {
	testprog.Overlap(4)
	proctest.Main(m)
}

func overEachTransport(t *testing.T, test func(t *testing.T, transport string)) {
	t.Parallel()
	for _, transport := range []string{"udp", "tcp"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			test(t, transport)
		})
	}
}

func startExample(t *testing.T) *proctest.LMS {
	t.Helper()
	return proctest.StartLMS(t, proctest.Testdata(t, exampleConfig))
}

// startBoth starts the example's LMS and its MC service server.
func startBoth(t *testing.T) (*proctest.LMS, *proctest.Server) {
	t.Helper()
	lms := startExample(t)
	return lms, lms.StartMSServer(proctest.Testdata(t, msserverConfig))
}

// client starts a command of `mcxloc lmc`. The user that it names has their password, should anyone ask for it.
func client(t *testing.T, server string, args ...string) *proctest.Process {
	t.Helper()
	args = slices.Concat([]string{"lmc"}, args, []string{"--server", server, "--json"})
	if i := slices.Index(args, "--user"); i >= 0 {
		args = append(args, "--password", passwordOf(args[i+1]))
	}
	return proctest.Mcxloc(t, args...)
}

// watch starts the desk's subscription, and waits until it stands.
func watch(t *testing.T, server string, targets ...string) *proctest.Process {
	t.Helper()
	watcher := client(t, server, append([]string{"watch", "--user", desk}, targets...)...)
	for _, target := range targets {
		watcher.AwaitStatus(target, "ok")
	}
	return watcher
}

// awaitAll waits until a watcher has printed each of a user's reports, in their order. Delivery is at least once, so
// there may be repeats between them.
func awaitAll(t *testing.T, watcher *proctest.Process, reported []proctest.Line) {
	t.Helper()
	if len(reported) == 0 {
		t.Fatal("nothing was reported")
	}
	user := reported[0].User
	watcher.Await("each report of "+user+" is seen in order", func() bool {
		missing := reported
		for _, seen := range watcher.Locations(user) {
			for len(missing) > 0 && sameFix(seen, missing[0]) {
				missing = missing[1:]
			}
		}
		return len(missing) == 0
	})
}

func sameFix(a, b proctest.Line) bool {
	return a.Time.Equal(b.Time) && a.Latitude == b.Latitude && a.Longitude == b.Longitude
}

// near allows for the TS 23.032 coding, whose steps are some 0.00001 and 0.00002 degrees.
func near(l proctest.Line, latitude, longitude float64) bool {
	return max(l.Latitude-latitude, latitude-l.Latitude, l.Longitude-longitude, longitude-l.Longitude) < 0.00005
}
