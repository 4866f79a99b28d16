package lms

import (
	"fmt"
	"slices"
	"testing"
	"time"
)

func requestFor(names ...string) body {
	return locationInfo(`<Request RequestId="q1">` + targets(names...) + `</Request>`)
}

func inInfo(element, name string) body {
	return multipart(info("<"+element+` type="Normal"><mcpttURI>`+uri(name)+"</mcpttURI></"+element+">"), requestFor())
}

func TestRequestForGroupsAndAliases(t *testing.T) {
	t.Parallel()
	alias := info(`<anyExt><location-of-functional-alias-URI type="Normal"><mcpttURI>` + uri("fa-driver") +
		`</mcpttURI></location-of-functional-alias-URI></anyExt>`)
	for name, c := range map[string]struct {
		request         body
		answers, silent []string
	}{
		"group":            {requestFor("grp-fire"), []string{"ana 1", "ben 2"}, nil},
		"alias":            {requestFor("fa-driver"), []string{"ana 1"}, nil},
		"mixed":            {requestFor("ana", "dan", "grp-fire", "grp-rescue", "fa-driver"), []string{"ana 1", "ben 2", "cleo 3", "dan 4"}, nil},
		"resource list":    {request("grp-rescue", "cleo", "fa-driver", "grp-rescue"), []string{"ana 1", "ben 2", "cleo 3"}, nil},
		"group in info":    {inInfo("mcptt-request-uri", "grp-rescue"), []string{"ben 2", "cleo 3"}, nil},
		"alias in info":    {multipart(alias, requestFor()), []string{"ana 1"}, nil},
		"every place":      {multipart(alias, list("dan", "grp-fire"), requestFor("grp-fire")), []string{"ana 1", "ben 2", "dan 4"}, nil},
		"empty group":      {requestFor("grp-empty"), nil, []string{"grp-empty ok"}},
		"unknown group":    {requestFor("grp-none", "dan"), []string{"dan 4"}, []string{"grp-none refused"}},
		"user as a group":  {locationInfo(`<Request RequestId="q1"><targets xmlns="urn:x-mcxloc:1"><user id="` + uri("dan") + `"/><group id="` + uri("ana") + `"/></targets></Request>`), []string{"dan 4"}, []string{"ana refused"}},
		"member not there": {requestFor("grp-far"), []string{"dan 4"}, []string{"eli unreachable"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, mcs := grouped(t, "")
			mcs.set("grp-far", "dan", "eli", "sip:eve@other.example.net", "mcs")
			r.reports("ana", "ben", "cleo", "dan")
			desk := r.agent("desk")
			desk.send(c.request, wantOutcome)
			desk.located(c.answers, c.silent...)
			r.followsNothing(mcs)
		})
	}
}

func TestFetchOfGroupsAndAliases(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "request-timeout: 1m\n")
	r.reports("ana", "ben", "cleo")
	r.agent("desk").subscribe(subscribeTo(0, "ben", "grp-fire", "grp-none", "fa-driver"), "Expires: 0").told(
		"ben ok", "grp-fire ok", "fa-driver ok", "grp-none refused",
		"ben joined grp-fire", "ana joined grp-fire", "ana joined fa-driver", "ben 2", "ana 1", "terminated;reason=timeout")
	has(t, r.agent("desk").dialog().refresh(403, subscribeTo(0, "grp-none"), "Expires: 0").Header("Warning"), `"193 `)
	r.followsNothing(mcs)
}

func TestGroupAndEachMemberNeedTheRight(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, `users: [{identity: "sip:ben@mc.example.org", shares-with: ["sip:medic@mc.example.org"]}]`)
	r.reports("ana", "ben")
	for _, name := range []string{"grp-fire", "fa-driver"} {
		r.agent("clerk").ask(403, "MESSAGE", requestFor(name))
		r.agent("clerk").dialog().refresh(403, subscribeTo(0, name))
	}
	if asked := mcs.got(0); len(asked) > 0 {
		t.Errorf("a refused request went upstream:\n%s", asked[0])
	}

	server := r.watch("mcs", "grp-fire")
	var watchers []*dialog
	for _, name := range []string{"medic", "desk"} { // the one has no rule for ben, and he does not share with the other
		asker := r.agent(name)
		asker.send(requestFor("grp-fire"), wantOutcome)
		asker.located([]string{"ana 1"})
		watchers = append(watchers, r.agent(name).subscribe(subscribeTo(0, "grp-fire")))
		watchers[len(watchers)-1].told("grp-fire ok", "ana joined grp-fire", "ana 1")
	}
	r.agent("ben").send(emergency(at(3)))
	server.told("ben 3 emergency")
	mcs.set("grp-fire", "ana")
	mcs.set("grp-fire", "ana", "ben")
	r.agent("ana").send(report(at(4)))
	for _, watcher := range watchers {
		watcher.told("ana 4")
	}
}

func TestUserWithTwoIDsCountsOnce(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, `users: [{identity: "sip:ana@mc.example.org", ids: ["sip:a1@mc.example.org", "sip:a2@mc.example.org"]}]`)
	mcs.set("grp-fire", "a1", "a2")
	desk, ana := r.watch("desk", "grp-fire"), r.agent("ana")
	ana.send(report(at(1)))
	desk.told("a1 1")
	mcs.set("grp-fire", "ana")
	ana.send(report(at(2)))
	desk.told("ana joined grp-fire", "a1 left grp-fire", "a2 left grp-fire", "ana 2")
}

