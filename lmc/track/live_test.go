package track

import (
	"testing"
	"time"
)

func TestWeekRollover(t *testing.T) {
	now := time.Date(2026, time.March, 14, 8, 30, 0, 0, time.UTC)
	measured := now.Add(-time.Second)
	for given, want := range map[time.Time]time.Time{
		measured: measured,
		time.Date(2006, time.July, 29, 8, 29, 59, 0, time.UTC): measured,
		measured.Add(-2 * weekCycle):                           measured,
		now.AddDate(-15, 0, 0):                                 now.AddDate(-15, 0, 0),
		{}:                                                     now,
	} {
		if got := measuredAt(Point{Time: given, Position: &Position{1, 2}}, now); !got.Equal(want) {
			t.Errorf("%v became %v, want %v", given, got, want)
		}
	}
}
