package journal

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// TestStoredFormatOfACluster pins more of the version that TestStoredFormat does, and the records of a message.
func TestStoredFormatOfACluster(t *testing.T) {
	t.Parallel()
	under, group := &Ownership{"a", 9}, Target{ID: "sip:g@m", Kind: KindGroup}
	records := []*Record{
		{Fix: &Fix{User: "sip:a@m", Received: noon, Request: 7}},
		{Claimed: &Claimed{"b"}, Under: under},
		{Delivered: &Delivered{5, map[sip.DialogID]Seq{"d": 3}, 4}, Under: under},
		{Wanted: &Wanted{group, "b", true}},
		{Erased: []sip.Identity{"sip:a@m"}},
	}
	for _, record := range records {
		record.Time = noon
	}
	message, err := AppendRecords(nil, records[:1])
	check(t, err)
	equal(t, string(message), storedMessage)
	message, err = AppendRecords(message, records[1:])
	check(t, err)
	decoded, err := DecodeRecords(message)
	check(t, err)
	equal(t, decoded, records)

	for i, record := range records {
		record.Number(Seq(4096 + i))
	}
	saved := NewCheckpoint(4100)
	saved.Shards["a"], saved.Shards[CommonShard] = &Holding{"b", 4097}, &Holding{"b", 9}
	saved.Members[group.ID] = &Members{Kind: KindGroup, Result: xmlschema.ResultOK, Wanted: []Shard{"b"}}
	store := open(t, vfs.NewMem())
	check(t, store.Replicate(Replica{Cluster: "id", Position: 1}, []Entry{{Records: records}}))
	check(t, store.Save(saved))
	if got := dump(t, store); got != storedClusterFormat[1:] {
		t.Errorf("the store holds:\n%s", got)
	}
}

func TestCopyThatBreaksOffStaysPartial(t *testing.T) {
	t.Parallel()
	from, to := open(t, vfs.NewMem()), open(t, vfs.NewMem())
	record := &Record{Time: noon, Fix: fullFix()}
	record.Number(4096)
	check(t, from.Replicate(Replica{Cluster: "id", Position: 1}, []Entry{{Records: []*Record{record}}}))
	check(t, to.commit([]Entry{{Records: []*Record{{Ended: "old"}}}}))
	var whole bytes.Buffer
	check(t, from.Dump(&whole))

	for length := 0; length < whole.Len(); length += 97 {
		check(t, to.Clear(t.Context(), "id"))
		if _, err := to.Restore(bytes.NewReader(whole.Bytes()[:length])); err == nil {
			t.Fatalf("%d of %d bytes pass for all", length, whole.Len())
		}
		replica, err := to.Replica()
		check(t, err)
		equal(t, replica, Replica{Cluster: "id", Partial: true})
	}
	newer := bytes.Replace(whole.Bytes(), []byte("mformat\x01\x01"), []byte("mformat\x01\x02"), 1)
	if _, err := to.Restore(bytes.NewReader(newer)); !strings.Contains(fmt.Sprint(err), "version 2") {
		t.Errorf("a newer format gives %v", err)
	}
	replica, err := to.Restore(&whole)
	check(t, errors.Join(err, to.SetReplica(replica)))
	equal(t, dump(t, to), dump(t, from))
}

const storedMessage = "\n\x1af\x12\x07sip:a@m2\x08\x08\x80\xa9\xa1\x9a\x0d\x10\x05B\x02Z\x00P\x07"

const storedClusterFormat = `
e\x00\x00\x00\x00\x00\x00\x10\x04 = ["sip:a@m"];
hsip:a@m\x00\x7f#@\x01\x00\xd4@\x00\x00\x00\xcb\xf2\x9c\xe4\x84"#% = \x00\x00\x00\x00\x00\x00\x10\x00;
l\x00\x00\x00\x00\x00\x00\x10\x00 = f\x08\x80 \x12\x07sip:a@m2\x08\x08\x80\xa9\xa1\x9a\x0d\x10\x05B\x02Z\x00P\x07;
l\x00\x00\x00\x00\x00\x00\x10\x01 = j{"time":"2026-03-01T12:00:00.000000005Z","claimed":{"node":"b"},"under":{"seat":"a","term":9}};
l\x00\x00\x00\x00\x00\x00\x10\x02 = j{"time":"2026-03-01T12:00:00.000000005Z","delivered":{"notified":5,"owing":{"d":3},"triggered":4},"under":{"seat":"a","term":9}};
l\x00\x00\x00\x00\x00\x00\x10\x03 = j{"time":"2026-03-01T12:00:00.000000005Z","wanted":{"of":{"id":"sip:g@m","kind":"group"},"node":"b","released":true}};
l\x00\x00\x00\x00\x00\x00\x10\x04 = j{"time":"2026-03-01T12:00:00.000000005Z","erased":["sip:a@m"]};
mapplied = \x84 ;
mformat = \x01;
mreplica = {"cluster":"id","position":1};
n = {"node":"b","term":9};
na = {"node":"b","term":4097};
rsip:g@m = {"kind":"group","epoch":0,"result":"ok","wanted":["b"]};
`
