package store

import (
	"bytes"
	"reflect"
	"testing"
	"time"
)

func FuzzFix(f *testing.F) {
	for _, fix := range append(fixes(1), emergencies(2)...) {
		if err := fix.encode(); err != nil {
			f.Fatal(err)
		}
		f.Add(fix.text, int64(0), uint32(0))
	}
	f.Add([]byte(`<location-info><Request RequestId="1"/></location-info>`), int64(-1), uint32(1))
	f.Fuzz(func(t *testing.T, text []byte, seconds int64, nanoseconds uint32) {
		read, err := decode([]byte("id"), text)
		if err != nil {
			return
		}
		fix := &Fix{Report: read.Report}
		check(t, fix.encode())
		again, err := decode(fix.id, fix.text)
		check(t, err)
		if !reflect.DeepEqual(again, fix) {
			t.Fatalf("%s\nis read as %+v", fix.text, again.Report)
		}
		measured, other := fix.Report.Location.Time, time.Unix(seconds%1e12, int64(nanoseconds))
		equal(t, timeIn(fix.id).Equal(measured), true)
		equal(t, bytes.Compare(timeKey(measured), timeKey(other)), measured.Compare(other))
	})
}
