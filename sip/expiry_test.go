package sip

import (
	"testing"
	"time"
)

func TestGrant(t *testing.T) {
	limits := Expiry{Min: time.Minute, Max: time.Hour}
	grant := func(expires string) (time.Duration, error) {
		return limits.Grant(&Incoming{Header: Header{{"Expires", expires}}})
	}
	for expires, want := range map[string]time.Duration{
		"": time.Hour, "0": 0, "60": time.Minute, "4294967295": time.Hour, "99999999999999999999999": time.Hour,
	} {
		got, err := grant(expires)
		must(t, err)
		equal(t, got, want)
	}
	_, err := grant("59")
	equal(t, refusalIn(t, err, StatusIntervalTooBrief).Header.Get("Min-Expires"), "60")
	_, err = grant("-1")
	wantRefusal(t, err, StatusBadRequest)
}
