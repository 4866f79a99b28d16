package demo

import (
	"io"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/schematest"
	"github.com/mcxloc/mcxloc/sip"
)

func TestEveryBodyOfTheDemoFitsTheSchema(t *testing.T) {
	t.Parallel()
	schematest.Require(t)
	var mu sync.Mutex
	var bodies []string
	tap := func(packet sip.Packet) {
		mu.Lock()
		defer mu.Unlock()
		bodies = append(bodies, schematest.BodiesIn(string(packet.Data))...)
	}
	if err := Run(t.Context(), io.Discard, zerolog.Nop(), tap, true); err != nil {
		t.Fatal(err)
	}
	for _, element := range []string{"<Configuration ", "<Request ", "<Report ", "<request-type"} {
		holding := slices.DeleteFunc(slices.Clone(bodies), func(body string) bool { return !strings.Contains(body, element) })
		t.Logf("%d bodies with %s", len(holding), element)
		if len(holding) == 0 {
			t.Errorf("the demo has written no %s", element)
		}
	}
	schematest.AssertValid(t, schematest.Rel18, slices.Compact(slices.Sorted(slices.Values(bodies))))
}
