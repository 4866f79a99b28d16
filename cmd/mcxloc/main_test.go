package main

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func newParser(t *testing.T) *kong.Kong {
	t.Helper()
	parser, err := kong.New(&commandLine{}, kong.Vars{"version": ""})
	if err != nil {
		t.Fatal(err)
	}
	return parser
}

func TestEveryHelpShowsAnExampleThatParses(t *testing.T) {
	t.Parallel()
	var visit func(node *kong.Node, path string)
	visit = func(node *kong.Node, path string) {
		help := start(t, path+" --help").exits(0).prints("Example:", "\n    mcxloc"+path)
		for _, example := range regexp.MustCompile(`(?m)^    mcxloc (.+)`).FindAllStringSubmatch(help.stdout.String(), -1) {
			if _, err := newParser(t).Parse(strings.Fields(example[1])); err != nil {
				t.Errorf("%s: %v", example[0], err)
			}
		}
		for _, child := range node.Children {
			visit(child, path+" "+child.Name)
		}
	}
	visit(newParser(t).Model.Node, "")
}

func TestVersion(t *testing.T) {
	t.Parallel()
	start(t, "--version").exits(0).prints("mcxloc ", "go1.")
}

func TestNoCommandIsWrongUsage(t *testing.T) {
	t.Parallel()
	start(t, "").exits(2).printed().says("Usage: mcxloc")
	start(t, "lmc").exits(2).printed().says(`"locate"`)
	start(t, "frobnicate").exits(2).printed().says("frobnicate")
}

