package lms

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestNodesShareOneUpstreamSubscription(t *testing.T) {
	t.Parallel()
	_, a, b, o := groupedPair(t, "")
	a.reports("ana", "ben", "cleo")
	asker := b.agent("desk")
	asker.send(request("grp-fire"), wantOutcome)
	asker.located([]string{"ana 1", "ben 2"})
	asker.ask(403, "MESSAGE", request("grp-none"))
	a.followsNothing(o)
	b.followsNothing(o)

	here, there := a.watch("desk", "grp-fire"), b.watch("chief", "grp-fire")
	o.serves("grp-fire")
	o.set("grp-fire", "ana", "cleo")
	for _, d := range []*dialog{here, there} {
		d.told("cleo joined grp-fire", "ben left grp-fire", "cleo 3")
	}
	a.current()
	same(t, slices.Sorted(slices.Values(b.current().audited("subscribe")[4:])),
		"sip:chief@mc.example.org [sip:cleo@mc.example.org] []", "sip:desk@mc.example.org [sip:cleo@mc.example.org] []")
	here.refresh(200, body{}, "Expires: 0")
	there.refresh(200, body{}, "Expires: 0")
	a.followsNothing(o)
	b.followsNothing(o)
}

func TestUpstreamSubscriptionMovesWithTheCommonShard(t *testing.T) {
	t.Parallel()
	c, _, b, o := groupedPair(t, "")
	desk := b.watch("desk", "grp-fire")
	o.locked(func() { o.members["grp-fire"] = []string{"ana", "cleo"} }) // nobody hears of this
	c.kill("a")
	desk.told("cleo joined grp-fire", "ben left grp-fire")
	a := c.start("a")
	a.reports("ben", "cleo")
	desk.told("cleo 2")
	asker := a.agent("desk")
	asker.send(request("grp-fire"), wantOutcome)
	asker.located([]string{"cleo 2"}, "ana unreachable")
}

func TestDoubtAboutAGroupReachesEveryNode(t *testing.T) {
	t.Parallel()
	_, _, b, o := groupedPair(t, "membership-timeout: 3s\n")
	desk := b.watch("desk", "grp-fire")
	o.locked(func() { o.mute = true })
	desk.told("grp-fire pending", "ana left grp-fire", "ben left grp-fire")
	o.locked(func() { o.mute = false })
	desk.told("grp-fire ok", "ana joined grp-fire", "ben joined grp-fire")
}

func TestGroupThatTheHolderDoesNotFollowIsNotTrustedForEver(t *testing.T) {
	t.Parallel()
	c, a, b, o := groupedPair(t, "membership-timeout: 2s\n")
	a.watch("desk", "grp-fire")
	a.stop()
	b.owns("(common)", "a", "b")
	c.yaml = strings.Replace(c.yaml, "sip:wall@", "sip:late@", 1)
	a = c.start("a")
	late := a.watch("late", "grp-fire") // whom b's file does not let subscribe
	b.agent("desk").send(cancelOwn("grp-fire"))
	o.serves()
	late.hears("grp-fire pending", "ana left grp-fire", "ben left grp-fire")
}

func TestMembersFromBeforeALongOutageGetNoLocationOut(t *testing.T) {
	t.Parallel()
	c, a, b, o := groupedPair(t, "membership-timeout: 2s\n")
	a.reports("ana", "ben")
	desk := b.watch("desk", "grp-fire")
	b.stop()
	desk.upTo("ben 2")
	a.delivered()
	a.stop()
	o.answer("grp-fire", 0)
	siptest.Eventually(t, "the members are too old", func() bool { return b.server.groups.HasStale() && a.server.groups.HasStale() })

	c.start("b").agent("ben").send(report(at(3)))
	o.locked(func() { o.members["grp-fire"] = []string{"cleo"} })
	o.resume()
	lacks(t, strings.Join(desk.upTo("cleo joined grp-fire"), "\n"), "ana 1", "ben 2", "ben 3")
}