func TestReportNamesTheGroupsAnsweredAndTheAffiliation(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	mcs.set("grp-rescue", "ana")
	r.watch("wall", "grp-rescue", "grp-empty")
	desk, medic, clerk := r.watch("desk", "grp-fire", "fa-driver"), r.watch("medic", "ana"), r.watch("clerk", "ana")
	server := r.watch("mcs", "fa-driver")
	groups := func(names ...string) (text string) {
		for _, name := range names {
			text += `<x:group id="` + uri(name) + `"/>`
		}
		return text
	}
	const reporter, affiliation, x = "<x:reporter>", "<x:affiliation>", ` xmlns:x="urn:x-mcxloc:1">`
	// The client's word counts only for a group that the LMS does not follow.
	r.agent("ana").send(report(at(1),
		"<x:reporter"+x+groups("grp-rescue")+"</x:reporter>", "<x:affiliation"+x+groups("grp-empty", "grp-choir", "ben")+"</x:affiliation>"))

	has(t, desk.told("ana 1").Body,
		reporter+`<x:user id="`+uri("ana")+`" alias="`+uri("fa-driver")+`"/>`+groups("grp-fire")+"</x:reporter>",
		affiliation+groups("grp-choir", "grp-fire", "grp-rescue")+"</x:affiliation>")
	seen := medic.told("ana 1").Body
	has(t, seen, affiliation+groups("grp-fire")+"</x:affiliation>")
	lacks(t, seen, reporter)
	lacks(t, clerk.told("ana 1").Body, "grp-", "fa-")
	lacks(t, server.told("ana 1").Body, "fa-driver")

	asker := r.agent("medic")
	asker.send(requestFor("grp-fire"))
	has(t, asker.told("ana 1").Body, reporter+groups("grp-fire")+"</x:reporter>", affiliation+groups("grp-fire")+"</x:affiliation>")
}

func TestMemberWhoLeavesIsNotLocated(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "request-timeout: 1m\n")
	ana, ben, desk := r.radio("ana"), r.radio("ben"), r.agent("desk")
	desk.send(freshRequest("grp-fire"), wantOutcome)
	id, _ := ana.asked()
	mcs.set("grp-fire", "ben")
	ana.send(answerTo(id, at(1)))
	ben.answers(at(2))
	desk.located([]string{"ben 2"})
}

func TestAuditSaysByWhichGroup(t *testing.T) {
	t.Parallel()
	mcs := newOwner(t, "127.0.0.1:0", map[string][]string{"grp-fire": {"ana", "ben"}, "fa-driver": {"ben"}})
	r, data := serveOnDisk(t, mcs.file())
	r.reports("ana", "ben")
	r.watch("medic", "grp-fire")
	mcs.set("grp-fire", "ana", "ben", "cleo")
	desk := r.agent("desk")
	desk.send(requestFor("fa-driver"), wantOutcome)
	desk.located([]string{"ben 2"})
	r.agent("fitter").orders(triggerOn(every("t", 5), "grp-fire"), "grp-fire ok")
	r.agent("medic").ask(403, "MESSAGE", overrideOn(every("t", 5), "grp-fire"))
	r.stop()

	var got []string
	err := ReadAudit(data, func(e AuditEntry) error {
		line := fmt.Sprintf("%s %s via(%s)", e.Requester.User(), e.Action, shortName(string(e.Via)))
		for i, name := range slices.Concat(e.Allowed, e.Refused) {
			line += map[bool]string{true: " +", false: " -"}[i < len(e.Allowed)] + shortName(string(name))
		}
		got = append(got, line)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	same(t, got,
		"medic subscribe via() +grp-fire", "medic subscribe via(grp-fire) +ana -ben", "medic subscribe via(grp-fire) -cleo",
		"desk request via() +fa-driver", "desk request via(fa-driver) +ben",
		"fitter configure via() +grp-fire", "fitter configure via(grp-fire) +ana +ben +cleo",
		"medic override via() -grp-fire")
	has(t, r.log.String(), `"action":"request","via":"sip:fa-driver@mc.example.org","allowed":["sip:ben@mc.example.org"]`)
}

func TestGroupSubscriptionWithAnInterval(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	r.reports("ana", "ben", "cleo")
	r.watch("wall", "grp-fire")
	d := r.agent("desk").subscribe(subscribeTo(3600, "grp-fire"))
	d.told("grp-fire ok", "ana joined grp-fire", "ben joined grp-fire", "ana 1", "ben 2")

	// A change of members and an emergency do not wait for the interval. An ordinary report does.
	r.agent("ana").send(report(at(4)))
	mcs.set("grp-fire", "ana", "cleo")
	d.told("cleo joined grp-fire", "ben left grp-fire", "cleo 3")
	r.agent("cleo").send(emergency(at(5)))
	d.told("cleo 5 emergency")

	d.refresh(200, subscribeTo(30, "grp-fire"))
	latest := []string{"ana 4", "cleo 5 emergency"}
	d.told(append([]string{"grp-fire ok", "ana joined grp-fire", "cleo joined grp-fire"}, latest...)...)
	r.skip(30 * time.Second)
	d.told(latest...)
}
