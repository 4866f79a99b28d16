package explain

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// flatten gives a reading as lines of text to search.
func flatten(r Reading) string {
	lines := []string{"title: " + r.Title, "summary: " + r.Summary, "clause: " + r.Clause, "error: " + r.Error}
	var walk func([]Field)
	walk = func(level []Field) {
		for _, f := range level {
			lines = append(lines, f.Name+": "+f.Value)
			walk(f.Fields)
		}
	}
	walk(r.Fields)
	for _, d := range r.Deviations {
		lines = append(lines, "deviation: "+d.Place+": "+d.Reason)
	}
	for _, note := range r.Notes {
		lines = append(lines, "note: "+note)
	}
	return strings.Join(lines, "\n") + "\n"
}

func expect(t *testing.T, r Reading, wanted ...string) {
	t.Helper()
	text := flatten(r)
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func samplePaths(t testing.TB) []string {
	paths, err := filepath.Glob("../../testdata/samples/*.[sx][im][pl]")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no samples: %v", err)
	}
	return paths
}

func TestSamples(t *testing.T) {
	readings := map[string][]string{
		"report-lone-body.sip":           {"title: MESSAGE report\n", "latitude: 43.26300", "longitude: -2.93", "time: none", "214-07-1715004"},
		"report-flat-dialect.xml":        {"title: report\n", "latitude: 43.26300", "longitude: -2.93", "time: none"},
		"report-no-fix.xml":              {"summary: no position, answers r1\n"},
		"report-nested-ext.xml":          {"latitude: 48.00000", "longitude: 1.99999", "altitude: -12 m", "time: 20", "alias: sip:"},
		"configuration-old-spelling.xml": {"summary: every 10 s, coordinates; at least 5 s apart\n"},
		"configuration-misplaced-interval.sip": {
			"summary: for sip:alice@mcx.test, every 30 s, serving ECGI; at least 30 s apart\n",
			"deviation: P-Asserted-Identity: is missing",
		},
		"request-with-filter.sip":      {"summary: fresh location of sip:bob@mcx.test, only if inside area t4\n"},
		"affiliation-no-namespace.sip": {"title: PUBLISH affiliation\n", "summary: sip:alice@mcx.test: affiliation sip:fire@mcx.test\n", "/mcpttinfo: no namespace"},
		"alias-publish.xml":            {"title: aliases\n", " with take-over\n"},
		"info-bare-values.xml":         {"summary: from tel:1002, for tel:1001, emergency\n"},
	}
	for _, path := range samplePaths(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data, err := os.ReadFile(path)
			wanted := readings[filepath.Base(path)]
			if err != nil || wanted == nil {
				t.Fatalf("no reading is listed, or: %v", err)
			}
			expect(t, Read(data), append(wanted, "error: \n")...)
		})
	}
}
