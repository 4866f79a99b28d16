package consoletest

import (
	"fmt"
	"html"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lms"
)

const (
	locationType = "application/vnd.3gpp.mcptt-location-info+xml"
	profileType  = "application/vnd.mcxloc+xml"
)

// server is an LMS that keeps its ports and its data over a restart. One peer speaks for all its users.
type server struct {
	*lms.Server
	t      *testing.T
	dir    string
	port   proctest.Port
	peer   *siptest.Peer
	traced bool
}

// serve starts a server with some more YAML in its file.
func serve(t *testing.T, more string) *server {
	t.Helper()
	return newServer(t, more, false)
}

// serveTraced starts a server with tracing on.
func serveTraced(t *testing.T) *server {
	t.Helper()
	return newServer(t, "", true)
}

func newServer(t *testing.T, more string, traced bool) *server {
	t.Helper()
	browser(t)
	s := &server{t: t, dir: t.TempDir(), port: proctest.FreePort(t), traced: traced}
	s.start(more)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func (s *server) config(more string) lms.Config {
	s.t.Helper()
	path := filepath.Join(s.dir, "lms.yaml")
	if err := os.WriteFile(path, fmt.Appendf(nil, `identity: sip:lms@mc.example.org
domain: mc.example.org
listen: [%s]
http: %s
data: %s
trusted: [127.0.0.1]
policy: [{who: ["sip:desk@mc.example.org"], may: [request, subscribe], targets: ["sip:*@mc.example.org"]}]
%s`, s.port.Over("tcp"), (s.port+1).Addr(), filepath.Join(s.dir, "data"), more), 0o600); err != nil {
		s.t.Fatal(err)
	}
	config, _, err := lms.LoadConfig(path)
	if err != nil {
		s.t.Fatal(err)
	}
	config.Trace = s.traced
	return config
}

func (s *server) start(more string) {
	s.t.Helper()
	started, err := lms.Start(s.config(more), zerolog.Nop())
	if err != nil {
		s.t.Fatal(err)
	}
	s.Server, s.peer = started, siptest.New(s.t, "tcp")
}

func uri(name string) string { return "sip:" + name + "@mc.example.org" }

func head(method, user, contentType string, lines ...string) string {
	return strings.Join(append([]string{
		method + " sip:lms@mc.example.org SIP/2.0", "Via: [via]", "Max-Forwards: 70", "From: <" + uri(user) + ">;tag=a",
		"To: <sip:lms@mc.example.org>", "Call-ID: [unique]", "CSeq: 1 " + method, "P-Asserted-Identity: <" + uri(user) + ">",
		"Content-Type: " + contentType,
	}, lines...), "\n")
}

// fix is a report. One at 0, 0 has a cell and no position.
type fix struct {
	user, label string
	lat, lon    float64
	age         time.Duration
	accuracy    int // the code of TS 23.032
	bearing     int
	kmh         int
	emergency   bool
}

func (f fix) reporter() string {
	if f.label == "" {
		return ""
	}
	return `<reporter xmlns="urn:x-mcxloc:1" label="` + html.EscapeString(f.label) + `"/>`
}

func (f fix) xml() string {
	kind, where := "NonEmergency", `<CurrentServingEcgi type="Normal"><Ecgi>2140070000000110100010101100111100</Ecgi></CurrentServingEcgi>`
	more := "<locTimestamp>" + time.Now().Add(-f.age).UTC().Format(time.RFC3339) + "</locTimestamp>"
	if f.emergency {
		kind = "Emergency"
	}
	if f.lat != 0 || f.lon != 0 {
		lat := int(math.Abs(f.lat) / 90 * (1 << 23))
		if f.lat < 0 {
			lat |= 1 << 23
		}
		where = fmt.Sprintf(`<CurrentCoordinate><longitude type="Normal"><threebytes>%d</threebytes></longitude>`+
			`<latitude type="Normal"><threebytes>%d</threebytes></latitude><anyExt><horizontalaccuracy type="Normal">`+
			`<onebyteunsignedhalfrange>%d</onebyteunsignedhalfrange></horizontalaccuracy></anyExt></CurrentCoordinate>`,
			int(math.Floor(f.lon/360*(1<<24)))&(1<<24-1), lat, max(f.accuracy, 4))
	}
	if f.kmh > 0 {
		more += fmt.Sprintf(`<CL_BearingAndSpeed type="Normal"><BearingAndSpeed>%04X%04X00FFFF</BearingAndSpeed></CL_BearingAndSpeed>`, 0x3000|f.bearing, f.kmh)
	}
	return `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Report ReportType="` + kind + `"><TriggerId>tick</TriggerId><CurrentLocation>` +
		where + "<anyExt>" + more + "</anyExt></CurrentLocation>" + f.reporter() + "</Report></location-info>"
}

// report sends each fix, and waits until it is stored.
func (s *server) report(fixes ...fix) {
	s.t.Helper()
	for _, f := range fixes {
		s.peer.Ask(s.port.Addr(), 200, head("MESSAGE", f.user, locationType), f.xml())
	}
}

// flood is report for many users, a few hundred at a time.
func (s *server) flood(fixes []fix) {
	s.t.Helper()
	for batch := range slices.Chunk(fixes, 200) {
		var text strings.Builder
		for _, f := range batch {
			text.WriteString(s.peer.Format(head("MESSAGE", f.user, locationType), f.xml()))
		}
		s.peer.Write(s.port.Addr(), text.String())
		for range batch {
			s.peer.Response(200)
		}
	}
}

// upload sends one user's fixes, newest first, as history that was stored off the network.
func (s *server) upload(fixes ...fix) {
	s.t.Helper()
	body := `<history-report xmlns="urn:x-mcxloc:1" id="unasked" seq="1" last="true"><reporter><user id="` + uri(fixes[0].user) + `"/></reporter>`
	for _, f := range fixes {
		body += f.xml()
	}
	s.peer.Ask(s.port.Addr(), 200, head("MESSAGE", fixes[0].user, profileType), body+"</history-report>")
}

// subscribe has a user ask to follow another, and demands the status. It returns the Call-ID.
func (s *server) subscribe(status int, subscriber, target string) string {
	s.t.Helper()
	peer := siptest.New(s.t, "tcp")
	answer := peer.Ask(s.port.Addr(), status, head("SUBSCRIBE", subscriber, profileType, "Contact: [contact]", "Event: mcx-location", "Expires: 600"),
		`<subscription xmlns="urn:x-mcxloc:1" interval="30"><targets><user id="`+uri(target)+`"/></targets></subscription>`)
	if status == 200 {
		peer.Accept("NOTIFY")
	}
	return answer.Header("Call-ID")
}

// owner is an MC service server, for one subscription at a time.
type owner struct {
	*siptest.Peer
	subscription *siptest.Message
	cseq         int
}

func (o *owner) yaml() string {
	return `servers: [{identity: "sip:mcs@mc.example.org", address: "` + o.Address() +
		`", groups: ["sip:grp-*@mc.example.org"], aliases: ["sip:fa-*@mc.example.org"]}]` + "\n"
}

func (o *owner) accept() {
	o.subscription = o.Request("SUBSCRIBE")
	o.subscription.Reply(200, "Expires: 600", "Contact: [contact]")
}

var hostAndPort = regexp.MustCompile(`127\.0\.0\.1:\d+`)

// tell gives the members of a group.
func (o *owner) tell(group string, members ...string) {
	body := `<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="` + uri(group) + `">`
	for _, member := range members {
		body += `<tuple id="` + uri(member) + `"><status><m:affiliation client="urn:uuid:1"/></status></tuple>`
	}
	o.cseq++
	m := o.subscription
	o.Ask(hostAndPort.FindString(m.Header("Contact")), 200, fmt.Sprintf(`NOTIFY %s SIP/2.0
Via: [via]
Max-Forwards: 70
From: %s;tag=peer
To: %s
Call-ID: %s
CSeq: %d NOTIFY
Contact: [contact]
Event: presence
Subscription-State: active
Content-Type: application/pidf+xml`, strings.Trim(m.Header("Contact"), "<>"), m.Header("To"), m.Header("From"), m.Header("Call-ID"), o.cseq), body+"</presence>")
}
