//go:build unix

package e2e

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/proctest"
)

// The folders of scenarios under testdata.
const (
	toLMS      = "sipp"
	toMSServer = "sipp/msserver"
	asMSServer = "sipp/as-msserver"
	asLMS      = "sipp/as-lms"
)

// forEachScenario runs a test for each scenario in a folder, with its path. The inbox and the cue only serve others.
func forEachScenario(t *testing.T, folder string, test func(t *testing.T, path string)) {
	paths, err := filepath.Glob(filepath.Join(proctest.Testdata(t, folder), "*.xml"))
	if err != nil || len(paths) < 2 {
		t.Fatalf("no scenarios in %s: %v", folder, err)
	}
	for _, path := range paths {
		if title := strings.TrimSuffix(filepath.Base(path), ".xml"); title != "inbox" && title != "cue" {
			t.Run(folder+"/"+title, func(t *testing.T) { test(t, proctest.Testdata(t, folder+"/"+title+".xml")) })
		}
	}
}

func TestScenariosPass(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		// They share the servers, as they do when they are run by hand.
		lms, msserver := startBoth(t)
		for folder, port := range map[string]proctest.Port{toLMS: lms.Port, toMSServer: msserver.Port} {
			forEachScenario(t, folder, func(t *testing.T, path string) { proctest.StartSIPp(t, path, transport, port).Succeed() })
		}
		lms.Stop()
		msserver.Stop()
	})
}

func TestScenariosNameTheirClause(t *testing.T) {
	heading := regexp.MustCompile(`<!--\n  Clause: TS 23\.280 10\..+\n  Tests: (standard|profile)\n`)
	for _, folder := range []string{toLMS, toMSServer, asMSServer, asLMS} {
		forEachScenario(t, folder, func(t *testing.T, path string) {
			text := proctest.Read(t, path)
			match := heading.FindStringSubmatch(text)
			if match == nil {
				t.Fatalf("there is no comment like %s", heading)
			}
			if match[1] == "standard" && strings.Contains(text, "urn:x-mcxloc") {
				t.Error("it claims to test the standard, and uses the profile's namespace")
			}
		})
	}
}

func TestScenariosFailAgainstAnotherServer(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ fault, scenario, old, replacement, complaint string }{
		{"ignores a sharing list", "refusal", "shares-with: [sip:chief@", "shares-with: [sip:desk@mc.example.org, sip:chief@",
			"while expecting '403'"},
		{"lets anyone cancel", "cancel-other", "who: [sip:chief@mc.example.org]", `who: ["sip:*@mc.example.org"]`,
			"while expecting '403'"},
		{"configures another period", "register", "every: 30s", "every: 31s", `with regexp '<PeriodicReport TriggerId="periodic">30<'`},
		{"takes a server for a client", "request-stored-server", "identity: sip:mcs@", "identity: sip:other@", "while expecting '200'"},
		{"gives anyone a history", "refusal-history", "who: [sip:desk@mc.example.org, ", `who: ["sip:*@mc.example.org", `,
			"while expecting '403'"},
		{"lets anyone override", "override", "subscribe, configure]", "subscribe, configure, override]", "while expecting '403'"},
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
	forEachScenario(t, toLMS, func(t *testing.T, path string) {
		t.Parallel()
		lms, _ := startBoth(t)
		var runs []proctest.SIPp
		for _, inverted := range inversions(t, path) {
			runs = append(runs, proctest.StartSIPp(t, inverted, "tcp", lms.Port))
		}
		for _, run := range runs {
			mustFail(t, run, invertedCheck)
		}
	})
	forEachScenario(t, toMSServer, func(t *testing.T, path string) {
		t.Parallel()
		for _, inverted := range inversions(t, path) {
			_, msserver := startBoth(t) // a run that fails may leave members behind
			mustFail(t, proctest.StartSIPp(t, inverted, "tcp", msserver.Port), invertedCheck)
		}
	})
}

const invertedCheck = "Regexp matched but should not"

var firstCheck = regexp.MustCompile(`<action>(?:\s*<ereg [^>]*/>)*?\s*<ereg [^>]*?(check_it)="true"`)

// inversions returns the path of a copy of a scenario for each action, with its first check inverted.
func inversions(t *testing.T, path string) []string {
	t.Helper()
	text := proctest.Read(t, path)
	var paths []string
	for _, check := range firstCheck.FindAllStringSubmatchIndex(text, -1) {
		paths = append(paths, proctest.Write(t, "inverted.xml", text[:check[3]]+"_inverse"+text[check[3]:]))
	}
	if len(paths) == 0 {
		t.Fatal("it checks nothing but status codes")
	}
	return paths
}

func mustFail(t *testing.T, sipp proctest.SIPp, complaint string) {
	t.Helper()
	if code := sipp.Wait(); code == 0 || !strings.Contains(sipp.Errors(), complaint) {
		t.Errorf("%s: exit code %d, want a failure with %q", sipp, code, complaint)
	}
}
