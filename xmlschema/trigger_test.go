package xmlschema

import (
	"testing"
	"time"
)

// everyTriggerXML has each kind, in the order of the schema.
const everyTriggerXML = `
	<CellChange>
		<AnyCellChange TriggerId="c1"/>
		<EnterSpecificCell TriggerId="c2">` + someECGI + `</EnterSpecificCell>
		<EnterSpecificCell TriggerId="c3">` + someECGI + `</EnterSpecificCell>
		<ExitSpecificCell TriggerId="c4">` + someECGI + `</ExitSpecificCell>
		<anyExt>
			<EnterSpecificNRCell TriggerId="c5">` + someNCGI + `</EnterSpecificNRCell>
			<ExitSpecificNRCell TriggerId="c6">` + someNCGI + `</ExitSpecificNRCell>
		</anyExt>
	</CellChange>
	<TrackingAreaChange>
		<AnyTrackingAreaChange TriggerId="t1"/>
		<EnterSpecificTrackingArea TriggerId="t2">2140070001001000110100</EnterSpecificTrackingArea>
		<ExitSpecificTrackingArea TriggerId="t3">2140070001001000110101</ExitSpecificTrackingArea>
	</TrackingAreaChange>
	<PlmnChange>
		<AnyPlmnChange TriggerId="p1"/>
		<EnterSpecificPlmn TriggerId="p2">214007</EnterSpecificPlmn><ExitSpecificPlmn TriggerId="p3">001001</ExitSpecificPlmn>
	</PlmnChange>
	<MbmsSaChange>
		<AnyMbmsSaChange TriggerId="s1"/>
		<EnterSpecificMbmsSa TriggerId="s2">0</EnterSpecificMbmsSa><ExitSpecificMbmsSa TriggerId="s3">65535</ExitSpecificMbmsSa>
		<anyExt><EnterSpecificMbmsSa TriggerId="s4">1</EnterSpecificMbmsSa></anyExt>
	</MbmsSaChange>
	<MbsfnAreaChange>
		<EnterSpecificMbsfnArea TriggerId="f1">0</EnterSpecificMbsfnArea>
		<ExitSpecificMbsfnArea TriggerId="f2">255</ExitSpecificMbsfnArea>
		<anyExt><AnyMbsfnAreaChange TriggerId="f3"/></anyExt>
	</MbsfnAreaChange>
	<PeriodicReport TriggerId="tick">60</PeriodicReport>
	<TravelledDistance TriggerId="moved">200</TravelledDistance>
	<McpttSignallingEvent>
		<InitialLogOn TriggerId="e1"/><GroupCallNonEmergency TriggerId="e2"/><PrivateCallNonEmergency TriggerId="e3"/>
		<LocationConfigurationReceived TriggerId="e4"/>
		<anyExt><FunctionalAliasActivation TriggerId="e5"/><FunctionalAliasDeactivation TriggerId="e6"/></anyExt>
	</McpttSignallingEvent>
	<GeographicalAreaChange>
		<AnyAreaChange TriggerId="a1"/>
		<EnterSpecificAreaType TriggerId="a2">` + yardXML + `</EnterSpecificAreaType>
		<ExitSpecificAreaType TriggerId="a3"><GeographicalArea>
			<EllipsoidArcArea>
				<Center>` + longitudeXML + latitudeXML + `</Center>
				<Radius>300</Radius><OffsetAngle>0</OffsetAngle><IncludedAngle>179</IncludedAngle>
			</EllipsoidArcArea>
			<anyExt><InnerBorderWidth>0</InnerBorderWidth><OuterBorderWidth>127</OuterBorderWidth></anyExt>
		</GeographicalArea></ExitSpecificAreaType>
	</GeographicalAreaChange>
	<anyExt>
		<RatTypeChange><AnyRatTypeChange TriggerId="r"/></RatTypeChange>
		<NR5GMbsfsaAreaChange>
			<EnterSpecific5GMbsfsaArea TriggerId="m1">00A1FF</EnterSpecific5GMbsfsaArea>
			<ExitSpecific5GMbsfsaArea TriggerId="m2">00a200</ExitSpecific5GMbsfsaArea>
			<anyExt><Any5GMbsfsaAreaChange TriggerId="m3"/></anyExt>
		</NR5GMbsfsaAreaChange>
		<NR5GTrackingAreaChange>
			<Any5GTrackingAreaChange TriggerId="n1"/>
			<EnterSpecific5GTrackingArea TriggerId="n2">12AB</EnterSpecific5GTrackingArea>
			<ExitSpecific5GTrackingArea TriggerId="n3">0012AB</ExitSpecific5GTrackingArea>
		</NR5GTrackingAreaChange>
		<AddaptiveTrigger TriggerId="d">
			<MinPeriod TriggerId="d.MinPeriod">1</MinPeriod><MinDistance>2</MinDistance>
			<PersistencePeriod TriggerId="d.PersistencePeriod">3</PersistencePeriod><AdditionalTime>4</AdditionalTime>
			<RRC_INACTIVE_MinPeriod TriggerId="d.RRC_INACTIVE_MinPeriod">5</RRC_INACTIVE_MinPeriod>
			<RRC_INACTIVE_MinDistance TriggerId="d.RRC_INACTIVE_MinDistance">6</RRC_INACTIVE_MinDistance>
			<RRC_INACTIVE_PersistencePeriod TriggerId="d.RRC_INACTIVE_PersistencePeriod">7</RRC_INACTIVE_PersistencePeriod>
			<RRC_INACTIVE_AdditionalTime TriggerId="d.RRC_INACTIVE_AdditionalTime">8</RRC_INACTIVE_AdditionalTime>
		</AddaptiveTrigger>
	</anyExt>`

