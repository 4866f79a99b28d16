package journal

import (
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// TestStoredFormatOfHistory is TestStoredFormat for what the history procedures store.
func TestStoredFormatOfHistory(t *testing.T) {
	t.Parallel()
	day, events := noon.AddDate(0, 0, 1), []xmlschema.TriggerID{"event"}
	pieces := []Piece{{Span: Span{To: noon}}, {Span{noon, day}, events, noon, 0}}
	summary := Summary{"cab", 2, noon, day, events}
	records := []*Record{
		{Time: noon, Fix: &Fix{
			User: "sip:a@m", Received: noon, Recovered: true, Report: xmlschema.Report{Location: xmlschema.Location{Time: noon}},
		}},
		{Time: noon, Fetched: &Fetched{"sip:a@m", "#1", pieces, true}},
		{Time: noon, Offered: &Offered{"sip:a@m", "#1", summary}},
	}
	saved := NewCheckpoint(3)
	saved.Contacts["sip:a@m"] = Contacts{Coverage: map[DeviceID]Coverage{"#1": {pieces, &summary, noon}}}

	store := open(t, vfs.NewMem())
	check(t, store.commit([]Entry{{Records: records}}))
	check(t, store.Save(saved))
	if got := dump(t, store); got != storedHistory[1:] {
		t.Errorf("the store holds:\n%s", got)
	}

	loaded, err := store.Load()
	check(t, err)
	equal(t, loaded, saved)
	equal(t, logOf(t, store), records)
}

const storedHistory = `
csip:a@m = {"coverage":{"#1":{"pieces":[{"to":"2026-03-01T12:00:00.000000005Z"},{"from":"2026-03-01T12:00:00.000000005Z","to":"2026-03-02T12:00:00.000000005Z","events":["event"],"asOf":"2026-03-01T12:00:00.000000005Z"}],"offered":{"label":"cab","count":2,"oldest":"2026-03-01T12:00:00.000000005Z","newest":"2026-03-02T12:00:00.000000005Z","events":["event"]},"changed":"2026-03-01T12:00:00.000000005Z"}}};
hsip:a@m\x00\x80\x06K\xf55\xaf\x10\x00\x00\x05\xcb\xf2\x9c\xe4\x84"#% = \x00\x00\x00\x00\x00\x00\x00\x01;
l\x00\x00\x00\x00\x00\x00\x00\x01 = f\x08\x01\x12\x07sip:a@m2\x08\x08\x80\xa9\xa1\x9a\x0d\x10\x05B\x0cZ\x0a\x0a\x08\x08\x80\xa9\xa1\x9a\x0d\x10\x05H\x01;
l\x00\x00\x00\x00\x00\x00\x00\x02 = j{"time":"2026-03-01T12:00:00.000000005Z","fetched":{"user":"sip:a@m","device":"#1","pieces":[{"to":"2026-03-01T12:00:00.000000005Z"},{"from":"2026-03-01T12:00:00.000000005Z","to":"2026-03-02T12:00:00.000000005Z","events":["event"],"asOf":"2026-03-01T12:00:00.000000005Z"}],"retract":true}};
l\x00\x00\x00\x00\x00\x00\x00\x03 = j{"time":"2026-03-01T12:00:00.000000005Z","offered":{"user":"sip:a@m","device":"#1","label":"cab","count":2,"oldest":"2026-03-01T12:00:00.000000005Z","newest":"2026-03-02T12:00:00.000000005Z","events":["event"]}};
mapplied = \x03;
mformat = \x01;
`
