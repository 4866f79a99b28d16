package reporting

import (
	"fmt"
	"strings"
	"testing"
)

func TestNotReporting(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"not-reporting: {}":                                      `not-reporting store="always"/>`,
		"not-reporting: {store: never}":                          `not-reporting store="never"/>`,
		"not-reporting: {triggers: {kind: periodic, every: 5s}}": `<PeriodicReport TriggerId="stored-periodic">5<`,
	} {
		if got, err := written(t, text); err != nil || !strings.Contains(got, want) {
			t.Errorf("%s: got %s, %v\nwant %s", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"not-reporting: {store: sometimes}":           "store",
		"not-reporting: {triggers: {kind: distance}}": "needs the key metres",
	} {
		if _, err := written(t, text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}
