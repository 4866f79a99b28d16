package lmc_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	fire     = "sip:grp-fire@mc.example.org"
	rescue   = "sip:grp-rescue@mc.example.org"
	instance = "urn:x-test:cab"
)

type states = map[xmlschema.URI]xmlschema.MemberState

// publishing runs a method of the client, and gives what it returns as text.
func (s *server) publishing(method func() (states, error)) <-chan string {
	result := make(chan string, 1)
	s.calls.Go(func() {
		held, err := method()
		result <- strings.NewReplacer("sip:", "", "@mc.example.org", "").Replace(fmt.Sprint(held, err))
	})
	return result
}

func presence(schema, tuples string) string {
	return `<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcptt` + schema + `:1.0" entity="` + ana + `">` + tuples + `</presence>`
}

func tuple(id, content string) string {
	return `<tuple id="` + id + `"><status>` + content + `</status></tuple>`
}

func affiliation(group, state string) string {
	return `<m:affiliation group="` + group + `" status="` + state + `"/>`
}

func groups(content string) string { return presence("PresInfo", tuple(instance, content)) }

// notifyPresence sends a NOTIFY in the dialog of a SUBSCRIBE, and does not wait for its answer.
func (s *server) notifyPresence(subscribe *siptest.Message, cseq int, state, body string) {
	s.t.Helper()
	s.learnContact(subscribe)
	s.Send(s.contact, fmt.Sprintf(`NOTIFY sip:ana@%s SIP/2.0
Via: [via]
From: <sip:mcs@mc.example.org>;tag=peer
To: %s
Call-ID: %s
CSeq: %d NOTIFY
Contact: [contact]
Event: presence
Subscription-State: %s
Content-Type: application/pidf+xml`, s.contact, subscribe.Header("From"), subscribe.Header("Call-ID"), cseq, state), body)
}

// fetched serves a fetch, whose NOTIFY must get the status.
func (s *server) fetched(status int, body string) *siptest.Message {
	s.t.Helper()
	m := s.Request("SUBSCRIBE")
	equal(s.t, m.Header("Expires"), "0")
	m.Reply(200, "Expires: 0", "Contact: [contact]")
	s.notifyPresence(m, 1, "terminated;reason=timeout", body)
	s.Response(status)
	return m
}

func affiliating(t *testing.T) (*server, <-chan string) {
	s := newServer(t, "tcp", lmc.Config{Instance: instance})
	return s, s.publishing(func() (states, error) { return s.client.Affiliate(t.Context(), "sip:grp-fire@MC.example.org") })
}

func TestAffiliateListsAllThatThisClientWants(t *testing.T) {
	t.Parallel()
	s, result := affiliating(t)
	fetch := s.fetched(200, presence("PresInfo",
		tuple(instance, affiliation(rescue, "affiliated")+affiliation("sip:grp-old@mc.example.org", "deaffiliating"))+
			tuple("urn:x-test:other", affiliation("sip:grp-other@mc.example.org", "affiliated"))))
	equal(t, fetch.Header("Accept"), "application/pidf+xml")
	contains(t, fetch.Body, "<mcpttURI>"+ana+"</mcpttURI>", instance)

	m := s.Accept("PUBLISH")
	equal(t, m.Start, "PUBLISH sip:mcs@mc.example.org SIP/2.0")
	equal(t, m.Header("Event")+" "+m.Header("Expires"), "presence 4294967295")
	equal(t, m.Header("P-Preferred-Service"), "urn:urn-7:3gpp-service.ims.icsi.mcptt")
	contains(t, m.Body, "<mcpttURI>"+ana+"</mcpttURI>", "<m:p-id>",
		tuple(instance, `<m:affiliation group="`+fire+`"/><m:affiliation group="`+rescue+`"/>`))

	s.fetched(200, groups(affiliation(fire, "affiliating")+affiliation(rescue, "affiliated")))
	s.fetched(200, groups(affiliation(fire, "affiliated")+affiliation(rescue, "affiliated")))
	equal(t, next(t, result), "map[grp-fire:affiliated grp-rescue:affiliated] <nil>")
}

func TestLeavingTheLastGroupEndsThePublication(t *testing.T) {
	t.Parallel()
	mcs := &server{Peer: siptest.New(t, "udp"), t: t}
	address, err := sip.ParseAddress(mcs.Address())
	equal(t, err, nil)
	lms := newServer(t, "tcp", lmc.Config{Instance: instance, MCServer: address, MCServerIdentity: "sip:pf@mc.example.org"})
	result := lms.publishing(func() (states, error) { return lms.client.Deaffiliate(t.Context(), fire) })
	mcs.fetched(200, groups(affiliation(fire, "affiliated")))
	m := mcs.Accept("PUBLISH")
	equal(t, m.Start+" "+m.Header("Expires"), "PUBLISH sip:pf@mc.example.org SIP/2.0 0")
	lacks(t, m.Body, fire)
	mcs.fetched(200, presence("PresInfo", ""))
	equal(t, next(t, result), "map[] <nil>")
	equal(t, len(lms.Requests()), 0)
}

func TestNothingIsPublishedOnAnUnknownList(t *testing.T) {
	t.Parallel()
	s, result := affiliating(t)
	s.fetched(400, "<presence")
	contains(t, next(t, result), "the server's presence document cannot be read")

	s, result = affiliating(t)
	s.fetched(200, "")
	contains(t, next(t, result), "holds no presence document")
}

func TestRefusedAffiliation(t *testing.T) {
	t.Parallel()
	s, result := affiliating(t)
	s.fetched(200, groups(""))
	s.Request("PUBLISH").Reply(403)
	equal(t, next(t, result), "map[] affiliate: 403 Forbidden")
}
