package lms

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/sip"
)

func TestUpstreamSubscribe(t *testing.T) {
	t.Parallel()
	for name, include := range map[string]string{
		"grp-fire":  `//pidf:presence/pidf:tuple/pidf:status/pidf:affiliation/@pidf:client [@pidf:status="affiliated"]`,
		"fa-driver": `//pidf:presence/pidf:tuple[@id="sip:fa-driver@mc.example.org"]`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, mcs := grouped(t, "")
			r.watch("desk", name)
			text := strings.NewReplacer("&quot;", `"`, "&#34;", `"`).Replace(mcs.got(1)[0].String())
			has(t, text, "SUBSCRIBE sip:mcs@mc.example.org SIP/2.0\n", "\nEvent: presence\n", "\nExpires: 4294967295\n",
				"\nAccept: application/pidf+xml\n", "\nP-Asserted-Identity: <sip:lms@mc.example.org>\n",
				"\nP-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt\n", "\nContent-Type: multipart/mixed;",
				"Content-Type: "+infoType, `<mcptt-request-uri type="Normal"><mcpttURI>`+uri(name)+"<",
				`<mcptt-calling-user-id type="Normal"><mcpttURI>sip:lms@mc.example.org<`,
				"Content-Type: application/simple-filter+xml", "<include>"+include+"</include>")
			lacks(t, text, "desk")
		})
	}
}

func TestUpstreamIsSharedAndEndsWithItsLastUser(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	desk, wall, chief := r.watch("desk", "grp-fire"), r.watch("wall", "grp-fire"), r.agent("chief")
	chief.orders(triggerOn(every("t", 5), "grp-fire"), "grp-fire ok")
	desk.refresh(200, body{}, "Expires: 0")
	mcs.set("grp-fire", "ana")
	wall.Request("NOTIFY").Reply(481)
	r.until("both have gone", func(s *Server) bool { return s.subscriptions.Stats().Subscriptions == 0 })
	chief.orders(triggerOn(every("t", 6), "grp-fire"), "grp-fire ok")
	chief.send(cancelOwn("grp-fire"))
	r.followsNothing(mcs)

	var got []string
	for _, m := range mcs.got(2) {
		got = append(got, m.Header("Expires"))
	}
	same(t, got, "4294967295", "0")
}

func TestUpstreamIsRefreshed(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "membership-timeout: 900ms\n")
	desk := r.watch("desk", "grp-fire")
	mcs.locked(func() { mcs.members["grp-fire"] = []string{"ana", "ben", "cleo"} })
	desk.upTo("cleo joined grp-fire")
	seen := mcs.got(2)
	same(t, seen[1].Headers("Call-ID"), seen[0].Header("Call-ID"))
	has(t, seen[1].String(), ";tag=peer", "\nExpires: 4294967295\n")
}

func TestUpstreamIsMadeAgain(t *testing.T) {
	t.Parallel()
	forget := func(mcs *owner) { mcs.locked(func() { clear(mcs.dialogs) }) }
	for name, lose := range map[string]func(*owner){
		"481 after a lost connection": func(mcs *owner) { forget(mcs); mcs.peer.Disconnect() },
		"deactivated":                 func(mcs *owner) { mcs.say(200, "grp-fire", "terminated;reason=deactivated", "") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, mcs := grouped(t, "")
			desk := r.watch("desk", "grp-fire")
			mcs.answer("grp-fire", 404) // as a proxy may say of a server that restarts
			before := len(mcs.got(1))
			lose(mcs)
			desk.told("grp-fire pending")
			r.reports("ana")
			desk.told("ana 1")
			siptest.Eventually(t, "a new SUBSCRIBE is refused", func() bool {
				return slices.ContainsFunc(mcs.got(0)[before:], func(m *siptest.Message) bool { return m.Body != "" })
			})

			mcs.set("grp-fire", "ben", "cleo")
			mcs.resume()
			desk.told("grp-fire ok", "cleo joined grp-fire", "ana left grp-fire")
			mcs.serves("grp-fire")
		})
	}
}

func TestDialogOutlivesItsConnection(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	desk := r.watch("desk", "grp-fire")
	mcs.locked(func() { mcs.members["grp-fire"] = []string{"ben"} })
	mcs.peer.Disconnect()
	desk.upTo("ana left grp-fire")
	seen := mcs.got(2)
	same(t, seen[1].Headers("Call-ID"), seen[0].Header("Call-ID"))
}

func TestServerThatIsDown(t *testing.T) {
	t.Parallel()
	// No other test takes ports on this address, so the port stays free.
	mcs := newOwner(t, "127.0.0.3:0", map[string][]string{"grp-fire": {"ana"}})
	r := serve(t, mcs.file())
	r.reports("ana", "ben")
	desk := r.watch("desk", "grp-fire")
	mcs.peer.Close()
	desk.told("grp-fire pending")
	wall, asker := r.agent("wall").subscribe(subscribeTo(0, "grp-rescue")), r.agent("chief")
	wall.told("grp-rescue pending")
	asker.send(requestFor("grp-fire", "grp-rescue"), wantOutcome)
	asker.located([]string{"ana 1"}, "grp-fire pending", "grp-rescue unreachable")

	back := newOwner(t, mcs.peer.Addr(), map[string][]string{"grp-fire": {"ben"}, "grp-rescue": {"ana"}})
	desk.told("grp-fire ok", "ben joined grp-fire", "ana left grp-fire", "ben 2")
	wall.told("grp-rescue ok", "ana joined grp-rescue", "ana 1")
	back.serves("grp-fire", "grp-rescue")
}

