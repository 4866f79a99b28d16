package track

import (
	"strings"
	"testing"
)

func TestUnits(t *testing.T) {
	const inKmh = "t,lat,lon,speed\n0,0,1,40\n10,0,1.001,40\n20,0,1.002,40\n30,0,1.003,40\n"
	checkReadings(t, ReadOptions{}, []reading{
		{"brackets", "Lat [°],Lon (deg),Alt (ft),Speed (km/h)\n1,2,100,36\n", "1,2 alt=30.48 speed=10"},
		{"suffix", "gps_lat,gps_lon,speed_knots,speed_limit\n1,2,10,50\n", "1,2 speed=5.1444"},
		{"words", "lat,lon,Speed in mph\n1,2,10\n", "1,2 speed=4.4704"},
		{"in the cell", "lat,lon,speed\n1,2,36 km/h\n", "1,2 speed=10"},
		{"own row", "lat,lon,speed\ndeg,deg,km/h\n1,2,36\n", "1,2 speed=10"},
		{"own row disagrees", "lat,lon,speed (m/s)\ndeg,deg,km/h\n1,2,36\n", `error: line 2: the unit "km/h" does not suit`},
		{"unknown", "lat (rad),lon (rad)\n1,2\n", `error: line 1: the column "lat (rad)" has an unknown unit`},
		{"unnamed", inKmh, `error: line 1: read as m/s, the column "speed" is 3.6 times`},
	})
	points, err := Read(strings.NewReader(strings.ReplaceAll(inKmh, ",40", ",11")), ReadOptions{})
	if err != nil || *points[0].Speed != 11 {
		t.Errorf("got %s, %v for speeds in m/s", briefs(points), err)
	}
}
