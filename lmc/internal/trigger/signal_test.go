package trigger

import (
	"testing"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestSignallingEvents(t *testing.T) {
	set := triggers{
		logOn, groupCall, anyCell,
		{ID: "private", Kind: xmlschema.TriggerPrivateCall},
		{ID: "on", Kind: xmlschema.TriggerAliasActivation},
		{ID: "off", Kind: xmlschema.TriggerAliasDeactivation},
	}
	events := []track.Point{
		{Event: track.EventGroupCall}, {}, {Event: track.EventPrivateCall},
		{Event: track.EventAliasActivation}, {Event: track.EventAliasDeactivation},
	}
	c := full(0, set...)
	play(t, []scenario{
		{"in points", walk(set, events...), "1:call 3:private 4:on 5:off"},
		{"not configured", walk(triggers{logOn}, events...), ""},
		{"signalled", append(walk(set, noFix), signal(2, logOn.Kind), signal(3, xmlschema.TriggerAliasActivation)), "2:logon 3:on"},
		{"not an event", append(walk(set, noFix), signal(2, anyCell.Kind)), ""},
		{"log-on, configuration, point", []step{signal(0, logOn.Kind), configure(1, c), observe(2, noFix), configure(3, c)}, "2:logon"},
		{"log-on, point, configuration", []step{signal(0, logOn.Kind), observe(1, noFix), configure(2, c)}, "2:logon"},
		{"configuration, log-on, point", []step{configure(0, c), signal(1, logOn.Kind), observe(2, noFix)}, "2:logon"},
		{"log-on judged once", []step{signal(0, logOn.Kind), observe(1, noFix), configure(2, full(0)), configure(3, c)}, ""},
		{"call before the configuration", []step{observe(0, noFix), signal(1, groupCall.Kind), configure(2, c)}, ""},
	})
}
