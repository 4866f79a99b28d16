package track

import "testing"

func TestOrder(t *testing.T) {
	checkReadings(t, ReadOptions{}, []reading{
		{"newest first", "t,lat,lon\n5,2,2\n0,1,1\n", "1970-01-01T00:00:00 1,1 | 1970-01-01T00:00:05 2,2"},
		{"equal times", "t,lat,lon\n0,1,1\n0,2,2\n", "1970-01-01T00:00:00 1,1 | 1970-01-01T00:00:00 2,2"},
		{"backwards", "t,lat,lon\n0,1,1\n9,1,1\n5,1,1\n",
			"error: line 4: the time runs backwards: 1970-01-01T00:00:05Z follows 1970-01-01T00:00:09Z on line 3"},
		{"wrong year", "time,lat,lon\n2026-03-14 08:30:00,1,1\n2062-03-14 08:30:05,1,1\n", "error: line 3: the time jumps"},
	})
}
