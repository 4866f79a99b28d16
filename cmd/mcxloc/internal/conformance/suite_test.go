package conformance

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/testdata"
)

func suite(t *testing.T) (cases []Case, texts map[string]string) {
	t.Helper()
	cases, err := Cases()
	if err != nil || len(cases) == 0 {
		t.Fatalf("%d cases: %v", len(cases), err)
	}
	texts = map[string]string{}
	for _, c := range cases {
		text, err := fs.ReadFile(testdata.Suite, "sipp/"+c.Name+".xml")
		if err != nil {
			t.Fatal(err)
		}
		texts[c.Name] = string(text)
	}
	return cases, texts
}

var check = regexp.MustCompile(`<nop condexec="found"( condexec_inverse="true")?><action><error message="wanted `)

func TestScenariosKeepTheRules(t *testing.T) {
	cases, texts := suite(t)
	titles := map[string]bool{}
	for _, c := range cases {
		text := texts[c.Name]
		for rule, holds := range map[string]bool{
			"has a title of its own":              !titles[c.Title],
			"names a clause of TS 23.280":         strings.HasPrefix(c.Clause, "TS 23.280 10."),
			"checks more than status codes":       check.MatchString(text),
			"plays a party that has a port":       c.Plays == "" || c.Plays == LMS || c.Plays == MSServer || c.Plays == Partner,
			"uses the profile only if it says so": !c.Standard || !strings.Contains(text, "mcxloc"),
			"takes the domain from its setting":   strings.Count(text, "mc.example.org") == 1,
		} {
			if !holds {
				t.Errorf("%s breaks the rule that a scenario %s", c.Name, rule)
			}
		}
		titles[c.Title] = true
	}
}

// The last check is inverted, so each scenario must pass all that is before it, and then fail.
func TestEveryCaseCanFail(t *testing.T) {
	testprog.Require(t, "sipp", "sip-tester")
	bench, err := Open()
	if err != nil {
		t.Fatal(err)
	}
	defer func() {
		if err := bench.Close(); err != nil {
			t.Error(err)
		}
	}()
	cases, texts := suite(t)
	for name, text := range texts {
		checks := check.FindAllStringSubmatchIndex(text, -1)
		last, inverse := checks[len(checks)-1], ""
		if last[2] < 0 {
			inverse = ` condexec_inverse="true"`
		}
		text = text[:last[0]] + `<nop condexec="found"` + inverse + `><action><error message="wanted the inverse of ` + text[last[1]:]
		if err := os.WriteFile(bench.scenario(name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	targets := map[Role]Target{}
	for _, role := range []Role{LMS, Client, MSServer} {
		if targets[role], err = bench.StartOwn(t.Context(), role, sip.UDP, zerolog.Nop()); err != nil {
			t.Fatal(err)
		}
	}
	results, err := bench.Run(t.Context(), cases, targets, 20*time.Second, func(Result) {})
	if err != nil || len(results) != len(cases) {
		t.Fatalf("%d results: %v", len(results), err)
	}
	for _, r := range results {
		if r.Verdict != Fail || !strings.Contains(r.Expected, "wanted the inverse of") || len(r.Ladder.Rungs) == 0 {
			t.Errorf("%s %s\n%s", r.Verdict, r.Name, r.explanation())
		}
	}
}
