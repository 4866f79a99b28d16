//go:build unix

package e2e

import (
	"testing"

	"github.com/mcxloc/mcxloc/internal/proctest"
)

const believesSIPp = "TESTER=" + proctest.TesterHost

func TestScenariosPassThroughKamailio(t *testing.T) {
	overEachTransportAndTLS(t, func(t *testing.T, transport string) {
		s := startProxied(t, transport, "", believesSIPp)
		to := s.proxy.Outer(transport)
		if transport == "tls" {
			transport, to = "tcp", newTLSLink(t, proctest.TesterHost, to, s.ca.Config())
		}
		for _, folder := range []string{toLMS, toMSServer, asLMS} {
			forEachScenario(t, folder, func(t *testing.T, path string) {
				if !waitsForTheLMS(path) {
					proctest.StartTester(t, path, transport, to).Succeed()
				}
			})
		}
	})
}

// SIPp is the MC service server here, so its 200 must repeat the recorded route.
func TestSIPpIsSubscribedToThroughKamailio(t *testing.T) {
	t.Parallel()
	for _, story := range stories {
		t.Run(story.scenario, func(t *testing.T) {
			s := system{t: t, domain: homeDomain, proxy: newProxy(t)}
			s.lms = proctest.StartLMS(t, s.lmsFile(proctest.Testdata(t, exampleConfig)))
			s.startKamailio(s.proxy)
			story.tell(t, s.lms, story.path(t), "tcp").Succeed()
		})
	}
}
