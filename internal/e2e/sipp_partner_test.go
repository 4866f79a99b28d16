//go:build unix

package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/proctest"
)

func TestSIPpAsEitherLMS(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		forEachScenario(t, asLMS, func(t *testing.T, path string) { playLMS(t, path, transport).Succeed() })
	})
}

func TestAFailedCheckFailsSIPpAsAnLMS(t *testing.T) {
	t.Parallel()
	forEachScenario(t, asLMS, func(t *testing.T, path string) {
		t.Parallel()
		for _, inverted := range inversions(t, path) {
			lms := startPeered(t, "tcp")
			if !waitsForTheLMS(path) {
				mustFail(t, proctest.StartSIPpAt(t, inverted, "tcp", lms.Partner, lms.Port), invertedCheck)
				continue
			}
			sipp := proctest.ServeSIPp(t, inverted, "tcp", lms.Partner, 1)
			watcher := client(t, lms.Port.Over("tcp"), "watch", pia, "--count", "2")
			mustFail(t, sipp, invertedCheck)
			watcher.Kill()
		}
	})
}

// waitsForTheLMS tells the scenario that begins by receiving from those that begin by sending.
func waitsForTheLMS(path string) bool { return strings.HasSuffix(path, "partner-notify.xml") }

func startPeered(t *testing.T, transport string) *proctest.LMS {
	t.Helper()
	return proctest.StartLMS(t, proctest.Edited(t, exampleConfig, "address: [tcp:", "address: ["+transport+":"))
}

// playLMS runs a scenario at the partner's address. If it notifies, a real watcher must get Pia's two proper positions
// and no other.
func playLMS(t *testing.T, path, transport string) proctest.SIPp {
	t.Helper()
	lms := startPeered(t, transport)
	if !waitsForTheLMS(path) {
		return proctest.StartSIPpAt(t, path, transport, lms.Partner, lms.Port)
	}
	sipp := proctest.ServeSIPp(t, path, transport, lms.Partner, 1)
	watcher := watch(t, lms.Port.Over(transport), ana, pia)
	awaitNumber(watcher, pia, 107006)
	watcher.Stop()
	checkNumbers(t, watcher, pia, 107001, 107006)
	if slices.ContainsFunc(watcher.Lines(), func(l proctest.Line) bool { return l.Type == "location" && l.User != pia }) {
		t.Error("the watcher is told what the partner may not say")
	}
	sipp.Wait()
	lms.Stop()
	if stored := lms.Fixes(); len(stored) > 0 {
		t.Errorf("the store holds %+v", stored)
	}
	return sipp
}
