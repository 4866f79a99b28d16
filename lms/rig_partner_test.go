package lms

import (
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"net"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// The partner system, and a third one.
const (
	partnerLMS = "sip:lms@partner.example.net"
	bo         = "sip:bo@partner.example.net"
	cy         = "sip:cy@partner.example.net"
	ops        = "sip:ops@partner.example.net"
	crew       = "sip:grp-crew@partner.example.net"
	pilot      = "sip:fa-pilot@partner.example.net"

	thirdLMS = "sip:lms@third.example.com"
	tia      = "sip:tia@third.example.com"

	everything = "request, subscribe, configure, history, cancel-others, override"
)

// mutualAid lets desk, chief and ops do anything to anyone, and the medic locate bo and the crew.
const mutualAid = `reporting: {}
policy:
  - {who: ["sip:desk@*", "sip:chief@*", "sip:ops@*"], may: [` + everything + `], targets: ["sip:*"]}
  - {who: ["sip:medic@*"], may: [request, subscribe], targets: ["` + bo + `", "` + crew + `"]}
`

func domainOf(id string) string { return id[strings.Index(id, "@")+1:] }

// partnerEntry lets a system do some things to anyone.
func partnerEntry(identity, may string, addresses ...string) string {
	return fmt.Sprintf("  - {domain: %s, identity: %q, address: [\"%s\"], may: [%s], targets: [\"sip:*\"]}\n",
		domainOf(identity), identity, strings.Join(addresses, `", "`), may)
}

var (
	firstPort  = 10_000 + rand.Int32N(10_000)
	portsTried atomic.Int32
)

// lastingAddress is free, and lies below the ports that the system hands out, so it stays free while its server is down.
func lastingAddress(t testing.TB) string {
	t.Helper()
	for range 100 {
		address := fmt.Sprint("127.0.0.1:", firstPort+portsTried.Add(1)%10_000)
		if listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", address); err == nil {
			_ = listener.Close()
			return address
		}
	}
	t.Fatal("no port is free")
	return ""
}

// system is a real server that keeps its address, with the owner of its groups and two more MC service servers,
// dispatch and logger.
type system struct {
	*rig
	mcs  *owner
	file string
}

func newSystem(t testing.TB, identity, address string, members map[string][]string, yaml string) *system {
	t.Helper()
	s := &system{rig: &rig{t: t, disk: &disk{MemFS: vfs.NewCrashableMem()}}, mcs: newOwner(t, "127.0.0.1:0", members)}
	head := strings.Replace(baseFile, "udp://127.0.0.1:0, tcp://127.0.0.1:0", "tcp://"+address, 1) +
		strings.Replace(s.mcs.servers(), "[", `[{identity: "sip:dispatch@mc.example.org"}, {identity: "sip:logger@mc.example.org"}, `, 1)
	s.file = strings.ReplaceAll(head, "mc.example.org", domainOf(identity)) + mutualAid + yaml
	s.startFile(s.file)
	return s
}

// kill stops the server, and leaves its disk as a crash would.
func (s *system) kill() {
	s.t.Helper()
	left := s.disk.afterCrash()
	s.stop()
	s.disk = left
}

func (s *system) revive() {
	s.t.Helper()
	s.startFile(s.file)
}

// exportedAll waits until every partner has been told all.
func (s *system) exportedAll() {
	s.t.Helper()
	s.until("nothing is left to export", func(s *Server) bool {
		for p := range s.rules.Load().Partners() {
			if s.partnerTriggers.Owes(p) {
				return false
			}
		}
		return true
	})
}

func homeGroups() map[string][]string { return map[string][]string{"grp-joint": {"ana", bo}} }

// twoSystems starts two servers that are each other's partners. At home ana and bo are in the joint group. Abroad bo
// and cy are the crew, and cy is the pilot; that system lets this one do what may lists, and its file ends with more.
func twoSystems(t testing.TB, may, more string) (home, abroad *system) {
	t.Helper()
	here, there := lastingAddress(t), lastingAddress(t)
	abroad = newSystem(t, partnerLMS, there, map[string][]string{crew: {bo, cy}, pilot: {cy}},
		"partners:\n"+partnerEntry(uri("lms"), may, "tcp://"+here)+more)
	home = newSystem(t, uri("lms"), here, homeGroups(), "partners:\n"+partnerEntry(partnerLMS, everything, "tcp://"+there))
	return home, abroad
}

// withLiteralPartners starts a server whose two partners the test plays.
func withLiteralPartners(t testing.TB, more string) (home *system, partner, third *agent) {
	t.Helper()
	p, q := siptest.New(t, "tcp"), siptest.New(t, "tcp")
	home = newSystem(t, uri("lms"), lastingAddress(t), homeGroups(), "partners:\n"+
		partnerEntry(partnerLMS, everything, p.Address())+partnerEntry(thirdLMS, everything, q.Address())+more)
	t.Cleanup(func() { p.Close(); q.Close() }) // first, or the server would wait for them to confirm its farewell
	return home, home.agentOn(p, partnerLMS), home.agentOn(q, thirdLMS)
}

var exchangeID = regexp.MustCompile(`(?:RequestId|<[a-z-]+ xmlns[^>]* id)="([^"]+)"`)

