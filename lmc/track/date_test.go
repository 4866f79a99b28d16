package track

import "testing"

func TestDateOrder(t *testing.T) {
	checkReadings(t, ReadOptions{}, []reading{
		timed("time", `error: line 2: the date "01/02/2026" may have the day or the month first; set --date-order`,
			"01/02/2026 08:30:00"),
		timed("time", "2026-02-02T08:30:00", "02/02/2026 08:30:00"),
		timed("time", "2026-02-01T08:30:00", "01.02.2026 08:30:00"),
		timed("time", "2026-03-12T23:59:59 | 2026-03-13T00:00:00", "12/03/2026 23:59:59", "13/03/2026 00:00:00"),
		timed("time", `error: line 3: "03/14/2026" is not a date in the order dmy`, "13/03/2026 8:30", "03/14/2026 8:30"),
		timed("time", `error: line 2: "2026-02-30" is not a date`, "2026-02-30 08:30:00"),
	})
	checkReadings(t, ReadOptions{DateOrder: DayMonthYear}, []reading{timed("time", "2026-02-01T08:30:00", "1/2/26 8:30")})
	checkReadings(t, ReadOptions{DateOrder: MonthDayYear}, []reading{timed("time", "2026-01-02T08:30:00", "1/2/26 8:30")})
}
