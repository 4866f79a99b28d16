package journal

import (
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// TestStoredFormatOfLogons pins more of the version that TestStoredFormat does.
func TestStoredFormatOfLogons(t *testing.T) {
	t.Parallel()
	list := []Logon{{
		"sip:a@m", xmlschema.MCData, "urn:c", noon, 7, "sub", true, "tag", "urn:i", "call", "h:1", sip.Destination{Connection: 3}, true, "",
	}}
	records := []*Record{
		{Time: noon, Logons: &Logons{"tel:+1", list, 0, false}},
		{Time: noon, Erased: []sip.Identity{"sip:a@m"}},
		{Time: noon, Registration: &Registration{User: "sip:a@m", RemoveAll: true, Revoked: true}},
	}
	saved := NewCheckpoint(3)
	saved.Logons["tel:+1"] = list
	saved.Subscriptions["d"] = &Subscription{Terms: Terms{LoggedOnAt: "tel:+1", MadeAt: "tel:+2"}}
	store := open(t, vfs.NewMem())
	check(t, store.commit([]Entry{{Records: records}}))
	check(t, store.Save(saved))
	if got := dump(t, store); got != storedLogonFormat[1:] {
		t.Errorf("the store holds:\n%s", got)
	}
	loaded, err := store.Load()
	check(t, err)
	equal(t, loaded, saved)
	equal(t, logOf(t, store), records)
}

const storedLogon = `{"user":"sip:a@m","service":"mcdata","client":"urn:c","expires":"2026-03-01T12:00:00.000000005Z","token":7,"subject":"sub","borrowed":true,"tag":"tag","contact":"urn:i","callId":"call","origin":"h:1","destination":{"connection":3},"core":true}`

const storedLogonFormat = `
atel:+1 = [` + storedLogon + `];
l\x00\x00\x00\x00\x00\x00\x00\x01 = j{"time":"2026-03-01T12:00:00.000000005Z","logons":{"identity":"tel:+1","list":[` + storedLogon + `]}};
l\x00\x00\x00\x00\x00\x00\x00\x02 = j{"time":"2026-03-01T12:00:00.000000005Z","erased":["sip:a@m"]};
l\x00\x00\x00\x00\x00\x00\x00\x03 = j{"time":"2026-03-01T12:00:00.000000005Z","registration":{"user":"sip:a@m","service":"mcptt","removeAll":true,"revoked":true}};
mapplied = \x03;
mformat = \x01;
sd = {"dialog":{"callId":"","local":"","remote":"","target":"","destination":{},"remoteCSeq":0,"event":"","owner":"","expires":"0001-01-01T00:00:00Z"},"terms":{"service":"mcptt","interval":0,"targets":null,"loggedOnAt":"tel:+1","madeAt":"tel:+2"},"reserved":0};
`
