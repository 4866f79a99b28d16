package track

import "testing"

func TestTimeColumns(t *testing.T) {
	const at = "2026-03-14T08:30:00"
	checkReadings(t, ReadOptions{}, []reading{
		timed("date;time", at, "14/03/2026;08:30:00"),
		timed("date;time", at, "20260314;083000"),
		timed("date;time", at, "2026-03-14;2026-03-14T08:30:00Z"),
		timed("date", at, "2026-03-14 08:30:00"),
		timed("time", at, "1773477000"),
		timed("time", at, "1,773,477,000"),
		timed("timestamp", at+".25", "1773477000250"),
		timed("ts", at, "1773477000000000000"),
		timed("time", "1970-01-01T00:00:00 | 1970-01-01T00:00:02.5", "0", "2.5"),
		timed("time_ms", "1970-01-01T00:00:00 | 1970-01-01T00:00:02.5", "0", "2500"),
		timed("time", at+" | 2026-03-14T08:30:05", "46095.354167", "46095.354225"),
		timed("time (s)", "1970-01-01T12:48:15", "46095"),
		timed("time", "error: line 2: the times may be seconds, spreadsheet days", "46095", "46096"),
		timed("time", "error: line 2: the times may be", "083059", "083100"),
		timed("time", "error: line 2: the times may be", "0.354167", "0.354225"),
		timed("time", `error: line 2: the time "1.77348E+09" has lost digits`, "1.77348E+09"),
		timed("time", `error: line 3: the time "soon" is not a number`, "0", "soon"),
	})
}
