package xmlschema

import (
	"flag"
	"log"
	"os"
	"testing"
)

// TestMain makes the property tests repeatable. -rapid.seed=0 gives a fresh seed.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "23280", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	os.Exit(m.Run())
}
