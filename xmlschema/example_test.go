package xmlschema_test

import (
	"fmt"
	"log"
	"regexp"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// A made-up emergency report is written with the codes of TS 23.032.
func ExampleMarshal() {
	point, err := xmlschema.PointAt(48.8584, 2.2945)
	if err != nil {
		log.Fatal(err)
	}
	body, err := xmlschema.Marshal(&xmlschema.Report{Emergency: true, Location: xmlschema.Location{Point: &point}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(regexp.MustCompile(`<Report .*?>|<latitude.*</latitude>`).FindAllString(string(body), -1))
	// Output: [<Report ReportType="Emergency"> <latitude type="Normal"><threebytes>4553932</threebytes></latitude>]
}

// A made-up report in a peer's dialect is read, and each departure from the schema is named.
func ExampleParse() {
	doc, deviations, err := xmlschema.Parse("", []byte(`<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
		<Report ReportType="NonEmergency"><CurrentLocation><CurrentCoordinate>
			<longitude>106931</longitude><latitude>4553932</latitude>
		</CurrentCoordinate></CurrentLocation></Report></location-info>`))
	if err != nil {
		log.Fatal(err)
	}
	if report, ok := doc.(*xmlschema.Report); ok {
		fmt.Printf("%.4f N, with %d deviations\n", report.Location.Point.Latitude.Degrees(), len(deviations))
	}
	// Output: 48.8584 N, with 2 deviations
}
