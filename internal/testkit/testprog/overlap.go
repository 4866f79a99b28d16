package testprog

import (
	"flag"
	"strconv"
)

// Overlap lets more parallel tests run at once than there are cores, for a package whose tests mostly wait for timers.
// Call it from TestMain. The command line still overrides it.
func Overlap(tests int) {
	if err := flag.Set("test.parallel", strconv.Itoa(tests)); err != nil {
		panic(err)
	}
}
