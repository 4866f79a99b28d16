//go:build unix

package e2e

import (
	"cmp"
	"slices"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

func TestWatcherSeesSIPpAndATrackMove(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		server := startExample(t)
		address := server.Port.Over(transport)
		watcher := watch(t, address, ana, ben)
		sipp := proctest.StartSIPp(t, "lms/report-latest", transport, server.Port, "-set", "user", ben, "-set", "desk", chief)
		radio := client(t, address, "run", "--user", ana, "--track", proctest.Testdata(t, patrol), "--speed", "200")
		sipp.Succeed()
		reported := radio.Succeed().Locations(ana)

		awaitAll(t, watcher, reported)
		watcher.AwaitLocations(ben, 3)
		watcher.Stop()
		server.Stop()

		if seen := watcher.Locations(ben); len(seen) != 3 ||
			!near(seen[0], 48.8584, 2.2945) || !near(seen[1], 48.8594, 2.3045) || !near(seen[2], 48.8604, 2.3145) {
			t.Errorf("the watcher saw Ben at %v", seen)
		}
		seen := watcher.Locations(ana)
		eastwards := slices.IsSortedFunc(seen, func(a, b proctest.Line) int { return cmp.Compare(a.Longitude, b.Longitude) })
		if !eastwards || !near(seen[0], 48.8584, 2.2945) || !near(seen[len(seen)-1], 48.856624, 2.348195) {
			t.Errorf("the watcher did not see Ana go from one end of the track to the other: %v", seen)
		}
		if stored := server.Fixes(); len(stored) != len(reported)+3 {
			t.Errorf("the store holds %d reports, want %d", len(stored), len(reported)+3)
		}
	})
}
