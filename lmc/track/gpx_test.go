package track

import "testing"

func TestGPX(t *testing.T) {
	const waypoint, route = `<wpt lat="1" lon="1"/>`, `<rte><rtept lat="2" lon="2"/></rte>`
	checkReadings(t, ReadOptions{}, []reading{
		{"1.0", `<gpx version="1.0"><time>2030-01-01T00:00:00Z</time><trk><trkseg><trkpt lat="48.5" lon="-2.25">
			<ele> 35.125 </ele><time>2026-03-14T08:30:00Z</time><course>360</course><speed>15</speed>
			</trkpt></trkseg></trk></gpx>`, "2026-03-14T08:30:00 48.5,-2.25 alt=35.125 speed=15 bearing=0"},
		{"extensions", `<g:gpx xmlns:g="http://www.topografix.com/GPX/1/1"><g:trkpt lat="1" lon="2"><g:extensions>
			<x:TrackPointExtension><x:speed>3</x:speed><x:course>90</x:course></x:TrackPointExtension>
			</g:extensions></g:trkpt></g:gpx>`, "1,2 speed=3 bearing=90"},
		{"segments", `<gpx>` + waypoint + route + `<trk><trkseg><trkpt lat="3" lon="3"/></trkseg>
			<trkseg><trkpt lat="4" lon="4"/></trkseg></trk></gpx>`, "3,3 | 4,4"},
		{"route", `<gpx>` + waypoint + route + `</gpx>`, "2,2"},
		{"waypoints", `<gpx>` + waypoint + `</gpx>`, "1,1"},
		{"decimal commas", `<gpx><wpt lat="48,5" lon="2,25"><ele>35,125</ele></wpt></gpx>`, "48.5,2.25 alt=35.125"},
		{"no fix", `<gpx><wpt lat="0" lon="0"><ele>0</ele></wpt><wpt lat="1" lon="1"><fix>none</fix></wpt></gpx>`, "nofix | nofix"},

		{"no longitude", "<gpx>\n\n<wpt lat=\"1\"/></gpx>", "error: line 3: the longitude is missing"},
		{"cut off", "<gpx>\n" + waypoint + "\n<wpt lat=", "error: line 3: the XML is broken"},
		{"nested", `<gpx><wpt lat="1" lon="1">` + waypoint + `</wpt></gpx>`, "error: line 1: a wpt starts inside another"},
		{"KML", "<kml/>", "error: line 1: this is XML with the root <kml>"},
		{"no points", "<gpx/>", "error: the GPX file has no trkpt"},
	})
}
