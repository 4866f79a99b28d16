//go:build unix

package e2e

import (
	"encoding/xml"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// It is not parallel, so that the times in its log are its own.
func TestGroupOf5000ThroughAKillOfEachServer(t *testing.T) {
	const size, batch = 5000, 100
	lms, msserver := startBoth(t)
	group := target{"group", "sip:grp-all@mc.example.org"}
	g := &largeGroup{t: t, fleet: newFleet(t, group.id, lms.Port, msserver.Port), follower: follow(t, "tcp", lms.Port, group)}
	g.everyone = units(0, size+6*batch)
	steady, strangers := units(5*batch, size-5*batch), units(size+5*batch, batch)
	// Each turn swaps a batch, so the size stays, and no earlier membership can pass for a later one.
	turn := func(n int) { g.fleet.change(units(size+n*batch, batch), units(n*batch, batch)) }

	g.timed("5,000 affiliate, until the subscriber knows them", func() {
		g.fleet.change(units(0, size), nil)
		g.awaitMembers()
	})
	g.timed("all report, until the subscriber has the members' reports", g.checkRound)
	g.timed("a request, until its 5,000 answers and the outcome", g.checkRequest)

	// The kill follows the last 200 at once, when the LMS may not have been told yet.
	turn(0)
	msserver.Kill()
	g.fleet.disconnect()
	g.follower.awaitResult("pending")
	g.checkReports(strangers, steady)
	g.timed("the MC service server starts and 200 change, until the subscriber knows", func() {
		msserver.Restart()
		turn(1)
		g.awaitMembers()
	})
	g.checkRound()

	// The subscriber answers nothing meanwhile, so the kill finds these changes and reports in its backlog.
	turn(2)
	g.fleet.report(slices.Concat(strangers, steady))
	lms.Kill()
	g.fleet.disconnect()
	turn(3)
	g.timed("the LMS starts and 200 change, until the subscriber knows and has its backlog", func() {
		lms.Restart()
		turn(4)
		g.awaitMembers()
		g.awaitLatest(steady)
	})
	g.checkRound()
	g.checkRequest()

	g.follower.fixes = nil
	g.follower.unsubscribe()
	if !maps.Equal(g.follower.members, g.fleet.members) {
		t.Errorf("the subscriber ends with %d members, and not the right ones", len(g.follower.members))
	}
	g.checkAmong(g.follower.fixes)
	lms.Stop()
	msserver.Stop()
}

type largeGroup struct {
	t        *testing.T
	fleet    *fleet
	follower *follower
	everyone []string
}

func (g *largeGroup) timed(what string, step func()) {
	g.t.Helper()
	began := time.Now()
	step()
	g.t.Logf("%s: %s", what, time.Since(began).Round(10*time.Millisecond))
}

func (g *largeGroup) awaitMembers() {
	g.t.Helper()
	g.follower.await("the members are right", func() bool {
		return g.follower.result == "ok" && maps.Equal(g.follower.members, g.fleet.members)
	})
}

// awaitLatest waits for the last report of each of some users.
func (g *largeGroup) awaitLatest(users []string) {
	g.t.Helper()
	missing, read := map[fix]bool{}, 0
	for _, user := range users {
		missing[fix{user, g.fleet.latest[user]}] = true
	}
	g.follower.await("each member's last report has come", func() bool {
		for ; read < len(g.follower.fixes); read++ {
			delete(missing, g.follower.fixes[read])
		}
		return len(missing) == 0
	})
}

// checkRound has everyone report, whether they are in the group, have left it or have yet to join.
func (g *largeGroup) checkRound() {
	g.t.Helper()
	others := slices.DeleteFunc(slices.Clone(g.everyone), func(user string) bool { return g.fleet.members[user] })
	g.checkReports(others, slices.Collect(maps.Keys(g.fleet.members)))
}

// checkReports wants each member's new report once, and no other. The others' are acknowledged before the members' are
// sent, so they would be notified first.
func (g *largeGroup) checkReports(others, members []string) {
	g.t.Helper()
	earlier := g.fleet.reports
	g.follower.fixes = nil
	g.fleet.report(others)
	g.fleet.report(members)
	g.awaitLatest(members)
	if got := slices.DeleteFunc(g.follower.fixes, func(f fix) bool { return f.Number <= earlier }); len(got) != len(members) {
		g.t.Fatalf("the subscriber got %d new reports for %d members", len(got), len(members))
	}
	if g.follower.skipped > 0 {
		g.t.Fatalf("%d reports were skipped", g.follower.skipped)
	}
}

// checkRequest wants each member's last report once, before an outcome that names nobody.
func (g *largeGroup) checkRequest() {
	g.t.Helper()
	console := siptest.New(g.t, "tcp")
	console.Ask(g.fleet.lms.Addr(), 200, head("MESSAGE", desk, "[unique]", "Accept: application/vnd.mcxloc+xml\n"+locationType),
		`<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Request RequestId="q1">`+g.follower.target.xml()+`</Request></location-info>`)
	var answers []fix
	m := console.Accept("MESSAGE")
	for ; !strings.Contains(m.Body, "<outcome"); m = console.Accept("MESSAGE") {
		var answer struct{ Report fix }
		if err := xml.Unmarshal([]byte(m.Body), &answer); err != nil || !strings.Contains(m.Body, `ReportID="q1"`) {
			g.t.Fatalf("want an answer to q1 (%v), got\n%s", err, m)
		}
		answers = append(answers, answer.Report)
	}
	g.checkAmong(answers)
	if len(answers) != len(g.fleet.members) || strings.Contains(m.Body, "<status") {
		g.t.Fatalf("got %d answers for %d members, and then\n%s", len(answers), len(g.fleet.members), m)
	}
}

// checkAmong wants only members' last reports, and none twice.
func (g *largeGroup) checkAmong(fixes []fix) {
	g.t.Helper()
	seen := map[string]bool{}
	for _, f := range fixes {
		if !g.fleet.members[f.User] || f.Number != g.fleet.latest[f.User] || seen[f.User] {
			g.t.Fatalf("%v is leaked, stale or repeated; that user's last report is %d", f, g.fleet.latest[f.User])
		}
		seen[f.User] = true
	}
}