func everyTrigger() []Trigger {
	const s = time.Second
	on := func(id TriggerID, kind TriggerKind) Trigger { return Trigger{ID: id, Kind: kind} }
	at := func(id TriggerID, kind TriggerKind, zone Zone) Trigger {
		return Trigger{ID: id, Kind: kind, Zone: zone}
	}
	circle := &Area{Arc: &Arc{paris, 300, 0, 179}, InnerBorderWidth: new(uint8), OuterBorderWidth: new(uint8(127))}
	return []Trigger{
		on("c1", TriggerAnyCell), at("c2", TriggerEnterCell, someECGI), at("c3", TriggerEnterCell, someECGI),
		at("c4", TriggerExitCell, someECGI), at("c5", TriggerEnterNRCell, someNCGI), at("c6", TriggerExitNRCell, someNCGI),
		on("t1", TriggerAnyTrackingArea), at("t2", TriggerEnterTrackingArea, "2140070001001000110100"),
		at("t3", TriggerExitTrackingArea, "2140070001001000110101"),
		on("p1", TriggerAnyPLMN), at("p2", TriggerEnterPLMN, "214007"), at("p3", TriggerExitPLMN, "001001"),
		on("s1", TriggerAnyMBMSArea), at("s2", TriggerEnterMBMSArea, "0"), at("s3", TriggerExitMBMSArea, "65535"),
		at("s4", TriggerEnterMBMSArea, "1"),
		at("f1", TriggerEnterMBSFNArea, "0"), at("f2", TriggerExitMBSFNArea, "255"), on("f3", TriggerAnyMBSFNArea),
		{ID: "tick", Kind: TriggerPeriodic, Period: time.Minute}, {ID: "moved", Kind: TriggerDistance, Distance: 200},
		on("e1", TriggerLogOn), on("e2", TriggerGroupCall), on("e3", TriggerPrivateCall), on("e4", TriggerConfigured),
		on("e5", TriggerAliasActivation), on("e6", TriggerAliasDeactivation),
		on("a1", TriggerAnyArea), {ID: "a2", Kind: TriggerEnterArea, Area: yard()}, {ID: "a3", Kind: TriggerExitArea, Area: circle},
		on("r", TriggerAnyRAT),
		at("m1", TriggerEnterMBSArea, "00A1FF"), at("m2", TriggerExitMBSArea, "00a200"), on("m3", TriggerAnyMBSArea),
		on("n1", TriggerAny5GTrackingArea), at("n2", TriggerEnter5GTrackingArea, "12AB"),
		at("n3", TriggerExit5GTrackingArea, "0012AB"),
		{ID: "d", Kind: TriggerAdaptive, Adaptive: &Adaptive{AdaptiveRule{s, 2, 3 * s, 4 * s}, &AdaptiveRule{5 * s, 6, 7 * s, 8 * s}}},
	}
}

