package web

import (
	"slices"
	"testing"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

func TestLatestGivesEachDeviceOnce(t *testing.T) {
	radio := func() *journal.Fix { return &journal.Fix{User: "sip:ana@mc.example.org", Device: "radio"} }
	old, current, late := Outgoing{Fix: radio()}, Outgoing{Fix: radio()}, Outgoing{Fix: radio(), Late: true}
	phone := Outgoing{Fix: &journal.Fix{User: "sip:ana@mc.example.org", Device: "phone"}}
	other := Outgoing{Fix: &journal.Fix{User: "sip:ben@mc.example.org", Device: "radio"}}

	got := News{Fixes: []Outgoing{old, phone, other, current, late}}.Latest()
	if want := []Outgoing{current, phone, other}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
