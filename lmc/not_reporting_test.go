package lmc_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/sip"
)

func TestHandlingSaysWhenFixesAreStored(t *testing.T) {
	t.Parallel()
	for handling, want := range map[string][]int{
		"never": nil, "off-network": {2, 1}, "iops": {3}, "always": {3, 2, 1}, "": {3, 2, 1},
	} {
		t.Run(handling, func(t *testing.T) {
			t.Parallel()
			r := movingRadio(t, lmc.Config{})
			if handling != "" {
				r.configure("Update", notReporting(handling, ""))
			}
			r.play(offline(1), on(track.LinkOffNetwork, place(2)), on(track.LinkIOPS, place(3)), place(4))
			lacks(t, r.expect(4, ">far<").Body, "resumed", "history")
			if len(want) > 0 {
				r.offered(len(want))
			}
			equal(t, strings.Count(r.recovered("", want...), "history-indicator"), len(want))
			r.finish()
		})
	}
}

const everyThreeKilometres = `<TriggeringCriteria><TravelledDistance TriggerId="gap">3000</TravelledDistance></TriggeringCriteria>`

func TestNotReportingTriggersTakeThePlaceOfTheLiveOnes(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.configure("Update", notReporting("always", everyThreeKilometres))
	for n := 1; n <= 3; n++ {
		r.play(place(n))
		r.expect(n, ">far<")
	}
	for n := 4; n <= 10; n++ {
		r.play(offline(n))
	}
	r.play(place(10))
	r.expect(10, resumed)
	contains(t, r.offered(2).Body, `<event id="gap"/>`)
	lacks(t, r.recovered("", 9, 6), "history-indicator", ">far<")
	r.finish()
}

func TestEmergencyIsStoredAndGoesLiveOnReturn(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.configure("Update", notReporting("always", onCellChange))
	r.play(offline(1), inEmergency(offline(2)), inEmergency(offline(3)), offline(4), place(5))
	r.expect(5, `ReportType="NonEmergency"`)
	lacks(t, r.expect(2, `ReportType="Emergency"`, ">emergency<").Body, "history-indicator")
	r.offered(2)
	equal(t, r.client.Stored(), lmc.Stored{Fixes: 2, Waiting: 1})
	equal(t, strings.Count(r.recovered("", 3, 2), "history-indicator"), 2)
	r.finish()
}

func TestEmergencyGoesLiveEvenIfNothingMayBeStored(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{Data: t.TempDir()})
	r.configure("Update", notReporting("never", ""))
	r.play(inEmergency(offline(1)), place(2))
	r.expect(2)
	r.expect(1, ">emergency<")
	r.recovered("")
	r.finish()
}

func TestFailedReportIsStoredWhateverTheHandlingButNever(t *testing.T) {
	t.Parallel()
	for _, handling := range []string{"iops", "never"} {
		t.Run(handling, func(t *testing.T) {
			t.Parallel()
			r := movingRadio(t, lmc.Config{})
			r.configure("Update", notReporting(handling, everyThreeKilometres))
			r.play(place(1), place(2))
			r.Request("MESSAGE").Reply(503)
			r.expect(2, resumed)
			if handling == "never" {
				failsWith(t, r.end(), "not delivered: 2")
				return
			}
			r.offered(2)
			r.recovered("", 2, 1)
			r.finish()
		})
	}
}

func TestStoredCopyEqualsTheLiveReport(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{IDs: []sip.Identity{ben, cleo}, Alias: "sip:fa-driver@mc.example.org", Label: "cab"})
	r.play(inCell(t, place(1), "001-01-7"))
	live := r.Request("MESSAGE")
	live.Reply(408)
	r.expect(1, resumed)
	r.offered(1)
	contains(t, r.recovered("", 1), r.find(`(?s)(<Report .*</CurrentLocation>)`, live.Body),
		`label="cab"`, `user id="`+ben+`" alias="sip:fa-driver@mc.example.org"`, `user id="`+cleo+`"`)
	r.finish()
}

func TestEverythingGets480WhileTheLinkIsDown(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.client.SetLink(track.LinkOffNetwork)
	r.play(place(1))
	r.Ask(r.contact, 480, head("OPTIONS", "text/plain"), "")
	for _, flow := range []string{`<Request RequestId="q1"/>`, `<Configuration/>`} {
		r.tell(480, locationType, locationInfo(flow))
	}
	for _, root := range []string{"history-request", "history-status-request", "history-cancel"} {
		r.tell(480, profileType, own(root, `id="h"`, toAna))
	}
	r.client.SetLink(track.LinkUp)
	r.expect(1, resumed)
	r.offered(1)
	r.recovered("", 1)
	r.finish()
}

func TestFullStoreCountsItsLoss(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{StoreLimit: 2})
	r.play(offline(1), offline(2), offline(3), place(4))
	r.expect(4)
	r.offered(2)
	r.recovered("", 3, 2)
	failsWith(t, r.end(), "not delivered: 1")
	equal(t, fmt.Sprint(r.client.Stored()), "{2 0 1}")
}
