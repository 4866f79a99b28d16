package track

import "testing"

func TestAltitudeIsAboveTheEllipsoidWhereTheSourceTellsTheSeparation(t *testing.T) {
	const at = "1970-01-01T08:30:00 48.5,2.25"
	nmea := func(tail string) string { return signed("GPGGA,083000,4830.000,N,00215.000,E,1,08,0.9," + tail) }
	gpx := func(content string) string { return `<gpx><wpt lat="48.5" lon="2.25">` + content + `</wpt></gpx>` }
	checkReadings(t, ReadOptions{}, []reading{
		{"NMEA", nmea("35.0,M,44.5,M,,"), at + " alt=79.5"},
		{"NMEA below the ellipsoid", nmea("10.0,M,-34.0,M,,"), at + " alt=-24"},
		{"NMEA without a separation", nmea("35.0,M,,M,,"), at + " alt=35"},
		{"NMEA that ends at the altitude", nmea("35.0"), at + " alt=35"},
		{"NMEA with an absurd separation", nmea("35.0,M,-9999,M,,"), at + " alt=35"},
		{"NMEA without an altitude", nmea(",M,44.5,M,,"), at},
		{"GPX", gpx("<ele>35</ele><geoidheight>44.5</geoidheight>"), "48.5,2.25 alt=79.5"},
		{"GPX without a separation", gpx("<ele>35</ele>"), "48.5,2.25 alt=35"},
		{"CSV", "lat,lon,elevation,geoidheight\n48.5,2.25,35,44.5\n", "48.5,2.25 alt=79.5"},
		{"CSV with a bad separation", "lat,lon,alt,undulation\n48.5,2.25,35,(34.2)\n", "error: line 2: the geoid separation"},
		{"CSV with a unit", "lat,lon,alt,Geoid separation (ft)\n48.5,2.25,35,100\n", "48.5,2.25 alt=65.48"},
	})
}