func idIn(t testing.TB, m *siptest.Message) string {
	t.Helper()
	found := exchangeID.FindStringSubmatch(m.Body)
	if found == nil {
		t.Fatalf("there is no ID in:\n%s", m)
	}
	return found[1]
}

// takesOn accepts a request as a partner that promises an outcome.
func (a *agent) takesOn() (id string, m *siptest.Message) {
	a.rig.t.Helper()
	m = a.Request("MESSAGE")
	m.Reply(200, wantOutcome)
	return idIn(a.rig.t, m), m
}

func statusLine(target, result string) string {
	return `<status target="` + uri(target) + `" result="` + result + `"/>`
}

func outcomeOf(id string, statuses ...string) body {
	return profile("outcome", `id="`+id+`"`, strings.Join(statuses, ""))
}

func askedBy(name string) string { return `<requester xmlns="urn:x-mcxloc:1" id="` + uri(name) + `"/>` }

// about names a report's user, as a server does.
func about(name string) string { return "<mcptt-reporting-uri>" + uri(name) + "</mcptt-reporting-uri>" }

func inGroup(user, group string) string {
	return `<reporter xmlns="urn:x-mcxloc:1"><user id="` + user + `"/><group id="` + group + `"/></reporter>`
}

// served is a subscription that a literal partner has accepted.
type served struct {
	*agent
	first *siptest.Message
	cseq  int
}

func (a *agent) subscribed() *served {
	a.rig.t.Helper()
	m := a.Request("SUBSCRIBE")
	m.Reply(200, "Expires: "+m.Header("Expires"), "Contact: [contact]")
	return &served{agent: a, first: m}
}

func (s *served) notify(status int, children ...string) {
	s.rig.t.Helper()
	s.cseq++
	s.ask(status, "NOTIFY", profile("notification", "", strings.Join(children, "")),
		"From: "+s.first.Header("To")+";tag=peer", "To: "+s.first.Header("From"), "Call-ID: "+s.first.Header("Call-ID"),
		fmt.Sprintf("CSeq: %d NOTIFY", s.cseq), "Contact: [contact]", "Event: mcx-location", "Subscription-State: active")
}

// hears takes what comes until each of some lines has, and returns all of it.
func (a *agent) hears(want ...string) (lines []string) {
	a.rig.t.Helper()
	for slices.ContainsFunc(want, func(line string) bool { return !slices.Contains(lines, line) }) {
		more, _ := a.take(1)
		lines = append(lines, more...)
	}
	return lines
}

// concluded demands an outcome with these statuses, in any order.
func (a *agent) concluded(statuses ...string) {
	a.rig.t.Helper()
	got := gist(a.rig.t, a.Accept("MESSAGE"))
	slices.Sort(got[1:])
	same(a.rig.t, got, append([]string{"outcome"}, slices.Sorted(slices.Values(statuses))...)...)
}

// temporarily asks for a temporary configuration, or with no criteria for the original.
func temporarily(attributes, criteria string, names ...string) body {
	content := targets(names...)
	if criteria != "" {
		content += configuration("Full", criteria).text
	}
	return profile("temporary-configuration", `id="tc1" `+attributes, content)
}

// adjusts accepts a temporary configuration, and says that its triggers and expiry are applied.
func (a *agent) adjusts(deviceLabel string) *siptest.Message {
	a.rig.t.Helper()
	m := a.Accept("MESSAGE")
	has(a.rig.t, m.Body, "<temporary-configuration ")
	a.send(profile("temporary-configuration-response", `id="`+idIn(a.rig.t, m)+`"`,
		`<reporter label="`+deviceLabel+`"><user id="`+a.id+`"/></reporter><parameter name="non-emergency-triggers" status="applied"/>`+
			`<parameter name="minimum-interval" status="unchanged"/><parameter name="expiry" status="applied"/>`))
	return m
}

// knowsOnlyTheStandard answers a temporary configuration as a vendor's client does.
func (a *agent) knowsOnlyTheStandard() {
	a.rig.t.Helper()
	m := a.Request("MESSAGE")
	has(a.rig.t, m.Body, "<temporary-configuration ")
	m.Reply(415)
}

// parameters takes a temporary configuration response, and demands those parameters that are not unchanged.
func (a *agent) parameters(want ...string) *siptest.Message {
	a.rig.t.Helper()
	m := a.Accept("MESSAGE")
	var response struct {
		XMLName    xml.Name `xml:"temporary-configuration-response"`
		Parameters []struct {
			Name   string `xml:"name,attr"`
			Status string `xml:"status,attr"`
		} `xml:"parameter"`
	}
	if err := xml.Unmarshal([]byte(m.Body), &response); err != nil {
		a.rig.t.Fatalf("%v in:\n%s", err, m)
	}
	var got []string
	for _, p := range response.Parameters {
		if p.Status != "unchanged" {
			got = append(got, p.Name+" "+p.Status)
		}
	}
	same(a.rig.t, got, want...)
	return m
}

// post sends a MESSAGE whose answer waits until the requester has taken what it holds.
func (a *agent) post(b body) {
	a.rig.t.Helper()
	a.Send(a.rig.addr, a.head("MESSAGE", b), b.text)
}
