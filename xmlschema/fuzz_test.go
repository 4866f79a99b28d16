package xmlschema

import (
	"errors"
	"regexp"
	"testing"
	"time"
)

// forgiven matches the faults that Parse reads past and Marshal refuses.
var forgiven = regexp.MustCompile(`(attribute RequestId|attribute TriggerId|client ID) is missing$|^TriggeringCriteria: TriggerId .* is used twice$`)

func FuzzParse(f *testing.F) {
	for name := range sampleReadings {
		for _, body := range sampleBodies(f, name) {
			f.Add([]byte(body))
		}
	}
	for _, doc := range examples(MCData, 1) {
		f.Add([]byte(mustMarshal(f, doc)))
	}
	for _, body := range []string{fullReportXML, fullConfigurationXML, inheritingReportXML, "<poc-settings></poc-settings>"} {
		f.Add([]byte(body))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		doc, _, err := Parse("", body)
		if err != nil {
			if !errors.Is(err, ErrInvalid) && !errors.Is(err, ErrLimit) && !errors.Is(err, ErrNoTarget) && !errors.Is(err, ErrEncrypted) {
				t.Fatalf("an error of no class: %v", err)
			}
			return
		}
		written, err := Marshal(doc)
		if err != nil {
			if !forgiven.MatchString(err.Error()) {
				t.Fatalf("read, but not written: %v", err)
			}
			return
		}
		if c := configurationOf(doc); c != nil {
			for _, requested := range []*Requested{c.NonEmergency, c.Emergency} {
				if requested != nil {
					requested.MinimumInterval = max(requested.MinimumInterval, time.Second)
				}
			}
		}
		again, deviations := mustParse(t, string(written))
		assertEqual(t, deviations, nil)
		assertEqual(t, sortTriggers(again), sortTriggers(doc))
	})
}
