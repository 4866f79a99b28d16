package track

import "testing"

func TestRowWidths(t *testing.T) {
	checkReadings(t, ReadOptions{}, []reading{
		{"empty cells left out", "lat,lon,alt\n1,2\n1,2,3\n1,2", "1,2 | 1,2 alt=3 | 1,2"},
		{"trailing separators", "lat,lon,\n1,2,,\n", "1,2"},
		{"bare decimal commas", "lat,lon\n48,5,2,25\n", "error: line 2: the row has 4 cells and the header 2"},
		{"cut off", "lat,lon,alt\n48.5,2.25,35\n48.5,2.2", "error: line 3: the row has 2 of the header's 3 cells"},
		{"cell lost", "lat,lon,alt,note\n48.5,2.25,35,\n2.25,35,\n", "error: line 3: the row has 3 of"},
		{"footer", "lat,lon\n1,2\nEnd of report\n", "error: line 3: the row has 1 of"},
	})
}
