package track

import "testing"

func TestCSVLayouts(t *testing.T) {
	const want = "48.5,-2.25 alt=35"
	checkReadings(t, ReadOptions{}, []reading{
		{"plain", "lat,lon,alt\n48.5,-2.25,35", want},
		{"semicolons", "sep=;\nLatitude;Longitude;Elevation\n48,5;-2,25;35,0\n", want},
		{"tabs", "lat\tnote\tlng\tele\n48.5\t\t-2.25\t35\n", want},
		{"Markdown", "| lat | lon | alt |\n|---|---|---|\n| 48.5 | -2.25 | 35 |\n", want},
		{"quoted commas", "\"lat\", \"lon\", \"alt\"\n\"48,5\", \"-2,25\", 35\n", want},
		{"titles", "Drive test\nPLMN,001-01\n# lat, lon\n\nlon,lat,alt,rsrp\n,,,\n-2.25,48.5,35,x\n# it's \"done\n", want},
		{"header in a comment", "# lat,lon,alt\n48.5,-2.25,35\n", want},
		{"repeated header", "lat,lon,alt\n48.5,-2.25,35\nlat,lon,alt\n", want},
		{"kept as text", "lat,lon,alt\n=\"48.5\",'-2.25,35\n", want},
		{"seconds of arc", "lat,lon,alt\n48°30'0\"N,2°15'0\"W,35\n", want},
		{"hemisphere columns", "LATITUDE,N/S,LONGITUDE,E/W,HEIGHT\n48.5,N,2.25,W,35 M\n", want},
		{"note on two lines", "lat,lon,alt,note\n48.5,-2.25,35,\"a\nb\"\n", want},
		{"summary row", "name,time,lat,lon,alt\nA,,48.5,-2.25,35\nAverage,,48.5,-2.25,35\n", want},
		{"thousands", "lat;lon;alt\n48,5;2,25;1.234\n", "48.5,2.25 alt=1234"},
		{"no fix", "lat,lon,alt,valid\n0,0,0,1\nNaN,NaN,,1\n1,2,3,false\n", "nofix | nofix | nofix"},
		{"unknown values", "lat,lon,speed,course,accuracy\n1,2,-1,-1,N/A\n1,2,0,-90,\n", "1,2 | 1,2 speed=0 bearing=270"},
		{"preferred name", "lat,lon,heading,course\n1,2,10,20\n", "1,2 bearing=20"},

		{"mixed marks", "lat;lon;alt\n48,5;2.25;1.234\n", `error: line 2: the altitude "1.234" is ambiguous`},
		{"half a position", "lat,lon\n48.5,\n", "error: line 2: the longitude is missing"},
		{"half a header", "time,lat,x\n0,1,2\n", "error: line 1: the header needs both lat and lon"},
		{"two latitudes", "lat,lon,latitude\n1,2,3\n", `error: line 1: the columns "lat" and "latitude"`},
		{"formula fault", "lat,lon\n1,2\n#REF!,2\n", `error: line 3: the latitude "#REF!"`},
		{"open quote", "lat,lon,note\n1,2,\"a\n3,4,b\n", "error: line 2: extraneous or missing \""},
		{"open quote after a bare one", "lat,lon,note\n1,2,5\" gauge\n1,2,\"a\n3,4,b\n", "error: line 3: a quote is not closed"},
	})
}
