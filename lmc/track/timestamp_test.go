package track

import (
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

// timed returns a reading of a CSV file with those times. want holds only the times of the points.
func timed(title, want string, times ...string) reading {
	text := title + ";lat;lon\n" + strings.Join(times, ";1.5;2\n") + ";1.5;2\n"
	if !strings.HasPrefix(want, "error: ") {
		want = strings.ReplaceAll(want, " |", " 1.5,2 |") + " 1.5,2"
	}
	return reading{title + " " + times[0], text, want}
}

func TestTimeSpellings(t *testing.T) {
	var readings []reading
	for _, text := range []string{
		"2026-03-14T20:30:05Z", "2026-03-14t20:30:05.000z", "2026-03-14T21:30:05+01:00", "2026-03-14 15:00:05 -0530",
		"2026-03-14 21:30:05+01", "2026/3/14 20:30:05 UTC", "2026-03-14 21:30:05 +0100 CET", "2026-03-14 20.30.05",
		"14/03/2026 20:30:05", "3/14/26 8:30:05 PM", "14.03.2026, 20:30:05", "14-Mar-26 20:30:05",
		"March 14th, 2026 at 8:30:05 p.m.", "Sat, 14 Mar 2026 20:30:05 GMT", "2026年3月14日 20:30:05",
		"Sat Mar 14 2026 21:30:05 GMT+0100 (Central European Standard Time)", "20260314T203005Z", "20260314203005",
	} {
		readings = append(readings, timed("time", "2026-03-14T20:30:05", text))
	}
	checkReadings(t, ReadOptions{}, append(readings,
		timed("time", "2026-03-14T00:05:00.25", "3/14/2026 12:05:00,25 AM"),
		timed("time", "1970-01-01T23:59:59 | 1970-01-02T00:00:01", "23:59:59", "00:00:01"),
		timed("time", `error: line 3: "8:30" has no seconds`, "8:30", "8:30"),
		timed("time", `error: line 2: "25:00:00" is not a time of day`, "25:00:00"),
		timed("time", `error: line 2: "30:05.0" is not a time`, "30:05.0"),
		timed("time", `error: line 2: "2026-03-14" is not a time`, "2026-03-14"),
		timed("time", `error: line 2: "CET" is not an offset`, "2026-03-14 08:30:00 CET"),
	))
}

func TestTimeZone(t *testing.T) {
	paris, err := time.LoadLocation("Europe/Paris")
	if err != nil {
		t.Fatal(err)
	}
	checkReadings(t, ReadOptions{Zone: paris}, []reading{
		timed("time", "2026-03-14T07:30:00", "2026-03-14 08:30:00"),
		timed("time", "2026-03-14T07:30:00", "2026-03-14 08:30:00 CET"),
		timed("time", "2026-03-14T08:30:00", "2026-03-14 08:30:00Z"),
		timed("time (UTC)", "2026-03-14T08:30:00", "2026-03-14 08:30:00"),
		timed("time", "2026-10-25T00:59:59 | 2026-10-25T01:00:01", "2026-10-25 02:59:59", "2026-10-25 02:00:01"),
		timed("time", "error: line 2: 2026-03-29 02:30:00 does not exist in Europe/Paris", "2026-03-29 02:30:00"),
	})
}