func TestWrongUsageNamesItsCauseAndSendsNothing(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "udp")
	for line, cause := range map[string]string{
		"locate":                                   "<target>",
		"locate ana,ben":                           "put spaces between targets",
		"locate sip:":                              "is not an identity",
		"locate ana --user=":                       "--user is empty",
		"locate ana --user tel:+15550100":          "--server-identity is needed",
		"locate ana --timeout 0s":                  "--timeout must be above 0",
		"locate ana --timeout 5":                   "missing unit",
		"locate ana --service sms":                 "use mcptt, mcdata or mcvideo",
		"locate ana --device a\x1bb":               "--device",
		"locate ana --as-alias sip:":               "--as-alias",
		"cancel ana --timeout=-1s":                 "--timeout must be above 0",
		"cancel ana --owner sip:":                  "--owner",
		"watch ana --interval 1500ms":              "whole seconds",
		"watch ana --count=-1":                     "cannot be negative",
		"locate --alias sip:":                      "--alias",
		"locate --group g --device cab":            "--device cannot go with",
		"locate ana --inside a --outside b":        "can't be used together",
		"locate ana --inside a\x1bb":               "--inside or --outside",
		"trigger ana":                              "give --now",
		"trigger ana --now --timeout 0s":           "--timeout must be above 0",
		"trigger ana --every 1500ms":               "whole seconds",
		"trigger ana --every 5s --file a.yaml":     "--file cannot go with",
		"trigger ana --now --minimum-interval 5s":  "--minimum-interval goes with",
		"trigger ana --lift --every 5s":            "--lift takes no trigger",
		"trigger ana --override --now":             "--now cannot go with",
		"trigger ana --now --follow":               "--follow goes with",
		"trigger ana --every 5s --for 1s":          "--for goes with --follow",
		"history ana ben":                          "a history is of one user",
		"history --group g":                        "a history is of one user",
		"history ana --count=-1":                   "--count must be from 1",
		"history ana --start noon":                 "--start: \"noon\" is neither a time",
		"history ana --start 5m --end 10m":         "--start is after --end",
		"history ana --event a\x1bb":               "event",
		"history ana --interval 1500ms":            "whole seconds",
		"history ana --status --count 1":           "--status cannot go with",
		"history ana --status --format gpx":        "a table or JSON",
		"history ana --json --format csv":          "--json cannot go with",
		"history ana --format kml":                 "--format must be one of",
		"run --user ana --at 1,2 --store-limit 0":  "at least 1",
		"run --at 1,2":                             "--user",
		"run --user ana":                           "give one of --track",
		"run --user ana --at 1,2 --track a.gpx":    "give one of --track",
		"run --user ana --at 91,2":                 "the latitude 91",
		"run --user ana --at 1,2 --speed 2":        "go with --track",
		"run --user ana --at 1,2 --time-zone UTC":  "go with --track",
		"run --user ana --at 1,2 --every 1ns":      "at least 1ms",
		"run --user ana --at 1,2 --label a\x1bb":   "--label",
		"run --user ana --at 1,2 --fleet 0":        "--fleet must be",
		"run --user ana --nmea - --fleet 2":        "--fleet cannot go with",
		"run --user ana --gpsd 127.0.0.1":          "needs a host and a port",
		"run --user ana --track a --speed 0":       "--speed must be",
		"run --user ana --track a --emergency":     "--emergency goes with --at",
		"run --user ana --track a --time-zone Moo": "--time-zone",
	} {
		start(t, "lmc "+line+" --server "+peer.Address()).exits(2).printed().says(cause, "--help")
	}
	for line, cause := range map[string]string{
		"lmc affiliate g":                                 "--user",
		"lmc affiliate --leave --user ana":                "name a group",
		"lmc affiliate g --user ana --timeout 0s":         "--timeout must be above 0",
		"lmc activate a --user ana --take-over --release": "can't be used together",
		"msserver affiliate sip: g":                       "the user",
		"msserver activate ana --release":                 "name an alias",
		"msserver emergency g --by ana --clear":           "can't be used together",
		"msserver regroup g":                              "either an <alias> or --clear",
		"msserver show":                                   "<target>",
	} {
		start(t, line+" --mc-server "+peer.Address()).exits(2).printed().says(cause, "--help")
	}
	start(t, "msserver locate ana --timeout 0s --lms "+peer.Address()).exits(2).says("--timeout must be above 0")
	start(t, "lmc locate --server "+peer.Address(), "").exits(2).says("a target is empty")
	start(t, "lmc locate ana --server "+peer.Addr()).exits(2).says("must start with udp://, tcp://")
	if len(peer.Requests()) > 0 {
		t.Errorf("sent:\n%s", <-peer.Requests())
	}
}

func TestFailureNamesItsCause(t *testing.T) {
	t.Parallel()
	silent := siptest.New(t, "udp").Address()
	badTrack := writeFile(t, "bad.csv", "lat,lon\n48,2\n48,east\n")
	start(t, "lmc run --user ana --server "+silent+" --track", badTrack).exits(1).printed().says("bad.csv:3:")
	start(t, "lmc run --user ana --server "+silent+" --track absent.gpx").exits(1).says("absent.gpx: no such file")
	for _, line := range []string{"locate ana --timeout", "cancel ana --timeout", "watch ana --for", "run --user ana --at 1,2 --for"} {
		start(t, "lmc "+line+" 50ms --server "+silent).exits(1).printed().says(silent + ": no answer")
	}
}

func TestPeersTextStaysOffTheTerminal(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	locate := start(t, "lmc locate ana --server "+peer.Address())
	peer.Request("REGISTER").Reply(403, "Warning: 399 lms \"go\u009b2J away\"")
	if text := locate.exits(1).says("403 Forbidden", "2J away").stderr.String(); strings.Contains(text, "\u009b") {
		t.Errorf("got %q", text)
	}
}

func TestJoinedErrorsReadAsOneLine(t *testing.T) {
	t.Parallel()
	var stderr strings.Builder
	printFailure(&stderr, errors.Join(errors.New("one"), errors.New("two")))
	if stderr.String() != "mcxloc: one; two\n" {
		t.Errorf("got %q", stderr.String())
	}
}
