package lms

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

func TestMain(m *testing.M) {
	testprog.Overlap(8)
	// A store that has failed is not closed, so Pebble's goroutines stay.
	const pebble = "github.com/cockroachdb/pebble/v2"
	goleak.VerifyTestMain(withNATS{m},
		goleak.IgnoreAnyFunction(pebble+".(*cleanupManager).mainLoop"),
		goleak.IgnoreAnyFunction(pebble+".(*ConcurrencyLimitScheduler).periodicGranter"),
		goleak.IgnoreAnyFunction(pebble+"/internal/genericcache.(*shard[...]).releaseLoop"),
		goleak.IgnoreAnyFunction(pebble+"/record.(*LogWriter).flushLoop"),
	)
}
