//go:build unix

package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// These tests open what a released binary has stored; testdata/stores/make.sh says what that is.

const releasedStores = "stores/a7c4a9d/"

func startForStores(t *testing.T) *proctest.LMS {
	t.Helper()
	t.Parallel()
	return proctest.StartLMS(t, proctest.Testdata(t, "stores/lms.yaml"))
}

func TestLMSOpensTheStoreOfARelease(t *testing.T) {
	lms := startForStores(t)
	lms.RestartOn(releasedStores + "lms.tar.gz")
	server := lms.Port.Over("tcp")

	located := client(t, server, "locate", ana, cleo).Succeed()
	if fixes := located.Locations(ana); len(fixes) != 1 || !near(fixes[0], 48.8584, 2.2945) || fixes[0].Label != "cab" {
		t.Errorf("ana is at %+v", fixes)
	}
	if fixes := located.Locations(cleo); len(fixes) != 1 || !near(fixes[0], 48.8606, 2.3376) {
		t.Errorf("cleo is at %+v", fixes)
	}
	client(t, server, "run", "--user", ben, "--at", "1,2").AwaitLog("every 7s")

	subscriber := siptest.New(t, "tcp")
	subscriber.Ask(lms.Port.Addr(), 200, `SUBSCRIBE sip:lms@mc.example.org SIP/2.0
Via: [via]
From: <sip:desk@mc.example.org>;tag=stored
`+proctest.Read(t, proctest.Testdata(t, releasedStores+"subscription.txt"))+`Call-ID: stored
CSeq: 2 SUBSCRIBE
P-Asserted-Identity: <sip:desk@mc.example.org>
Contact: [contact]
Event: mcx-location
Expires: 60`, "")
	if notify := subscriber.Accept("NOTIFY"); notify.CSeq() <= 1000 || !strings.Contains(notify.Body, "<threebytes>4553932<") {
		t.Errorf("the stored dialog goes on with:\n%s", notify)
	}

	lms.Stop()
	stored := slices.DeleteFunc(lms.Fixes(), func(l proctest.Line) bool { return l.User == ben })
	if len(stored) != 2 {
		t.Errorf("the history is %+v", stored)
	}
}

func TestClientOpensTheStoreOfARelease(t *testing.T) {
	server := startForStores(t).Port.Over("tcp")
	data := proctest.Unpacked(t, releasedStores+"lmc.tar.gz")
	client(t, server, "run", "--user", cleo, "--at", "1,2", "--data", data).AwaitLocations(cleo, 1)
	history := client(t, server, "history", cleo).Succeed().Locations(cleo)
	for _, latitude := range []float64{48.82, 48.83, 48.84} {
		if !slices.ContainsFunc(history, func(l proctest.Line) bool { return near(l, latitude, 2.31) }) {
			t.Errorf("no fix at %v in %+v", latitude, history)
		}
	}
}

func TestMSServerOpensTheStoreOfARelease(t *testing.T) {
	msserver := startForStores(t).StartMSServer(proctest.Testdata(t, "stores/msserver.yaml"))
	msserver.RestartOn(releasedStores + "msserver.tar.gz")
	server := msserver.Port.Over("tcp")
	for command, want := range map[string]string{
		"affiliate": `{"sip:grp-all@mc.example.org":"affiliated"}`, "activate": `{"sip:fa-driver12@mc.example.org":"activated"}`,
	} {
		if got := client(t, server, command, "--user", ana, "--mc-server", server).Succeed().Stdout(); !strings.Contains(got, want) {
			t.Errorf("%s prints %s", command, got)
		}
	}
}
