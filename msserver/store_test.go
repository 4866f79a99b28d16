package msserver

import (
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/mcxloc/mcxloc/internal/kv"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// withStore opens the store of a server that is not running.
func (r *rig) withStore(f kv.Format, use func(*kv.DB) error) {
	r.t.Helper()
	db, err := kv.Open(f, kv.Options{Dir: r.config.Data, FS: r.disk})
	if err != nil {
		r.t.Fatal(err)
	}
	equal(r.t, use(db), nil)
	equal(r.t, db.Close(), nil)
}

// A change to this text needs a new format version.
const golden = `g sip:fire@mc.example.org = {"group":"sip:fire@mc.example.org","emergencyBy":"sip:ana@mc.example.org",` +
	`"inPerilBy":"sip:ben@mc.example.org","callOngoing":true,"broadcastAlias":"sip:medic@mc.example.org",` +
	`"regroupAlias":"sip:driver@mc.example.org"}
msserver-format = ` + "\x01" + `
p aliases sip:ana@mc.example.org radio = {"kind":"aliases","user":"sip:ana@mc.example.org","client":"radio","tag":"T2",` +
	`"expires":"2160-01-02T03:04:05Z","entries":[{"id":"sip:crew@mc.example.org","rank":7},` +
	`{"id":"sip:driver@mc.example.org","waiting":true}]}
p groups sip:ana@mc.example.org radio = {"kind":"groups","user":"sip:ana@mc.example.org","client":"radio","tag":"T1",` +
	`"expires":"2160-01-02T03:04:05Z","entries":[{"id":"sip:fire@mc.example.org"}]}
s a b call = {"dialog":{"callId":"call","local":"sip:mcs@mc.example.org;tag=a","remote":"sip:lms@mc.example.org;tag=b",` +
	`"target":"sip:lms@127.0.0.1","routes":["sip:127.0.0.1"],"destination":{"connection":9,"address":"tcp://127.0.0.1:5060"},` +
	`"remoteCSeq":2,"event":"presence","owner":"sip:lms@mc.example.org","expires":"2160-01-02T03:04:05Z"},` +
	`"terms":{"view":"group","subject":"sip:fire@mc.example.org","service":"mcvideo","data":17,` +
	`"tuple":"sip:ana@mc.example.org"},"reserved":1000}
`

func TestStoredEncoding(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.crash()
	expires := time.Date(2160, 1, 2, 3, 4, 5, 0, time.UTC)
	sub := subscription{
		sip.Dialog{
			CallID: "call", Local: uri("mcs") + ";tag=a", Remote: uri("lms") + ";tag=b", Target: "sip:lms@127.0.0.1",
			Routes: []string{"sip:127.0.0.1"}, Destination: sip.Destination{Connection: 9, Address: r.config.LMS.Address},
			RemoteCSeq: 2, Event: "presence", Owner: id("lms"), Expires: expires,
		},
		terms{topic{groupData, id("fire")}, xmlschema.MCVideo, xmlschema.GroupDataAffiliation | xmlschema.GroupDataRegroup, uri("ana")},
		1000,
	}
	stored := ""
	r.withStore(format, func(db *kv.DB) error {
		equal(t, save(db, []write{
			{record: &publication{ofGroups, id("ana"), "radio", "T1", expires, []entry{{ID: id("fire")}}}},
			{record: &publication{ofAliases, id("ana"), "radio", "T2", expires, []entry{{id("crew"), 7, false}, {id("driver"), 0, true}}}},
			{record: groupState{id("fire"), id("ana"), id("ben"), true, id("medic"), id("driver")}},
			{record: sub},
		}), nil)
		return db.Scan(nil, func(key, value []byte) error {
			stored += string(key) + " = " + string(value) + "\n"
			return nil
		})
	})
	equal(t, stored, golden)
	equal(t, [...]view{aliasHolders, userAffiliations, userAliases}, [...]view{"alias", "user-groups", "user-aliases"})
}

func TestUnreadableStoreIsRefused(t *testing.T) {
	t.Parallel()
	for cause, fill := range map[string]func(*pebble.Batch) error{
		"its format is version 2":     func(b *pebble.Batch) error { return b.Set(format.Key, []byte{2}, nil) },
		`the record "p x" is damaged`: func(b *pebble.Batch) error { return b.Set([]byte("p x"), []byte("{"), nil) },
		"not the store of an MC service server": func(b *pebble.Batch) error {
			equal(t, b.Delete(format.Key, nil), nil)
			return b.Set([]byte("other"), nil, nil)
		},
	} {
		r := newRig(t)
		r.crash()
		r.withStore(format, func(db *kv.DB) error { return db.Write(pebble.Sync, fill) })
		_, err := r.tryStart()
		if err == nil {
			t.Fatalf("it starts although %s", cause)
		}
		contains(t, err.Error(), "data folder data: ", cause)
	}
}
