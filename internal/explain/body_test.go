package explain

import "testing"

func TestEveryFlowAndFindingOfADocumentIsShown(t *testing.T) {
	report := func(code string) string {
		return `<Report ReportType="NonEmergency"><TriggerId>t</TriggerId><CurrentLocation><CurrentCoordinate>` +
			`<longitude><threebytes>106931</threebytes></longitude><latitude><threebytes>` + code + `</threebytes></latitude>` +
			`</CurrentCoordinate></CurrentLocation></Report>`
	}
	reading := Read([]byte(`<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">` + report("4553932") + report("4000000") +
		`<Configuration><TriggeringCriteria/></Configuration></location-info>`))
	expect(t, reading, "code 4553932", "code 4000000", "GeographicalAreaChange is missing", "error: \n")
	if len(reading.Locations) != 2 || len(reading.Deviations) > 0 {
		t.Errorf("got the locations %v and the deviations %v", reading.Locations, reading.Deviations)
	}
}
