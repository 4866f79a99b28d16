package msserver

import (
	"os"
	"testing"
)

func TestSampleActivationTakesTheAliasOver(t *testing.T) {
	t.Parallel()
	const driver = "sip:driver@mcx.test"
	r := newRig(t, func(r *rig) {
		lab(r)
		r.config.Aliases = []Alias{{ID: driver, MaxHolders: 1, TakeOver: true}}
	})
	sample, err := os.ReadFile("../testdata/samples/alias-publish.xml")
	if err != nil {
		t.Fatal(err)
	}
	r.party("ben").publish(200, activates("ben", "radio", driver))
	equal(t, r.fetch(about(driver)), "driver@mcx.test[ben]")
	r.party("sip:alice@mcx.test").publish(200, body{"application/pidf+xml", string(sample)})
	equal(t, r.fetch(about(driver)), "driver@mcx.test[alice@mcx.test]")
}
