//go:build unix

package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/proctest"
	"github.com/mcxloc/mcxloc/internal/siptest"
)

// system is one of the two example MC systems. Both have a desk that may ask, and a Cleo who does not share with it.
type system struct {
	t        *testing.T
	domain   string
	lms      *proctest.LMS
	msserver *proctest.Server
}

// inBothDirections runs a test with each system as the one that asks.
func inBothDirections(t *testing.T, test func(t *testing.T, home, abroad system)) {
	t.Parallel()
	for _, direction := range []string{"outward", "inward"} {
		t.Run(direction, func(t *testing.T) {
			t.Parallel()
			first := proctest.StartLMS(t, withoutPeriod(t, exampleConfig))
			second := first.StartPartner(withoutPeriod(t, "config/partner-lms.yaml"))
			home := system{t, "mc.example.org", first, first.StartMSServer(proctest.Testdata(t, msserverConfig))}
			abroad := system{t, "partner.example.net", second, second.StartMSServer(proctest.Testdata(t, "config/partner-msserver.yaml"))}
			if direction == "inward" {
				home, abroad = abroad, home
			}
			test(t, home, abroad)
			home.lms.Stop()
			abroad.lms.Stop()
		})
	}
}

func (s system) id(name string) string { return "sip:" + name + "@" + s.domain }

func (s system) address() string { return s.lms.Port.Over("tcp") }

// desk starts a command of `mcxloc lmc` as the system's desk.
func (s system) desk(args ...string) *proctest.Process {
	s.t.Helper()
	return client(s.t, s.address(), append(args, "--user", s.id("desk"))...)
}

// operator starts a subcommand of `mcxloc msserver`.
func (s system) operator(args ...string) *proctest.Process {
	s.t.Helper()
	return proctest.Mcxloc(s.t, slices.Concat([]string{"msserver"}, args, []string{"--config", s.msserver.Config, "--json"})...)
}

// radio starts a user's client at a fixed point, and waits for its first report.
func (s system) radio(user string) *proctest.Process {
	s.t.Helper()
	radio := client(s.t, s.address(), "run", "--user", user, "--label", "cab radio", "--at", "48.8584,2.2945")
	radio.AwaitLocations(user, 1)
	return radio
}

// report sends a user's numbered report, and waits for its 200.
func (s system) report(user string, number int) {
	s.t.Helper()
	peer := siptest.New(s.t, "tcp")
	defer peer.Close()
	request := strings.ReplaceAll(head("MESSAGE", user, "[unique]", locationType), "sip:lms@mc.example.org", s.id("lms"))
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
