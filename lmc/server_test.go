package lmc_test

import (
	"cmp"
	"fmt"
	"regexp"
	"sync"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
)

const (
	locationType = "application/vnd.3gpp.mcptt-location-info+xml"
	profileType  = "application/vnd.mcxloc+xml"
)

// server plays the LMS in literal text, to one client.
type server struct {
	*siptest.Peer
	t       *testing.T
	client  *lmc.Client
	contact string                 // the client's host and port, once it has named them
	calls   sync.WaitGroup         // of the client's methods
	inspect func(*siptest.Message) // is shown each request, unless nil
	asked   int                    // history requests
}

func newServer(t *testing.T, transport string, config lmc.Config) *server {
	t.Helper()
	return serverOn(t, siptest.New(t, transport), config)
}

func serverOn(t *testing.T, peer *siptest.Peer, config lmc.Config) *server {
	t.Helper()
	s := &server{Peer: peer, t: t}
	address, err := sip.ParseAddress(s.Address())
	if err != nil {
		t.Fatal(err)
	}
	config.User, config.Server = cmp.Or(config.User, ana), cmp.Or(config.Server, address)
	if s.client, err = lmc.New(t.Context(), config); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.dismiss)
	return s
}

// Request returns the next request, which must have the method.
func (s *server) Request(method string) *siptest.Message {
	s.t.Helper()
	m := s.Peer.Request(method)
	if s.inspect != nil {
		s.inspect(m)
	}
	return m
}

// Accept is Request, and answers 200.
func (s *server) Accept(method string) *siptest.Message {
	s.t.Helper()
	m := s.Request(method)
	m.Reply(200)
	return m
}

// dismiss closes the client, and answers its farewells so that it need not wait.
func (s *server) dismiss() {
	closed := make(chan struct{})
	go func() {
		s.calls.Wait()
		s.client.Close()
		close(closed)
	}()
	for {
		select {
		case m := <-s.Requests():
			m.Reply(481)
		case <-closed:
			return
		}
	}
}

// call runs a method of the client while the test plays the server.
func (s *server) call(method func() error) <-chan error {
	done := make(chan error, 1)
	s.calls.Go(func() { done <- method() })
	return done
}

func (s *server) find(pattern, text string) string {
	s.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		s.t.Fatalf("%s is missing from:\n%s", pattern, text)
	}
	return match[1]
}

func (s *server) learnContact(m *siptest.Message) {
	s.t.Helper()
	s.contact = s.find(`@([\d.]+:\d+)`, m.Header("Contact"))
}

func (s *server) register() *siptest.Message {
	s.t.Helper()
	m := s.Accept("REGISTER")
	s.learnContact(m)
	return m
}

func head(method, contentType string) string {
	return fmt.Sprintf(`%[1]s sip:ana@mc.example.org SIP/2.0
Via: [via]
Max-Forwards: 70
From: <sip:lms@mc.example.org>;tag=[unique]
To: <sip:ana@mc.example.org>
Call-ID: [unique]
CSeq: 1 %[1]s
P-Asserted-Identity: <sip:mcptt-pf@mc.example.org>
Content-Type: %[2]s`, method, contentType)
}

// tell sends the client a MESSAGE, which must get the status.
func (s *server) tell(status int, contentType, body string) {
	s.t.Helper()
	s.Ask(s.contact, status, head("MESSAGE", contentType), body)
}

func locationInfo(content string) string {
	return `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">` + content + `</location-info>`
}

// relayed is a report as a server sends it on. The second tells reports apart.
func relayed(id, user string, second int, foreign string) string {
	return locationInfo(fmt.Sprintf(`<Report ReportID="%s" ReportType="NonEmergency">
	<mcptt-reporting-uri>%s</mcptt-reporting-uri>
	<CurrentLocation>
		<CurrentCoordinate>
			<longitude type="Normal"><threebytes>106931</threebytes></longitude>
			<latitude type="Normal"><threebytes>4553939</threebytes></latitude>
		</CurrentCoordinate>
		<anyExt><locTimestamp>2026-03-14T08:30:%02dZ</locTimestamp></anyExt>
	</CurrentLocation>%s</Report>`, id, user, second, foreign))
}

func status(target, result string) string {
	return `<status target="` + target + `" result="` + result + `"/>`
}
