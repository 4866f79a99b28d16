//go:build unix

package e2e

import (
	"slices"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/hss"
	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// imsSystem is the example MC system behind Kamailio's S-CSCF.
type imsSystem struct {
	t           *testing.T
	transport   string // that of its clients
	subscribers []hss.Subscriber
	scscf       proctest.SCSCF
	lms         *proctest.LMS
	msserver    *proctest.Server

	kamailio *proctest.Process
	hss      *hss.Server
}

// startIMS starts the servers and the core, with further keys for the LMS.
func startIMS(t *testing.T, transport, keys string) *imsSystem {
	t.Helper()
	s := startIMSServers(t, transport, keys)
	s.startCore()
	return s
}

// startIMSServers is startIMS without the core.
func startIMSServers(t *testing.T, transport, keys string) *imsSystem {
	t.Helper()
	testprog.SkipIfShort(t)
	subscribers, err := hss.ReadSubscribers(proctest.Testdata(t, "ims/subscribers.json"))
	if err != nil {
		t.Fatal(err)
	}
	s := &imsSystem{t: t, transport: transport, subscribers: subscribers, scscf: proctest.SCSCF{Port: proctest.FreePort(t)}}
	proxy := "proxy: " + s.scscf.ISC() + "\n"
	s.lms = proctest.StartLMS(t, extended(t, withoutPeriod(t, exampleConfig), proxy+keys))
	s.msserver = s.lms.StartMSServer(extended(t, proctest.Testdata(t, msserverConfig), proxy))
	return s
}

func (s *imsSystem) startCore() {
	s.t.Helper()
	s.kamailio, s.hss = s.scscf.Start(s.t, s.lms.Port, s.lms.Upstream)
}

// address is where the system's clients send.
func (s *imsSystem) address() string { return s.scscf.Port.Over(s.transport) }

func (s *imsSystem) subscriber(user string) hss.Subscriber {
	s.t.Helper()
	i := slices.IndexFunc(s.subscribers, func(subscriber hss.Subscriber) bool { return slices.Contains(subscriber.Identities, user) })
	if i < 0 {
		s.t.Fatalf("the HSS does not know %s", user)
	}
	return s.subscribers[i]
}

// client starts a command of `mcxloc lmc` as a user, with their private identity and any password.
func (s *imsSystem) client(user string, args ...string) *proctest.Process {
	s.t.Helper()
	return s.clientWith("MCXLOC_PASSWORD="+s.subscriber(user).Password, user, args...)
}

// clientWith is client with another secret, as an environment variable.
func (s *imsSystem) clientWith(secret, user string, args ...string) *proctest.Process {
	s.t.Helper()
	identity := []string{"--user", user, "--private-identity", s.subscriber(user).PrivateIdentity}
	return proctest.McxlocWith(s.t, []string{secret}, slices.Concat([]string{"lmc"}, args, identity, []string{"--server", s.address(), "--json"})...)
}

// watch starts the desk's subscription to one target, and waits until it stands.
func (s *imsSystem) watch(target string, flags ...string) *proctest.Process {
	s.t.Helper()
	watcher := s.client(desk, slices.Concat([]string{"watch"}, flags, []string{target})...)
	watcher.AwaitStatus(target, "ok")
	return watcher
}

// locate has a user's one device asked, and wants it at the Eiffel Tower.
func (s *imsSystem) locate(user string, flags ...string) {
	s.t.Helper()
	// An answer from the store would name its trigger.
	fresh := s.client(desk, append([]string{"locate", user, "--refresh"}, flags...)...).Succeed().Lines()
	if len(fresh) != 1 || !near(fresh[0], 48.8584, 2.2945) || len(fresh[0].Triggers) > 0 {
		s.t.Errorf("located %s as %+v", user, fresh)
	}
}

// runAtTower is the command of a radio that stands at the Eiffel Tower. It reports only once it is configured.
func runAtTower(flags ...string) []string {
	return append([]string{"run", "--at", "48.8584,2.2945"}, flags...)
}
