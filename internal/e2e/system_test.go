//go:build unix

package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
)

// system is one of the two example MC systems. Both have a desk that may ask, and a Cleo who does not share with it.
type system struct {
	t        *testing.T
	domain   string
	lms      *proctest.LMS
	msserver *proctest.Server

	proxy     proctest.Proxy // zero if clients reach the servers directly
	transport string         // that of its clients
	ca        *testcert.CA
}

// inBothDirections runs a test with each system as the one that asks, directly and with a Kamailio before each.
func inBothDirections(t *testing.T, test func(t *testing.T, home, abroad system)) {
	t.Parallel()
	for _, way := range []string{"outward", "inward", "kamailio-outward", "kamailio-inward"} {
		t.Run(way, func(t *testing.T) {
			t.Parallel()
			start := startPartners
			if strings.HasPrefix(way, "kamailio") {
				start = func(t *testing.T) (system, system) { return startProxiedPartners(t, "tcp") }
			}
			home, abroad := start(t)
			if strings.HasSuffix(way, "inward") {
				home, abroad = abroad, home
			}
			test(t, home, abroad)
			home.lms.Stop()
			abroad.lms.Stop()
		})
	}
}

func startPartners(t *testing.T) (system, system) {
	t.Helper()
	first := proctest.StartLMS(t, withoutPeriod(t, exampleConfig))
	second := first.StartPartner(withoutPeriod(t, partnerConfig))
	return system{t: t, domain: homeDomain, lms: first, msserver: first.StartMSServer(proctest.Testdata(t, msserverConfig))},
		system{t: t, domain: partnerDomain, lms: second, msserver: second.StartMSServer(proctest.Testdata(t, partnerMSServerConfig))}
}

func (s system) id(name string) string { return "sip:" + name + "@" + s.domain }

func (s system) isProxied() bool { return s.proxy != proctest.Proxy{} }

// address is where the system's clients send.
func (s system) address() string {
	if s.isProxied() {
		return s.proxy.Over(s.transport)
	}
	return s.lms.Port.Over("tcp")
}

// client starts a command of `mcxloc lmc`.
func (s system) client(args ...string) *proctest.Process {
	s.t.Helper()
	if s.transport == "tls" {
		args = append(args, "--tls-ca", s.ca.File)
	}
	return client(s.t, s.address(), args...)
}

// desk starts a command of `mcxloc lmc` as the system's desk.
func (s system) desk(args ...string) *proctest.Process {
	s.t.Helper()
	return s.client(append(args, "--user", s.id("desk"))...)
}

// operator starts a subcommand of `mcxloc msserver`.
func (s system) operator(args ...string) *proctest.Process {
	s.t.Helper()
	return proctest.Mcxloc(s.t, slices.Concat([]string{"msserver"}, args, []string{"--config", s.msserver.Config, "--json"})...)
}

// radio starts a user's client at a fixed point, and waits for its first report.
func (s system) radio(user string) *proctest.Process {
	s.t.Helper()
	radio := s.client("run", "--user", user, "--label", "cab radio", "--at", "48.8584,2.2945")
	radio.AwaitLocations(user, 1)
	return radio
}

// report sends a user's numbered report, and waits for its 200.
func (s system) report(user string, number int) {
	s.t.Helper()
	peer := siptest.New(s.t, "tcp")
	defer peer.Close()
	request := strings.ReplaceAll(head("MESSAGE", user, "[unique]", locationType), "sip:lms@mc.example.org", s.id("lms"))
	if s.isProxied() {
		peer.Ask(s.proxy.Outer("tcp"), 200, proved(peer, s.proxy.Outer("tcp"), user, request), numberedReport(number, ""))
		return
	}
	peer.Ask(s.lms.Port.Addr(), 200, request, numberedReport(number, ""))
}

// checkNumbers wants exactly these reports of a user among what a command has printed.
func checkNumbers(t *testing.T, p *proctest.Process, user string, want ...int) {
	t.Helper()
	var got []int
	for _, l := range p.Locations(user) {
		got = append(got, numberOf(l))
	}
	// A subscription that is renewed repeats the latest.
	if got = slices.Compact(got); !slices.Equal(got, want) {
		t.Errorf("%s shows %s at %v, want %v", p, user, got, want)
	}
}

// awaitLatestStatus waits until the last word on a target is that result.
func awaitLatestStatus(p *proctest.Process, target, result string) {
	p.Await(target+" is now "+result, func() bool {
		statuses := slices.DeleteFunc(p.Lines(), func(l proctest.Line) bool { return l.Type != "status" || l.Target != target })
		return len(statuses) > 0 && statuses[len(statuses)-1].Result == result
	})
}

// awaitChange waits until a watcher has printed that a user has "joined" or "left".
func awaitChange(p *proctest.Process, user, change string) {
	p.Await(user+" has "+change, func() bool {
		return slices.ContainsFunc(p.Lines(), func(l proctest.Line) bool { return l.Type == change && l.User == user })
	})
}
