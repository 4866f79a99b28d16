//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

func TestEveryFixArrivesOnceThroughACutLinkAndAKill(t *testing.T) {
	t.Parallel()
	const cut, killed, last = 5, 15, 80
	code := func(place int) string { return fmt.Sprintf("<threebytes>%d<", place*placeStep) }
	server := proctest.StartLMS(t, withoutPeriod(t, exampleConfig))
	address, data := server.Port.Over("tcp"), t.TempDir()
	watcher := watch(t, address, ana)

	// The report at the cut is stored at both ends. Probes carry the present position, and so show how far the client is.
	link := newLink(t, server.Port, code(cut))
	radio := drive(t, link.address, ana, route(t, 1, killed, nil), "--data", data)
	radio.Await("the radio is at the last place before the kill", func() bool { return link.hasDropped(code(killed)) })
	radio.Kill()
	awaitPlace(watcher, ana, cut)

	radio = drive(t, link.address, ana, route(t, killed+1, last, nil), "--data", data)
	radio.Await("the radio finds itself cut off", func() bool { return strings.Contains(radio.Stderr(), "not getting through") })
	link.mend()
	awaitPlace(radio, ana, last)

	checkPlaces(t, client(t, address, "history", ana).Succeed().Locations(ana), last)
	radio.Stop()
	// Ana's next report marks the end of what the watcher is told.
	radio = drive(t, address, ana, route(t, last+1, last+1, nil))
	awaitPlace(watcher, ana, last+1)
	radio.Stop()
	for _, seen := range watcher.Locations(ana) {
		if place := numberOf(seen) / placeStep; place > cut && place <= killed {
			t.Errorf("place %d is history, and was notified as live", place)
		}
	}

	// The server could hide a second copy when it answers, so its store is read too.
	server.Stop()
	stored := server.Fixes()
	slices.SortStableFunc(stored, func(a, b proctest.Line) int { return b.Time.Compare(a.Time) })
	checkPlaces(t, stored, last+1)
}
