package track

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestFixed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := Fixed(Point{Position: &Position{1, 2}})
		expect(t, source, 0, "2000-01-01T00:00:00 1,2")
		expect(t, source, time.Second, "2000-01-01T00:00:01 1,2")
		<-time.After(9 * time.Second)
		expect(t, source, 0, "2000-01-01T00:00:10 1,2")
		expect(t, source, time.Second, "2000-01-01T00:00:11 1,2")
	})
}
