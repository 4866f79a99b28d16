package journal

import (
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// TestStoredFormatOfPartnersAndTemporaries pins more of the version that TestStoredFormat does.
func TestStoredFormatOfPartnersAndTemporaries(t *testing.T) {
	t.Parallel()
	abroad := Target{"sip:g@p", "", "", KindGroup, true}
	terms := Terms{xmlschema.MCPTT, 0, []Target{abroad}, "sip:d@p", "sip:f@p", "", ""}
	exported := &PartnerTriggered{[]PartnerTrigger{{"sip:d@m", true, abroad}}, 7, nil}
	temporary := &Temporary{"sip:a@m", "#1", "xml", noon}
	records := []*Record{{Time: noon, PartnerTriggered: exported}, {Time: noon, Temporary: temporary}}
	saved := NewCheckpoint(2)
	saved.Subscriptions["d"] = &Subscription{Terms: terms}
	saved.PartnerTriggers["export"], saved.Temporaries["sip:a@m #1"] = exported, temporary

	store := open(t, vfs.NewMem())
	check(t, store.commit([]Entry{{Records: records}}))
	check(t, store.Save(saved))
	if got := dump(t, store); got != storedPartnerFormat[1:] {
		t.Errorf("the store holds:\n%s", got)
	}

	loaded, err := store.Load()
	check(t, err)
	equal(t, loaded, saved)
	equal(t, logOf(t, store), records)
}

const storedPartnerFormat = `
l\x00\x00\x00\x00\x00\x00\x00\x01 = j{"time":"2026-03-01T12:00:00.000000005Z","exported":{"exports":[{"requester":"sip:d@m","override":true,"target":{"id":"sip:g@p","kind":"group","abroad":true}}],"digest":7}};
l\x00\x00\x00\x00\x00\x00\x00\x02 = j{"time":"2026-03-01T12:00:00.000000005Z","temporary":{"user":"sip:a@m","device":"#1","reporting":"xml","expires":"2026-03-01T12:00:00.000000005Z"}};
mapplied = \x02;
mformat = \x01;
sd = {"dialog":{"callId":"","local":"","remote":"","target":"","destination":{},"remoteCSeq":0,"event":"","owner":"","expires":"0001-01-01T00:00:00Z"},"terms":{"service":"mcptt","interval":0,"targets":[{"id":"sip:g@p","kind":"group","abroad":true}],"requester":"sip:d@p","alias":"sip:f@p"},"reserved":0};
xexport = {"exports":[{"requester":"sip:d@m","override":true,"target":{"id":"sip:g@p","kind":"group","abroad":true}}],"digest":7};
ysip:a@m #1 = {"user":"sip:a@m","device":"#1","reporting":"xml","expires":"2026-03-01T12:00:00.000000005Z"};
`
