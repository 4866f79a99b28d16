package main

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/fleet"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
)

func (c *command) summary() (s fleet.Summary) {
	c.t.Helper()
	if err := json.Unmarshal([]byte(c.stdout.String()), &s); err != nil {
		c.t.Fatalf("%v:\n%s%s", err, &c.stdout, &c.stderr)
	}
	return s
}

func storedIn(t *testing.T, data string) string {
	t.Helper()
	return start(t, "export fixes --json --data", data).exits(0).stdout.String()
}

func TestFleetsAcknowledgedReportsAreStored(t *testing.T) {
	t.Parallel()
	ca := testcert.New(t)
	leaf := ca.Issue("127.0.0.1")
	config := writeFile(t, "lms.yaml", configHead+fmt.Sprintf("lab: true\ntls: {certificate: %q, key: %q}\n", leaf.Certificate, leaf.Key))
	for _, transport := range []string{"udp", "tcp", "tls", "ws", "wss"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			data := t.TempDir()
			server := start(t, "lms --listen "+transport+"://127.0.0.1:0 --config", config, "--data", data).says(`"serving"`)
			args := []string{"--server", regexp.MustCompile(transport + `://127\.0\.0\.1:\d+`).FindString(server.stderr.String())}
			if transport == "tls" || transport == "wss" {
				args = append(args, "--tls-ca", ca.File)
			}
			s := start(t, "lmc run --fleet 50 --every 100ms --duration 300ms --timeout 15s --json", args...).exits(0).summary()
			server.stop()
			stored := storedIn(t, data)
			if s.Clients != 50 || s.Sent != 150 || s.Acknowledged != 150 || strings.Count(stored, "\n") != 150 ||
				strings.Count(stored, "sip:unit-50@") != 3 {
				t.Errorf("%+v, and %d are stored", s, strings.Count(stored, "\n"))
			}
		})
	}
}

func TestFleetAnswersRequestsUntilInterrupted(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	track := writeFile(t, "made-up.csv", "lat,lon\n10.0001,20\n10.0002,20\n")
	cars := s.lmc("run --user car --fleet 3 --every 100ms --for 1h --json --track", track)
	s.lmc("watch car-3 --count 1").exits(0)
	s.lmc("locate car-1 car-2 --refresh").exits(0).prints("sip:car-1@", "sip:car-2@", "10.000", "on request")
	got := cars.stop().summary()
	s.stop()
	stored := strings.Count(storedIn(t, s.data), "\n")
	if got.Configurations < 3 || got.Requests < 2 || got.Answered != got.Requests || got.Acknowledged+got.Answered != stored {
		t.Errorf("%+v, and %d are stored", got, stored)
	}
}

