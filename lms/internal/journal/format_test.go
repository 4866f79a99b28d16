package journal

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var (
	noon    = time.Date(2026, 3, 1, 12, 0, 0, 5, time.UTC)
	address = sip.Address{Transport: sip.UDP, Host: "127.0.0.1", Port: 5071}
)

func fullFix() *Fix {
	return &Fix{
		User: "sip:a@m", Device: "#1", Binding: "#2", Source: sip.Destination{Address: address},
		Received: noon, Claimed: noon.AddDate(1, 0, 0),
		Report: xmlschema.Report{
			Service: xmlschema.MCData, ID: "id", Emergency: true, Triggers: []xmlschema.TriggerID{"trigger"}, User: "user",
			Reporter: xmlschema.Reporter{
				Users: []xmlschema.User{{ID: "reporter", Alias: "role"}}, Groups: []xmlschema.URI{"group"}, Label: "label",
			},
			Requester: xmlschema.User{ID: "requester"}, Affiliation: []xmlschema.URI{"member"}, History: true,
			Location: xmlschema.Location{
				Time: noon, TimeOfReceipt: true, Point: &xmlschema.Point{Latitude: 1, Longitude: 2}, Altitude: new(int16(-3)),
				HorizontalAccuracy: new(xmlschema.HorizontalAccuracy(4)), VerticalAccuracy: new(xmlschema.VerticalAccuracy(5)),
				Velocity: &xmlschema.Velocity{1, 2, 3, 4, 5, 6, 7}, ServingECGI: "ecgi", NeighbouringECGIs: []xmlschema.ECGI{"ecgi2"},
				ServingNCGI: "ncgi", NeighbouringNCGIs: []xmlschema.NCGI{"ncgi2"}, MBMSSAIs: []xmlschema.SAI{6},
				MBSFNArea: new(xmlschema.MBSFNArea(7)), MBSArea: "mbs", InterRAT: "rat", Alias: "alias",
				Encrypted: []xmlschema.Encrypted{{Element: "element", XML: "xml"}},
			},
			Earlier: []xmlschema.Location{{Point: &xmlschema.Point{}}},
		},
	}
}

// TestStoredFormat pins version 1. Users' stores hold these bytes, so to change them is to raise Version.
func TestStoredFormat(t *testing.T) {
	t.Parallel()
	to := sip.Destination{Connection: 9, Address: address}
	binding := sip.Binding{URI: "sip:a@h", Instance: "urn:i", Destination: to, Origin: "h:1", CallID: "r", CSeq: 2, Expires: noon}
	dialog := sip.Dialog{
		CallID: "c", Local: "l", Remote: "r", Target: "sip:d@h", Routes: []string{"p"}, Destination: to, RemoteCSeq: 3,
		Event: "e", Owner: "sip:d@m", Expires: noon,
	}
	terms := Terms{xmlschema.MCVideo, time.Second, []Target{{"sip:a@m", "sip:a@M", "cab", KindUser, false}}, "", "", "", ""}
	group, members := Target{"sip:g@m", "", "", KindGroup, false}, []sip.Identity{"sip:a@m"}
	order := TriggerRequest{"sip:d@m", "sip:f@m", xmlschema.MCData, true, "<xml/>", ""}
	records := []*Record{
		{Fix: fullFix()},
		{Registration: &Registration{"sip:a@m", xmlschema.MCData, []sip.Binding{binding}, true, false}},
		{Configured: &Configured{"sip:a@m", "#1", 1<<64 - 1, false}},
		{Subscribed: &Subscribed{dialog, true, "", &terms, []xmlschema.URI{"no"}}},
		{Reserved: &Reserved{"d", 1000}},
		{
			Cancelled: &Cancelled{"sip:d@m", terms.Targets, true, false},
			Audit:     &Audit{"sip:c@m", "cancel", "sip:d@m", "", []xmlschema.URI{"yes"}, []xmlschema.URI{"no"}, ""},
		},
		{Ended: "d"},
		{Membership: &Membership{group, 1<<64 - 1, true, members, []sip.Identity{"sip:b@m"}}},
		{Dissolved: "sip:g@m"},
		{Triggered: &Triggered{order, true, []Target{{"sip:f@m", "", "", KindAlias, false}}}},
		{
			Cancelled: &Cancelled{"sip:d@m", []Target{group}, false, true},
			Audit:     &Audit{"sip:d@m", "subscribe", "", "sip:g@m", nil, nil, ""},
		},
	}
	for _, record := range records {
		record.Time = noon
	}
	saved := NewCheckpoint(11)
	saved.Devices["sip:a@m"] = Pack([]Device{{"#1", &Fix{Seq: 1}, &Fix{Seq: 2}, noon, xmlschema.MCData, sip.Destination{Address: address}}})
	saved.Contacts["sip:a@m"] = Contacts{[]Binding{{binding, "#1", xmlschema.MCData}}, map[DeviceID]Digest{"#1": 4}, nil}
	saved.Subscriptions["d"] = &Subscription{dialog, terms, 1000, ""}
	saved.Backlogs["d"] = []Owed{{1, true, nil}, {Left: &Departure{"sip:b@m", "sip:g@m"}}}
	saved.Members["sip:g@m"] = &Members{KindGroup, 3, noon, members, "", nil}
	saved.Triggers["override sip:g@m"] = &Trigger{order, group, 10}

	store := open(t, vfs.NewMem())
	check(t, store.commit([]Entry{{Records: records}}))
	check(t, store.Save(saved))
	if got := dump(t, store); got != storedFormat[1:] {
		t.Errorf("the store holds:\n%s", got)
	}

	loaded, err := store.Load()
	check(t, err)
	equal(t, loaded, saved)
	equal(t, logOf(t, store), records)
}

