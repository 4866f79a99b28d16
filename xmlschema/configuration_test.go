package xmlschema

import (
	"testing"
	"time"
)

const (
	yardXML = `<GeographicalArea><PolygonArea>
		<Corner><longitude type="Normal"><threebytes>106255</threebytes></longitude><latitude type="Normal"><threebytes>4553150</threebytes></latitude></Corner>
		<Corner><longitude type="Normal"><threebytes>106255</threebytes></longitude><latitude type="Normal"><threebytes>4555014</threebytes></latitude></Corner>
		<Corner><longitude type="Normal"><threebytes>107653</threebytes></longitude><latitude type="Normal"><threebytes>4554082</threebytes></latitude></Corner>
	</PolygonArea></GeographicalArea>`

	fullConfigurationXML = `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0" xmlns:x="urn:x-mcxloc:1">
	<Configuration ConfigScope="Update">
		<NonEmergencyLocationInformation>
			<ServingEcgi/><NeighbouringEcgi/><MbmsSaId/><MbsfnArea/><GeographicalCoordinate/>
			<minimumIntervalLength>10</minimumIntervalLength>
			<anyExt><ServingNcgi/><NeighbouringNcgi/><NR5GMbsfsaArea/><R_BearingAndSpeed/></anyExt>
		</NonEmergencyLocationInformation>
		<EmergencyLocationInformation><minimumIntervalLength>1</minimumIntervalLength></EmergencyLocationInformation>
		<TriggeringCriteria>` + everyTriggerXML + `</TriggeringCriteria>
		<x:not-reporting store="off-network">
			<TriggeringCriteria><TravelledDistance TriggerId="away">500</TravelledDistance><GeographicalAreaChange/></TriggeringCriteria>
		</x:not-reporting>
		<anyExt><EmergencyTriggeringCriteria><PeriodicReport TriggerId="sos">5</PeriodicReport><GeographicalAreaChange/></EmergencyTriggeringCriteria></anyExt>
	</Configuration>
	</location-info>`
)

func yard() *Area {
	return &Area{Polygon: []Point{{4553150, 106255}, {4555014, 106255}, {4554082, 107653}}}
}

func periodic(id TriggerID, period time.Duration) []Trigger {
	return []Trigger{{ID: id, Kind: TriggerPeriodic, Period: period}}
}

func fullConfiguration() *Configuration {
	return &Configuration{
		Update:            true,
		NonEmergency:      &Requested{2*ElementVelocity - 1, 10 * time.Second},
		Emergency:         &Requested{MinimumInterval: time.Second},
		Triggers:          everyTrigger(),
		EmergencyTriggers: periodic("sos", 5*time.Second),
		NotReporting:      &NotReporting{StoreOffNetwork, []Trigger{{ID: "away", Kind: TriggerDistance, Distance: 500}}},
	}
}

func TestFullConfiguration(t *testing.T) {
	assertWireForm(t, fullConfigurationXML, fullConfiguration())
}

func TestStandardConfiguration(t *testing.T) {
	assertWireForm(t, infoXML(`<Configuration ConfigScope="Full">
		<NonEmergencyLocationInformation>
			<ServingEcgi/><GeographicalCoordinate/><minimumIntervalLength>10</minimumIntervalLength>
			<anyExt><ServingNcgi/><R_BearingAndSpeed/></anyExt>
		</NonEmergencyLocationInformation>
		<EmergencyLocationInformation>
			<GeographicalCoordinate/><minimumIntervalLength>1</minimumIntervalLength>
		</EmergencyLocationInformation>
		<TriggeringCriteria>
			<CellChange><AnyCellChange TriggerId="cell"/></CellChange>
			<PeriodicReport TriggerId="tick">60</PeriodicReport>
			<TravelledDistance TriggerId="moved">200</TravelledDistance>
			<McpttSignallingEvent>
				<InitialLogOn TriggerId="logon"/>
				<anyExt><FunctionalAliasActivation TriggerId="alias"/></anyExt>
			</McpttSignallingEvent>
			<GeographicalAreaChange>
				<EnterSpecificAreaType TriggerId="yard">`+yardXML+`</EnterSpecificAreaType>
			</GeographicalAreaChange>
		</TriggeringCriteria>
		<anyExt><EmergencyTriggeringCriteria><PeriodicReport TriggerId="sos">5</PeriodicReport><GeographicalAreaChange/></EmergencyTriggeringCriteria></anyExt>
	</Configuration>`), &Configuration{
		NonEmergency: &Requested{ElementServingECGI | ElementCoordinate | ElementServingNCGI | ElementVelocity, 10 * time.Second},
		Emergency:    &Requested{ElementCoordinate, time.Second},
		Triggers: []Trigger{
			{ID: "cell", Kind: TriggerAnyCell},
			{ID: "tick", Kind: TriggerPeriodic, Period: time.Minute},
			{ID: "moved", Kind: TriggerDistance, Distance: 200},
			{ID: "logon", Kind: TriggerLogOn},
			{ID: "alias", Kind: TriggerAliasActivation},
			{ID: "yard", Kind: TriggerEnterArea, Area: yard()},
		},
		EmergencyTriggers: periodic("sos", 5*time.Second),
	})
}

func TestEmptyConfigurationKeepsItsCriteria(t *testing.T) {
	assertWireForm(t, infoXML(`<Configuration ConfigScope="Full"><TriggeringCriteria><GeographicalAreaChange/></TriggeringCriteria></Configuration>`), &Configuration{})
}

func TestNoIntervalIsWrittenAsZero(t *testing.T) {
	body := mustMarshal(t, &Configuration{NonEmergency: &Requested{}, Triggers: periodic("t", time.Millisecond)})
	assertReads(t, body, &Configuration{NonEmergency: &Requested{MinimumInterval: time.Second}, Triggers: periodic("t", time.Second)})
}

func TestOnlyAnEmptyConfigurationRestores(t *testing.T) {
	restores := func(content string) bool {
		doc, _ := mustParse(t, ownXML("temporary-configuration", `id="1"`, anaXML+content))
		return doc.(*TemporaryConfiguration).Restores()
	}
	for _, content := range []string{"", infoXML(""), criteriaXML("")} {
		assertEqual(t, restores(content), true)
	}
	for _, parameter := range []string{
		`<NonEmergencyLocationInformation/>`, `<EmergencyLocationInformation/>`, `<not-reporting store="never"/>`,
		`<TriggeringCriteria><InitialLogOn/><GeographicalAreaChange/></TriggeringCriteria>`,
		`<EmergencyTriggeringCriteria><InitialLogOn/><GeographicalAreaChange/></EmergencyTriggeringCriteria>`,
	} {
		assertEqual(t, restores(infoXML(`<Configuration>`+parameter+`</Configuration>`)), false)
	}
}
