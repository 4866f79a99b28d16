package xmlschema

import (
	"testing"
	"time"
)

func TestConfigurationDialects(t *testing.T) {
	const (
		tick  = `<PeriodicReport TriggerId="p">5</PeriodicReport>`
		logOn = `<InitialLogOn TriggerId="l"/>`
		alias = `<FunctionalAliasActivation TriggerId="a"/>`
		rat   = `<RatTypeChange><AnyRatTypeChange TriggerId="r"/></RatTypeChange>`
	)
	ticks, logsOn := periodic("p", 5*time.Second)[0], Trigger{ID: "l", Kind: TriggerLogOn}
	activates := Trigger{ID: "a", Kind: TriggerAliasActivation}
	of := func(triggers ...Trigger) *Configuration { return &Configuration{Triggers: triggers} }
	events := func(content string) string { return `<McpttSignallingEvent>` + content + `</McpttSignallingEvent>` }
	requested := func(flags string) string {
		return infoXML(`<Configuration><NonEmergencyLocationInformation>` + flags +
			`</NonEmergencyLocationInformation><TriggeringCriteria/></Configuration>`)
	}
	neighbours := &Configuration{NonEmergency: &Requested{ElementNeighbouringECGI, time.Second}}
	testDialects(t, []dialect{
		{"a flag for each neighbour", requested(`<NeighbouringEcgi/><NeighbouringEcgi/><minimumIntervalLength>1</minimumIntervalLength>`),
			neighbours, nil},
		{"interval first", requested(`<minimumIntervalLength>1</minimumIntervalLength><NeighbouringEcgi/>`), neighbours,
			[]string{"NonEmergencyLocationInformation: the children are out of order"}},
		{"an empty TriggerId for the server to fill in", criteriaXML(`<PeriodicReport TriggerId="">5</PeriodicReport>`),
			of(periodic("", 5*time.Second)...), nil},
		{"one TriggerId twice", criteriaXML(tick + `<anyExt>` + tick + `</anyExt>`), of(ticks, ticks), nil},
		{"a second of a kind outside anyExt", criteriaXML(tick + `<PeriodicReport TriggerId="q">5</PeriodicReport>`),
			of(ticks, periodic("q", 5*time.Second)[0]), []string{"PeriodicReport: belongs inside anyExt"}},
		{"groups out of order", criteriaXML(events(logOn) + tick), of(logsOn, ticks),
			[]string{"TriggeringCriteria: the children are out of order"}},
		{"triggers out of order", criteriaXML(events(`<GroupCallNonEmergency TriggerId="g"/>` + logOn)),
			of(Trigger{ID: "g", Kind: TriggerGroupCall}, logsOn), []string{"McpttSignallingEvent: the children are out of order"}},
		{"trigger without its group", criteriaXML(logOn), of(logsOn), []string{"InitialLogOn: belongs in McpttSignallingEvent"}},
		{"trigger in a group", criteriaXML(events(tick)), of(ticks), []string{"PeriodicReport: belongs in TriggeringCriteria"}},
		{"trigger outside anyExt", criteriaXML(events(alias)), of(activates), []string{"FunctionalAliasActivation: belongs inside anyExt"}},
		{"trigger inside anyExt", criteriaXML(`<anyExt>` + tick + `</anyExt>`), of(ticks), nil},
		{"group outside anyExt", criteriaXML(rat), of(Trigger{ID: "r", Kind: TriggerAnyRAT}), []string{"RatTypeChange: belongs inside anyExt"}},
	})
}
