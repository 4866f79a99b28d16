//go:build unix

package e2e

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/proctest"
)

// forEachScenario runs a test for each file in testdata/sipp but the inbox, with its name under testdata.
func forEachScenario(t *testing.T, test func(t *testing.T, name string)) {
	files, err := os.ReadDir(proctest.Testdata(t, "sipp"))
	if err != nil || len(files) < 2 {
		t.Fatalf("no scenarios: %v", err)
	}
	for _, file := range files {
		if title, isXML := strings.CutSuffix(file.Name(), ".xml"); isXML && title != "inbox" {
			t.Run(title, func(t *testing.T) { test(t, "sipp/"+file.Name()) })
		}
	}
}

func TestScenariosPass(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		// They share a server, as they do when they are run by hand.
		server := startExample(t)
		forEachScenario(t, func(t *testing.T, name string) {
			proctest.StartSIPp(t, proctest.Testdata(t, name), transport, server.Port).Succeed()
		})
		server.Stop()
	})
}

func TestScenariosNameTheirClause(t *testing.T) {
	heading := regexp.MustCompile(`<!--\n  Clause: TS 23\.280 10\.9\..+\n  Tests: (standard|profile)\n`)
	forEachScenario(t, func(t *testing.T, name string) {
		text := proctest.Read(t, proctest.Testdata(t, name))
		match := heading.FindStringSubmatch(text)
		if match == nil {
			t.Fatalf("there is no comment like %s", heading)
		}
		if match[1] == "standard" && strings.Contains(text, "urn:x-mcxloc") {
			t.Error("it claims to test the standard, and uses the profile's namespace")
		}
	})
}

func TestScenariosFailAgainstAnotherServer(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ fault, scenario, old, replacement, complaint string }{
		{"ignores a sharing list", "refusal", "shares-with: [sip:chief@", "shares-with: [sip:desk@mc.example.org, sip:chief@",
			"while expecting '403'"},
		{"lets anyone cancel", "cancel-other", "who: [sip:chief@mc.example.org]", `who: ["sip:*@mc.example.org"]`,
			"while expecting '403'"},
		{"configures another period", "register", "every: 30s", "every: 31s", `with regexp '<PeriodicReport TriggerId="periodic">30<'`},
		{"takes a server for a client", "request-stored-server", "servers:\n  - identity: sip:mcs@mc.example.org\n", "", "while expecting '200'"},
	} {
		t.Run(c.fault, func(t *testing.T) {
			t.Parallel()
			server := proctest.StartLMS(t, proctest.Edited(t, exampleConfig, c.old, c.replacement))
			mustFail(t, proctest.StartSIPp(t, proctest.Testdata(t, "sipp/"+c.scenario+".xml"), "tcp", server.Port), c.complaint)
		})
	}
}

// SIPp exits 0 after a failed check in a nop, unless the scenario sees to it. So each action has a check inverted in turn.
func TestAFailedCheckFailsItsScenario(t *testing.T) {
	t.Parallel()
	firstCheck := regexp.MustCompile(`<action>\s*<ereg [^>]*?(check_it)="true"`)
	forEachScenario(t, func(t *testing.T, name string) {
		t.Parallel()
		text := proctest.Read(t, proctest.Testdata(t, name))
		checks := firstCheck.FindAllStringSubmatchIndex(text, -1)
		if len(checks) == 0 {
			t.Fatal("it checks nothing but status codes")
		}
		server := startExample(t)
		var runs []proctest.SIPp
		for _, check := range checks {
			inverted := proctest.Write(t, "inverted.xml", text[:check[3]]+"_inverse"+text[check[3]:])
			runs = append(runs, proctest.StartSIPp(t, inverted, "tcp", server.Port))
		}
		for _, run := range runs {
			mustFail(t, run, "Regexp matched but should not")
		}
	})
}

func mustFail(t *testing.T, sipp proctest.SIPp, complaint string) {
	t.Helper()
	if code := sipp.Wait(); code == 0 || !strings.Contains(sipp.Errors(), complaint) {
		t.Errorf("%s: exit code %d, want a failure with %q", sipp, code, complaint)
	}
}
