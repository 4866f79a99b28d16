//go:build unix

package e2e

import (
	"slices"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

func TestLocateAcrossSystems(t *testing.T) {
	inBothDirections(t, func(t *testing.T, home, abroad system) {
		local, foreign, private := home.id("ana"), abroad.id("pia"), abroad.id("cleo")
		home.report(local, 1)
		abroad.report(private, 2)
		abroad.radio(foreign)

		mixed := home.desk("locate", local, foreign, private)
		if code := mixed.Wait(); code != 1 {
			t.Errorf("exit code %d, though a target is refused", code)
		}
		mixed.AwaitStatus(private, "refused")
		checkNumbers(t, mixed, local, 1)
		checkNumbers(t, mixed, private)
		if stored := mixed.Locations(foreign); len(stored) != 1 || !slices.Contains(stored[0].Triggers, "log-on") {
			t.Errorf("want the stored report, got %+v", stored)
		}

		for label, locate := range map[string]func(...string) *proctest.Process{"cab radio": home.desk, "": home.operator} {
			fresh := locate("locate", foreign, "--refresh").Succeed().Locations(foreign)
			if len(fresh) != 1 || !near(fresh[0], 48.8584, 2.2945) || fresh[0].Label != label || len(fresh[0].Triggers) > 0 {
				t.Errorf("want a fresh report with the label %q, got %+v", label, fresh)
			}
		}
	})
}

func TestWatchAndCancelAcrossSystems(t *testing.T) {
	inBothDirections(t, func(t *testing.T, home, abroad system) {
		kept, cancelled := abroad.id("pia"), abroad.id("quin")
		abroad.report(kept, 1)
		watcher, server := home.desk("watch", kept, cancelled), home.operator("watch", cancelled)
		watcher.AwaitStatus(cancelled, "ok")
		server.AwaitStatus(cancelled, "ok")
		abroad.report(cancelled, 2)
		awaitNumber(watcher, cancelled, 2)

		// Both travel in one dialog, so the first would be notified first.
		home.desk("cancel", cancelled).Succeed().AwaitStatus(cancelled, "ok")
		abroad.report(cancelled, 3)
		abroad.report(kept, 4)
		awaitNumber(watcher, kept, 4)
		checkNumbers(t, watcher, kept, 1, 4)
		checkNumbers(t, watcher, cancelled, 2)
		awaitNumber(server, cancelled, 3)

		home.desk("cancel", kept).Succeed().AwaitStatus(kept, "ok")
		watcher.Succeed()
	})
}

func TestHistoryAcrossSystems(t *testing.T) {
	inBothDirections(t, func(t *testing.T, home, abroad system) {
		const places = 12
		foreign, tunnel := abroad.id("pia"), []int{5, 6, 7, 8}
		awaitPlace(drive(t, abroad.address(), foreign, route(t, 1, places, tunnel)), foreign, places)

		// A live report that was waiting at the mouth of the tunnel is stored too.
		status := home.desk("history", foreign, "--status").Succeed().Lines()
		if len(status) != 1 || status[0].User != foreign || status[0].Count < len(tunnel) {
			t.Errorf("want the status of a device that has stored the tunnel, got %+v", status)
		}
		checkPlaces(t, home.desk("history", foreign).Succeed().Locations(foreign), places)
		checkPlaces(t, home.operator("history", foreign).Succeed().Locations(foreign), places)
		newest := home.desk("history", foreign, "--event", "distance", "--count", "2").Succeed()
		checkNumbers(t, newest, foreign, places*placeStep, (places-1)*placeStep)
	})
}

func TestSubscriptionOutlastsAKillOfThePartner(t *testing.T) {
	inBothDirections(t, func(t *testing.T, home, abroad system) {
		local, foreign := home.id("ana"), abroad.id("pia")
		watcher := home.desk("watch", local, foreign)
		watcher.AwaitStatus(foreign, "ok")
		abroad.report(foreign, 1)
		awaitNumber(watcher, foreign, 1)

		abroad.lms.Kill()
		home.report(local, 2)
		awaitNumber(watcher, local, 2)
		if !home.isProxied() { // behind a proxy no connection breaks, and only the next refresh would tell
			awaitLatestStatus(watcher, foreign, "pending")
		}
		home.report(local, 3)
		awaitNumber(watcher, local, 3)
		located := home.desk("locate", local, foreign)
		located.AwaitStatus(foreign, "unreachable")
		awaitNumber(located, local, 3)

		// This report may come before the subscription stands again, or after.
		abroad.lms.Restart()
		abroad.report(foreign, 4)
		awaitNumber(watcher, foreign, 4)
		awaitLatestStatus(watcher, foreign, "ok")
		abroad.report(foreign, 5)
		home.report(local, 6)
		awaitNumber(watcher, foreign, 5)
		awaitNumber(watcher, local, 6)

		watcher.Stop()
		checkNumbers(t, watcher, local, 2, 3, 6)
		checkNumbers(t, watcher, foreign, 1, 4, 5)
		for _, l := range watcher.Lines() {
			if l.Type == "interrupted" || l.Target == local && l.Result != "ok" {
				t.Errorf("the partner's outage has touched more than its own target: %+v", l)
			}
		}
	})
}
