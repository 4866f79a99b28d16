package msserver

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestWhoMaySubscribe(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const eve = "sip:eve@other.example.net"
	for _, c := range []struct {
		body             body
		allowed, refused []string
	}{
		{about("fire", typeAffiliation), []string{"ana", "lms", "gms", "mcs"}, []string{"cleo", eve}},
		{about("all"), []string{"cleo", "mcs"}, []string{eve}},
		{about("staff"), []string{"chief"}, []string{"ben"}},
		{about("medic"), []string{"ben", "lms", "mcs"}, []string{"cleo"}},
		{about("driver", oneTuple(uri("ana"))), []string{"cleo", "gms"}, []string{eve}},
		{about("ana"), []string{"ana", "lms", "mcs"}, []string{"ben"}},
		{aliasesOf("ana", oneTuple("radio")), []string{"ana", "lms", "mcs"}, []string{"ben"}},
		{about("unknown"), nil, []string{"ana"}},
		{about("unknown", typeAffiliation), nil, []string{"ana", "lms", "mcs"}},
		{about("unknown", oneTuple(uri("unknown"))), nil, []string{"ana", "lms", "mcs"}},
		{about("unknown", oneTuple(uri("ana"))), nil, []string{"ana", "lms"}},
		{about(eve), nil, []string{eve, "lms"}},
		{none, nil, []string{"ana", "lms"}},
	} {
		for _, name := range c.allowed {
			r.watch(name, c.body, ending).ended()
		}
		for _, name := range c.refused {
			equal(t, r.party(name).ask("SUBSCRIBE", 403, c.body).Header("Warning"),
				`399 mc.example.org "the subject is unknown, or the sender is not authorised for it"`)
		}
	}
}

func TestServerMustNameTheTypes(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	for _, name := range []string{"lms", "gms"} {
		contains(t, r.party(name).ask("SUBSCRIBE", 400, about("fire")).Header("Warning"), "group dynamic data types")
	}
	w := r.watch("lms", about("fire", typeCall))
	w.sees("")
	w.again(400, filter(oneTuple(uri("ana"))))
}

func TestSubjectMayBeTheRequestURI(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana := &party{siptest.New(t, "udp"), r, "ana"}
	ana.publish(200, joins("ana", "radio", "fire"))
	head := strings.Replace(ana.head("SUBSCRIBE", none), "sip:mcs@", "sip:fire@", 1)
	w := &watch{party: ana, made: ana.Ask(r.addr(), 200, head, "")}
	w.sees("ana[radio]")
}

func TestEverySubscribeIsFollowedByTheFullState(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana := r.party("ana")
	ana.publish(200, joins("ana", "radio", "fire"))
	r.party("mcs").publish(200, sets("fire", emergency))
	w := r.watch("lms", about("fire", typeAffiliation), "Accept: application/pidf+xml")
	equal(t, w.made.Header("Expires"), "4294967295")
	w.sees("ana[radio]")
	w.again(200, none)
	w.sees("ana[radio]")
	w.again(200, filter(typeEmergency))
	w.sees("emergency:ana")

	w.again(403, none, "P-Asserted-Identity: <sip:gms@mc.example.org>")
	w.again(423, none, "Expires: 60")
	w.again(500, none, "CSeq: 1 SUBSCRIBE")
	w.again(200, none, ending)
	equal(t, gist(t, w.ended().Body), "emergency:ana")
	w.again(481, none)
}

func TestFetchLeavesNoSubscription(t *testing.T) {
	t.Parallel()
	w := newRig(t).watch("ana", about("staff"), ending)
	equal(t, w.made.Header("Expires"), "0")
	w.again(481, none)
	equal(t, gist(t, w.ended().Body), "chief[chief]")
}

func TestSubscriberThatForgotIsDropped(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(r *rig) { r.capacity.subscriptions = 1 })
	w := r.watch("ana", about("fire"))
	w.take().Reply(481)
	awaitRoom(r.party("ana"))
	w.again(481, none)
}

func TestMalformedSubscribeIsRefused(t *testing.T) {
	t.Parallel()
	ana := newRig(t).party("ana")
	ana.ask("SUBSCRIBE", 400, joins("ana", "radio"))
	ana.ask("SUBSCRIBE", 400, about("fire", "//unknown"))
	ana.ask("SUBSCRIBE", 400, about("medic", oneTuple("radio")))
	ana.ask("SUBSCRIBE", 400, about("no:group"))
	ana.ask("SUBSCRIBE", 400, about("fire"), "Contact:")
	ana.ask("SUBSCRIBE", 400, about("fire"), "Call-ID: \xff")
	ana.ask("SUBSCRIBE", 406, about("fire"), "Accept: text/plain")
	ana.ask("SUBSCRIBE", 481, about("fire"), "To: <sip:mcs@mc.example.org>;tag=invented")
}

func TestEachIsAnsweredInItsService(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana := r.party("ana")
	ana.publish(200, parts(about("ana"), joins("ana", "radio", "fire")).in("mcvideo"))
	ana.publish(200, activates("ana", "radio", "medic").in("mcdata"))
	for _, service := range []string{"mcptt", "mcdata", "mcvideo"} {
		icsi := "urn:urn-7:3gpp-service.ims.icsi." + service
		group := r.watch("lms", about("fire", typeAffiliation).in(service))
		group.sees("ana[radio medic]")
		group.again(200, none)
		m := group.sees("ana[radio medic]")
		contains(t, m.Body, `"urn:3gpp:ns:`+service+`PresInfo:1.0"`)
		equal(t, m.Header("P-Asserted-Service"), icsi)

		head := strings.Replace(ana.head("SUBSCRIBE", none, "P-Preferred-Service: "+icsi, ending), "sip:mcs@", "sip:medic@", 1)
		ana.Ask(r.addr(), 200, head, "")
		contains(t, ana.Accept("NOTIFY").Body, `"urn:3gpp:ns:`+service+`PresInfoFA:1.0"`)
	}
}