// dump gives a line for each entry, with Go's escapes for all but printable ASCII.
func dump(t *testing.T, store *Store) string {
	t.Helper()
	var text strings.Builder
	check(t, store.db.Scan(nil, func(key, value []byte) error {
		for _, b := range []byte(string(key) + " = " + string(value)) {
			if b < ' ' || b > '~' || b == '\\' || b == '`' {
				fmt.Fprintf(&text, `\x%02x`, b)
			} else {
				text.WriteByte(b)
			}
		}
		text.WriteString(";\n")
		return nil
	}))
	return text.String()
}

const storedFormat = `
bd = [{"seq":1,"late":true},{"left":{"user":"sip:b@m","target":"sip:g@m"}}];
csip:a@m = {"bindings":[{"uri":"sip:a@h","instance":"urn:i","destination":{"connection":9,"address":"udp://127.0.0.1:5071"},"origin":"h:1","callId":"r","cseq":2,"expires":"2026-03-01T12:00:00.000000005Z","device":"#1","service":"mcdata"}],"configured":{"#1":4}};
dsip:a@m = \x0a6\x0a\x02#1\x12\x06\x08\x01B\x02Z\x00\x1a\x06\x08\x02B\x02Z\x00"\x08\x08\x80\xa9\xa1\x9a\x0d\x10\x05(\x012\x14udp://127.0.0.1:5071;
hsip:a@m\x00\x80\x06K\xf55\xaf\x10\x00\x00\x05#Z\xda\xc9\xf9f\x0a\xe3 = \x00\x00\x00\x00\x00\x00\x00\x01;
l\x00\x00\x00\x00\x00\x00\x00\x01 = f\x08\x01\x12\x07sip:a@m\x1a\x02#1"\x02#2*\x14udp://127.0.0.1:50712\x08\x08\x80\xa9\xa1\x9a\x0d\x10\x05:\x08\x08\x80\xf7\xaa\xb8\x0d\x10\x05B\xb5\x01\x08\x01\x12\x02id\x18\x01"\x07trigger*\x04user2\x10\x0a\x08reporter\x12\x04role:\x05groupB\x05labelJ\x0b\x0a\x09requesterR\x06memberZa\x0a\x08\x08\x80\xa9\xa1\x9a\x0d\x10\x05\x10\x01\x18\x82\x80\x80\x08 \x05(\x040\x05:\x07\x01\x02\x03\x04\x05\x06\x07B\x04ecgiJ\x05ecgi2R\x04ncgiZ\x05ncgi2\x60\x06h\x07r\x03mbsz\x03rat\x82\x01\x05alias\x8a\x01\x0e\x0a\x07element\x12\x03xmlb\x02\x18\x00h\x01;
l\x00\x00\x00\x00\x00\x00\x00\x02 = j{"time":"2026-03-01T12:00:00.000000005Z","registration":{"user":"sip:a@m","service":"mcdata","bindings":[{"uri":"sip:a@h","instance":"urn:i","destination":{"connection":9,"address":"udp://127.0.0.1:5071"},"origin":"h:1","callId":"r","cseq":2,"expires":"2026-03-01T12:00:00.000000005Z"}],"removeAll":true}};
l\x00\x00\x00\x00\x00\x00\x00\x03 = j{"time":"2026-03-01T12:00:00.000000005Z","configured":{"user":"sip:a@m","device":"#1","digest":18446744073709551615}};
l\x00\x00\x00\x00\x00\x00\x00\x04 = j{"time":"2026-03-01T12:00:00.000000005Z","subscribed":{"dialog":{"callId":"c","local":"l","remote":"r","target":"sip:d@h","routes":["p"],"destination":{"connection":9,"address":"udp://127.0.0.1:5071"},"remoteCSeq":3,"event":"e","owner":"sip:d@m","expires":"2026-03-01T12:00:00.000000005Z"},"new":true,"terms":{"service":"mcvideo","interval":1000000000,"targets":[{"id":"sip:a@m","spelled":"sip:a@M","label":"cab"}]},"refused":["no"]}};
l\x00\x00\x00\x00\x00\x00\x00\x05 = j{"time":"2026-03-01T12:00:00.000000005Z","reserved":{"dialog":"d","cseq":1000}};
l\x00\x00\x00\x00\x00\x00\x00\x06 = j{"time":"2026-03-01T12:00:00.000000005Z","cancelled":{"owner":"sip:d@m","targets":[{"id":"sip:a@m","spelled":"sip:a@M","label":"cab"}],"byOwner":true},"audit":{"requester":"sip:c@m","action":"cancel","owner":"sip:d@m","allowed":["yes"],"refused":["no"]}};
l\x00\x00\x00\x00\x00\x00\x00\x07 = j{"time":"2026-03-01T12:00:00.000000005Z","ended":"d"};
l\x00\x00\x00\x00\x00\x00\x00\x08 = j{"time":"2026-03-01T12:00:00.000000005Z","membership":{"of":{"id":"sip:g@m","kind":"group"},"epoch":18446744073709551615,"confirmed":true,"joined":["sip:a@m"],"left":["sip:b@m"]}};
l\x00\x00\x00\x00\x00\x00\x00\x09 = j{"time":"2026-03-01T12:00:00.000000005Z","dissolved":"sip:g@m"};
l\x00\x00\x00\x00\x00\x00\x00\x0a = j{"time":"2026-03-01T12:00:00.000000005Z","triggered":{"owner":"sip:d@m","alias":"sip:f@m","service":"mcdata","override":true,"reporting":"\x5cu003cxml/\x5cu003e","update":true,"targets":[{"id":"sip:f@m","kind":"alias"}]}};
l\x00\x00\x00\x00\x00\x00\x00\x0b = j{"time":"2026-03-01T12:00:00.000000005Z","cancelled":{"owner":"sip:d@m","targets":[{"id":"sip:g@m","kind":"group"}],"revoked":true},"audit":{"requester":"sip:d@m","action":"subscribe","via":"sip:g@m"}};
mapplied = \x0b;
mformat = \x01;
rsip:g@m = {"kind":"group","epoch":3,"confirmed":"2026-03-01T12:00:00.000000005Z","members":["sip:a@m"]};
sd = {"dialog":{"callId":"c","local":"l","remote":"r","target":"sip:d@h","routes":["p"],"destination":{"connection":9,"address":"udp://127.0.0.1:5071"},"remoteCSeq":3,"event":"e","owner":"sip:d@m","expires":"2026-03-01T12:00:00.000000005Z"},"terms":{"service":"mcvideo","interval":1000000000,"targets":[{"id":"sip:a@m","spelled":"sip:a@M","label":"cab"}]},"reserved":1000};
toverride sip:g@m = {"owner":"sip:d@m","alias":"sip:f@m","service":"mcdata","override":true,"reporting":"\x5cu003cxml/\x5cu003e","target":{"id":"sip:g@m","kind":"group"},"seq":10};
u\x00\x00\x00\x00\x00\x00\x00\x06 = ;
u\x00\x00\x00\x00\x00\x00\x00\x0b = ;
`
