package msserver

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/sip"
)

func TestPublicationIsMadeRefreshedModifiedAndRemoved(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana := r.party("ana")
	made := ana.publish(200, joins("ana", "radio", "fire"))
	equal(t, made.Header("Expires"), "4294967295")
	equal(t, made.Header("Warning"), "")

	refreshed := ana.publish(200, none, ifMatch(made))
	ana.publish(412, none, ifMatch(made))
	equal(t, r.fetch(about("ana")), "radio[fire:affiliated]")

	modified := ana.publish(200, joins("ana", "radio", "all", "staff", "all"), ifMatch(refreshed))
	equal(t, r.fetch(about("ana")), "radio[all:affiliated staff:affiliated]")
	equal(t, r.fetch(about("fire")), "")

	removed := ana.publish(200, none, ifMatch(modified), ending)
	equal(t, removed.Header("Expires"), "0")
	equal(t, r.fetch(about("ana")), "")
	ana.publish(412, none, ifMatch(modified))
	ana.publish(412, none, ifMatch(removed))
}

func TestUserIsAffiliatedWhileAnyClientIs(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana := r.party("ana")
	first := ana.publish(200, joins("ana", "radio", "fire", "all"))
	ana.publish(200, joins("ana", "phone", "fire"))
	ana.publish(200, activates("ana", "phone", "medic"))
	equal(t, r.fetch(about("fire")), "ana[phone radio medic]")

	ana.publish(200, joins("ana", "radio", "all"))
	ana.publish(412, none, ifMatch(first))
	equal(t, r.fetch(about("fire")), "ana[phone medic]")

	ana.publish(200, joins("ana", "phone", "fire", "unknown"), ending)
	equal(t, r.fetch(about("fire")), "")
	equal(t, r.fetch(about("all")), "ana[radio medic]")

	ana.publish(200, joins("ana", "radio"))
	equal(t, r.fetch(about("ana")), "radio[]")
	ana.publish(200, joins("ana", "never-seen"), ending)
}

func TestEntityTagServesOnlyItsPublication(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana, operator := r.party("ana"), r.party("mcs")
	tag := ifMatch(ana.publish(200, joins("ana", "radio", "fire")))

	r.party("ben").publish(412, none, tag, ending)
	ana.publish(412, none, "SIP-If-Match: invented")
	ana.publish(400, none, tag+", other")
	ana.publish(412, joins("ana", "phone", "all"), tag)
	ana.publish(412, activates("ana", "radio", "medic"), tag)
	operator.publish(412, joins("ben", "radio", "all"), tag)
	operator.publish(412, about("ben"), tag, ending)
	equal(t, r.fetch(about("ana")), "radio[fire:affiliated]")

	operator.publish(200, about("ana"), tag, ending)
	equal(t, r.fetch(about("ana")), "")
}

func TestUnacceptableEntriesAreLeftOut(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	cleo := r.party("cleo")
	made := cleo.publish(200, joins("cleo", "radio", "all", "fire", "unknown", "medic", "no:&quot;uri"))
	equal(t, made.Header("Warning"), `399 mc.example.org "left out: no:\"uri (unknown or not allowed), `+
		`sip:fire@mc.example.org (unknown or not allowed), sip:medic@mc.example.org (unknown or not allowed), `+
		`sip:unknown@mc.example.org (unknown or not allowed)"`)

	contains(t, cleo.publish(403, joins("cleo", "radio", "fire", "unknown")).Header("Warning"), "sip:fire@", "sip:unknown@")
	cleo.publish(403, activates("cleo", "radio", "medic", "all"))
	equal(t, r.fetch(about("cleo")), "radio[all:affiliated]")
	cleo.publish(200, none, ifMatch(made))

	many := cleo.publish(200, joins("cleo", "radio", append(numbered("g", 20), "all")...))
	contains(t, many.Header("Warning"), `, 12 more"`)
}

