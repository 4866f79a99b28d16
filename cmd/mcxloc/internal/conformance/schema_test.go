package conformance

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/schematest"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// brokenOnPurpose counts the bodies with which a scenario tests a refusal.
var brokenOnPurpose = map[string]int{"sipp/lms/report-malformed": 1, "sipp/lms/report-out-of-range": 1, "sipp/client/malformed": 1}

var (
	sent      = regexp.MustCompile(`(?s)<!\[CDATA\[.*?\]\]>`)
	timeField = regexp.MustCompile(`<locTimestamp>[^<]*\[[^<]*`)
	keyword   = regexp.MustCompile(`\[[^\]]+\]`)
)

// scenarioBodies returns the 3GPP bodies that each scenario sends, with a value for every keyword.
func scenarioBodies(t *testing.T) map[string][]string {
	bodies, testdata := map[string][]string{}, os.DirFS("../../../../testdata")
	for _, pattern := range []string{"sipp/*.xml", "sipp/*/*.xml", "bench/*.xml"} {
		names, err := fs.Glob(testdata, pattern)
		if err != nil || len(names) == 0 {
			t.Fatalf("%s: no scenario: %v", pattern, err)
		}
		for _, name := range names {
			text, err := fs.ReadFile(testdata, name)
			if err != nil {
				t.Fatal(err)
			}
			for _, message := range sent.FindAllString(string(text), -1) {
				for _, body := range schematest.BodiesIn(message) {
					body = timeField.ReplaceAllString(body, "<locTimestamp>2026-03-01T09:30:00Z")
					key := strings.TrimSuffix(name, path.Ext(name))
					bodies[key] = append(bodies[key], keyword.ReplaceAllString(body, "1"))
				}
			}
		}
	}
	return bodies
}

func TestScenarioBodiesFitTheSchema(t *testing.T) {
	t.Parallel()
	var names, all []string
	for name, bodies := range scenarioBodies(t) {
		names, all = append(names, slices.Repeat([]string{name}, len(bodies))...), append(all, bodies...)
	}
	faults := map[string][]string{}
	for i, complaint := range schematest.Complaints(t, schematest.Rel18, all) {
		if complaint != "" {
			faults[names[i]] = append(faults[names[i]], complaint)
		}
	}
	t.Logf("%d bodies", len(all))
	assertOnlyBrokenOnPurpose(t, names, faults)
}

func TestScenarioBodiesAreReadWithoutAFinding(t *testing.T) {
	t.Parallel()
	var names []string
	faults := map[string][]string{}
	for name, bodies := range scenarioBodies(t) {
		names = append(names, name)
		for _, body := range bodies {
			reading, err := xmlschema.Read("", []byte(body))
			if findings := slices.Concat(reading.Deviations, reading.Notes); len(findings) > 0 {
				faults[name] = append(faults[name], findings[0].String())
			} else if err != nil {
				faults[name] = append(faults[name], err.Error())
			}
		}
	}
	assertOnlyBrokenOnPurpose(t, names, faults)
}

func assertOnlyBrokenOnPurpose(t *testing.T, names []string, faults map[string][]string) {
	t.Helper()
	for _, name := range slices.Compact(names) {
		if len(faults[name]) != brokenOnPurpose[name] {
			t.Errorf("%s has %d faulty bodies, and should have %d: %s", name, len(faults[name]), brokenOnPurpose[name], faults[name])
		}
	}
}