func TestFleetAnswersChallengesInEachName(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--config", writeFile(t, "lms.yaml", configHead+`users:
  - {identity: "sip:unit-1@mc.example.org", password: made-up}
  - {identity: "sip:unit-2@mc.example.org", password: made-up}
`))
	const line = "run --fleet 2 --sockets 1 --rate 100 --duration 100ms"
	s.lmc(line).exits(1).printed().says("unit-1@mc.example.org: register: 401", "MCXLOC_PASSWORD")
	s.lmc(line + " --password wrong").exits(1).printed().says("register: 403")
	s.lmc(line + " --password made-up").exits(0).prints("acknowledged          10")
	s.lmc(line + " --password made-up --no-register").exits(0).prints("acknowledged          10")
}

func TestFleetCountsWhatAPeerDoes(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	run := start(t, "lmc run --fleet 5 --sockets 1 --no-register --rate 100 --duration 50ms --timeout 2s --server "+peer.Address())
	peer.Request("OPTIONS").Reply(405)
	peer.Request("MESSAGE").Reply(403, `Warning: 399 vendor "barred"`)
	peer.Request("MESSAGE").Reply(403, `Warning: 399 vendor "barred"`)
	peer.Request("MESSAGE").Reply(503)
	peer.Request("MESSAGE")
	report := peer.Accept("MESSAGE")
	if report.Header("Content-Type") != "application/vnd.3gpp.mcptt-location-info+xml" || strings.Contains(report.Body, "mcxloc") {
		t.Errorf("the report is not the standard's:\n%s", report)
	}
	run.exits(1).says("4 of 5 reports were not acknowledged").prints("sent                   5", "acknowledged           1",
		"refused                3", "  with 403             2  barred", "  with 503             1", "timed out              1")
}

// The peer holds its first answer until the last report has come, which is due 300 ms later.
func TestFleetGoesOnWhileAPeerDelays(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "udp")
	run := start(t, "lmc run --fleet 1 --no-register --rate 10 --duration 400ms --timeout 15s --json --server "+peer.Address())
	peer.Accept("OPTIONS")
	first := peer.Request("MESSAGE")
	for range 3 {
		peer.Accept("MESSAGE")
	}
	first.Reply(200)
	if s := run.exits(0).summary(); s.Acknowledged != 4 || s.Latency.Max < 300 {
		t.Errorf("%+v, %+v", s, s.Latency)
	}
}

func TestFleetKeepsAndRemovesItsRegistration(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	run := start(t, "lmc run --fleet 1 --every 1h --duration 1h --timeout 15s --server "+peer.Address())
	peer.Request("REGISTER").Reply(503)
	peer.Request("REGISTER").Reply(423, "Min-Expires: 7200")
	first := peer.Request("REGISTER")
	first.Reply(200, "Contact: "+first.Header("Contact")+";expires=2", "Service-Route: <sip:core.example.org;lr>")
	report := peer.Accept("MESSAGE")
	renewal := peer.Accept("REGISTER")
	run.interrupt()
	last := peer.Request("REGISTER")
	for ; last.Header("Expires") != "0"; last = peer.Request("REGISTER") {
		last.Reply(200)
	}
	last.Reply(200)
	run.exits(0).prints("acknowledged           1")
	if first.Header("Expires") != "7200" || report.Header("Route") != "<sip:core.example.org;lr>" || renewal.Header("Expires") == "0" ||
		renewal.CSeq() <= first.CSeq() || last.Header("Call-ID") != first.Header("Call-ID") {
		t.Errorf("%s\n%s\n%s\n%s", first, report, renewal, last)
	}
}

func TestFleetEndsThoughThePeerFallsSilent(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	run := start(t, "lmc run --fleet 2 --rate 100 --duration 100ms --in-flight 2 --timeout 1s --json --server "+peer.Address())
	peer.Accept("REGISTER")
	peer.Accept("REGISTER")
	s := run.exits(1).says("some clients are not logged off").summary()
	if s.TimedOut != s.Sent || s.Sent+s.NotSent != 10 || s.NotSent < 6 || s.Held < 1 || s.Latency.P50 < 1000 {
		t.Errorf("%+v, %+v", s, s.Latency)
	}
}

func TestFleetFailsAtADeadPort(t *testing.T) {
	t.Parallel()
	dead, silent := siptest.New(t, "tcp"), siptest.New(t, "udp")
	dead.Close()
	start(t, "lmc run --fleet 1000 --server "+dead.Address()).exits(1).printed().says(dead.Address(), "refused")
	start(t, "lmc run --fleet 1000 --no-register --timeout 50ms --server "+silent.Address()).exits(1).printed().says(silent.Address(), "no answer")
}

func TestFleetUsage(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	for line, cause := range map[string]string{
		"--user ana --at 1,2 --rate 5":     "--rate goes with --fleet",
		"--fleet 1000001":                  "--fleet must be",
		"--fleet 2 --data d":               "cannot go with --data",
		"--fleet 2 --label cab":            "cannot go with --label",
		"--fleet 2 --rate 5 --every 1s":    "not both",
		"--fleet 2 --duration 1s --for 1s": "not both",
		"--fleet 2 --rate NaN":             "must be above 0",
		"--fleet 2 --duration 0s":          "--duration must be",
		"--fleet 2 --sockets 0":            "--sockets must be",
		"--fleet 2 --in-flight 0":          "--in-flight must be",
		"--fleet 2 --timeout 33s":          "--timeout must be",
		"--fleet 2 --at 91,0":              "the latitude 91",
		"--fleet 2 --user tel:+15550100 --server-identity sip:lms@mc.example.org": "to number",
	} {
		start(t, "lmc run "+line+" --server "+peer.Address()).exits(2).printed().says(cause)
	}
}
