package track_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/mcxloc/mcxloc/lmc/track"
)

// A made-up track is read. Its format is known by its content.
func ExampleRead() {
	points, err := track.Read(strings.NewReader("time,lat,lon\n2026-03-14T08:30:00Z,48.83,2.395\n"), track.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(points[0].Time, points[0].Position.Latitude, points[0].Position.Longitude)
	// Output: 2026-03-14 08:30:00 +0000 UTC 48.83 2.395
}