func TestZeroMinDistanceIsNotInfinite(t *testing.T) {
	assertReads(t, criteriaXML(`<anyExt><AddaptiveTrigger TriggerId="d"><MinDistance>0</MinDistance></AddaptiveTrigger></anyExt>`),
		&Configuration{Triggers: []Trigger{{ID: "d", Kind: TriggerAdaptive, Adaptive: &Adaptive{AdaptiveRule: AdaptiveRule{MinDistance: 1}}}}})
}

func TestTriggerRules(t *testing.T) {
	area := func(a Area) Trigger { return Trigger{Kind: TriggerEnterArea, Area: &a} }
	for _, c := range []struct {
		trigger Trigger
		cause   string
	}{
		{Trigger{Kind: "Sunrise"}, "unknown kind of trigger"},
		{Trigger{Kind: TriggerEnterCell, Zone: someNCGI}, "6 digits and 28 characters"},
		{Trigger{Kind: TriggerExitNRCell, Zone: someECGI}, "6 digits and 36 characters"},
		{Trigger{Kind: TriggerEnterTrackingArea}, "6 digits and 16 characters"},
		{Trigger{Kind: TriggerEnterPLMN, Zone: "21407"}, "6 digits"},
		{Trigger{Kind: TriggerEnterMBMSArea, Zone: "65536"}, "from 0 to 65535"},
		{Trigger{Kind: TriggerEnterMBSFNArea, Zone: "256"}, "from 0 to 255"},
		{Trigger{Kind: TriggerEnterMBSArea, Zone: "12AB"}, "6 hex digits"},
		{Trigger{Kind: TriggerEnter5GTrackingArea, Zone: "12ABC"}, "4 or 6 hex digits"},
		{Trigger{Kind: TriggerPeriodic}, "at least 1 s"},
		{Trigger{Kind: TriggerPeriodic, Period: 1 << 31 * time.Second}, "the period must be from"},
		{Trigger{Kind: TriggerDistance}, "at least 1 m"},
		{Trigger{Kind: TriggerAdaptive}, "the rule is missing"},
		{Trigger{Kind: TriggerAdaptive, Adaptive: &Adaptive{Inactive: &AdaptiveRule{MinPeriod: -1}}}, "a duration must be from"},
		{Trigger{Kind: TriggerExitArea}, "GeographicalArea is missing"},
		{area(Area{Polygon: make([]Point, 2)}), "3 to 15 corners"},
		{area(Area{Polygon: make([]Point, 16)}), "3 to 15 corners"},
		{area(Area{Polygon: make([]Point, 3), Arc: &Arc{}}), "not both"},
		{area(Area{Polygon: []Point{{}, {}, {Latitude: 1 << 24}}}), "24 bits"},
		{area(Area{Arc: &Arc{Center: Point{Longitude: 1 << 24}}}), "24 bits"},
		{area(Area{Arc: &Arc{}, OuterBorderWidth: new(uint8(128))}), "above 127"},
	} {
		c.trigger.ID = "t"
		triggers := []Trigger{c.trigger}
		for _, doc := range []*Configuration{
			{Triggers: triggers}, {EmergencyTriggers: triggers}, {NotReporting: &NotReporting{StoreAlways, triggers}},
		} {
			_, err := Marshal(doc)
			assertFault(t, err, ErrInvalid, c.cause)
		}
	}
}