func TestLeavingEntryIsNotWanted(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.party("ana").publish(200, pidf("PresInfo", "ana", tuple("radio",
		`<m:affiliation group="sip:fire@mc.example.org" status="deaffiliating"/><m:affiliation group="sip:all@MC.example.org;x=1"/>`)))
	equal(t, r.fetch(about("ana")), "radio[all:affiliated]")
}

func TestOnlyTheOperatorPublishesForOthers(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.party("ben").publish(403, joins("ana", "radio", "all"))
	r.party("ben").publish(403, parts(about("ana"), joins("ben", "radio", "all")))
	r.party("lms").publish(403, joins("ana", "radio", "all"))
	r.party("sip:eve@other.example.net").publish(403, joins("sip:eve@other.example.net", "radio"))
	operator := r.party("mcs")
	operator.publish(403, joins("cleo", "radio", "fire"))
	operator.publish(403, joins("medic", "radio", "all"))
	equal(t, r.fetch(about("all")), "")

	operator.publish(200, parts(about("ana"), joins("ben", "radio", "all")))
	equal(t, r.fetch(about("all")), "ana[radio]")
}

func TestGroupMayAdmitAnotherDomain(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(r *rig) { r.config.Groups[1].Members = []Pattern{"sip:*@other.example.net"} })
	const eve = "sip:eve@other.example.net"
	contains(t, r.party(eve).publish(200, joins(eve, "radio", "fire", "all")).Header("Warning"), "sip:all@")
	equal(t, r.fetch(about("fire")), "eve@other.example.net[radio]")
}

func numbered(prefix string, n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprint(prefix, i))
	}
	return names
}

func TestMalformedPublishIsRefused(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana := r.party("ana")
	ana.publish(200, joins("ana", "radio", "fire"))
	for _, c := range []struct {
		status int
		body   body
		cause  string
	}{
		{400, none, "needs a presence document"},
		{400, about("ana"), "needs a presence document"},
		{400, filter(typeCall), "no other flow"},
		{400, body{"application/pidf+xml", "<presence"}, ""},
		{400, pidf("PresInfo", "ana", ""), "one tuple"},
		{400, pidf("PresInfo", "ana", tuple("radio", "")+tuple("phone", "")), "one tuple"},
		{400, pidf("PresInfo", "ana", tuple("radio", `<m:functionalAlias functionalAliasID="sip:medic@mc.example.org"/>`)), "either"},
		{400, joins("no:user", "radio"), "the subject"},
		{400, joins("ana", "radio&#1;", "fire"), ""},
		{413, joins("ana", strings.Repeat("c", maxClientID+1), "fire"), "client ID"},
		{403, joins("ana", "radio", numbered("g", maxEntries+1)...), `"102 too many simultaneous affiliations"`},
		{413, activates("ana", "radio", numbered("a", maxEntries+1)...), "more than 256 aliases"},
		{413, pidf("PresInfo", "ana", strings.Repeat(" ", maxBody)), "body is longer"},
	} {
		contains(t, ana.publish(c.status, c.body).Header("Warning"), c.cause)
	}
	contains(t, ana.publish(415, body{"text/plain", "hello"}).Header("Accept"), "application/pidf+xml")
	equal(t, r.fetch(about("fire")), "ana[radio]")
}

func TestPeersDialectsAreServed(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(r *rig) {
		lab(r)
		r.config.Groups, r.config.Aliases = []Group{{ID: "sip:fire@mcx.test"}}, []Alias{{ID: "sip:driver@mcx.test"}}
	})
	sample := func(name string) string {
		data, err := os.ReadFile("../testdata/samples/" + name)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	alice := &party{siptest.New(t, string(sip.UDP)), r, "sip:alice@mcx.test"}
	alice.Write(r.addr(), strings.Replace(sample("affiliation-no-namespace.sip"), "127.0.0.1:5070", alice.Addr(), 1))
	alice.Response(200)
	alice.publish(200, body{"application/pidf+xml", sample("alias-publish.xml")})
	equal(t, r.fetch(about("sip:fire@mcx.test")), "alice@mcx.test[urn:uuid:00000000-0000-1000-8000-000000000001 driver@mcx.test]")
}