func TestMembersAreNotTrustedForEver(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "membership-timeout: 600ms\n")
	desk := r.watch("desk", "dan", "fa-driver")
	mcs.locked(func() { mcs.mute = true })
	mcs.set("fa-driver", "ana") // its last word
	r.until("the holder is dropped", func(s *Server) bool { return peek(s.groups, "byMember").Len() == 0 })
	r.reports("ana", "dan")
	lines := desk.upTo("dan 2")
	same(t, lines[max(len(lines)-3, 0):], "fa-driver pending", "ana left fa-driver", "dan 2")
	mcs.locked(func() { mcs.mute = false })
	same(t, desk.upTo("ana 1")[:3], "fa-driver ok", "ana joined fa-driver", "ana 1")
}

func TestWordThatWaitsForTheDiskKeepsTheMembers(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	desk, s := r.watch("desk", "fa-driver"), r.server
	s.rt.Locked(func() { // as if the last word had not been applied yet
		followed := peek(s.groups, "byID").MapIndex(reflect.ValueOf(sip.Identity(uri("fa-driver"))))
		confirmed := field[time.Time](peek(followed, "confirmed"))
		*confirmed = confirmed.Add(-s.config.MembershipTimeout)
		(*field[core.Timer](peek(followed, "distrust"))).Reset(time.Second)
	})
	r.skip(time.Second)
	r.reports("ana")
	desk.told("ana 1")
}

func TestGroupThatItsServerRefusesIsDropped(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	ana, other := r.radio("ana"), r.watch("chief", "grp-rescue")
	mcs.answer("grp-none", 0)
	early := r.agent("desk").subscribe(subscribeTo(0, "grp-none"))
	early.told("grp-none pending")
	mcs.resume()
	early.told("grp-none refused", "terminated;reason=rejected")

	wall := r.watch("wall", "cleo", "fa-driver")
	r.agent("fitter").orders(triggerOn(every("t", 5), "fa-driver"), "fa-driver ok")
	ana.runs(every("t", 5))
	mcs.say(200, "fa-driver", "terminated;reason=noresource", "")
	wall.told("fa-driver refused")
	ana.runs()
	r.reports("ana", "cleo")
	wall.told("cleo 2")
	other.told("cleo 2")
	mcs.serves("grp-rescue")
}

func TestMalformedPresenceChangesNobody(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	desk, other := r.watch("desk", "grp-fire"), r.watch("chief", "grp-rescue")
	for _, document := range []string{"<presence", "<html/>", presence("grp-rescue", "dan")} {
		mcs.say(400, "grp-fire", "active", document)
		r.reports("dan", "ben")
		desk.told("grp-fire pending", "ben 2")
		other.told("ben 2")
		mcs.set("grp-fire", "ana", "ben")
		desk.told("grp-fire ok")
	}
	has(t, r.log.String(), "the MC service server gives no members")
}

func TestOnlyTheAffiliatedAndTheActivatedCount(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	mcs.set("fa-driver")
	desk := r.watch("desk", "grp-empty", "fa-driver")
	affiliation := func(status string) string { return `<m:affiliation client="urn:uuid:1" status="` + status + `"/>` }
	mcs.say(200, "grp-empty", "active", presenceOf("grp-empty",
		tuple("ana", affiliation("affiliating")), tuple("ben", affiliation("deaffiliating")+affiliation("affiliated")),
		tuple("cleo", ""), tuple("urn:nobody", affiliation("affiliated")), tuple("dan", affiliation("deaffiliating"))))
	activation := func(status string) string { return `<f:functionalAlias status="` + status + `"/>` }
	mcs.say(200, "fa-driver", "active", presenceOf("fa-driver",
		tuple("ana", activation("take-over-possible")), tuple("dan", activation("activated"))))
	r.reports("ana", "cleo", "dan")
	desk.told("ben joined grp-empty", "dan joined fa-driver", "dan 3")
}

func TestSilentServerHoldsUpOnlyItsGroup(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "request-timeout: 400ms\n")
	r.reports("ana", "ben", "cleo")
	r.watch("wall", "fa-driver")
	mcs.answer("grp-rescue", 0)
	desk, asker := r.agent("desk").subscribe(subscribeTo(0, "grp-rescue", "fa-driver")), r.agent("chief")
	desk.told("grp-rescue pending", "fa-driver ok", "ana joined fa-driver", "ana 1")
	asker.send(requestFor("grp-rescue", "fa-driver"), wantOutcome)
	asker.located([]string{"ana 1"}, "grp-rescue timeout")
	asker.orders(triggerOn(every("t", 5), "grp-rescue"), "grp-rescue pending")
	r.agent("desk").subscribe(subscribeTo(0, "grp-rescue"), "Expires: 0").told("grp-rescue pending", "terminated;reason=timeout")

	mcs.resume()
	desk.told("grp-rescue ok", "ben joined grp-rescue", "cleo joined grp-rescue", "ben 2", "cleo 3")
}
