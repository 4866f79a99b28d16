package journal

import (
	"bytes"
	"testing"
)

// Damaged bytes may read as some value. That value must then be stored faithfully, or a checkpoint would change it again.

func FuzzRecord(f *testing.F) {
	for _, fix := range examples[Fix](5) {
		value, _ := appendRecord(nil, &Record{Fix: &fix})
		f.Add(value)
	}
	f.Add([]byte(`j{"time":"2026-03-01T09:30:00Z","audit":{"requester":"sip:desk@h","action":"request","allowed":["sip:ana@h"]}}`))
	f.Add([]byte(`j{"ended":"a","subscribed":{"new":true,"dialog":{},"terms":{"service":"mcdata","targets":[{}]}}}`))
	f.Fuzz(func(t *testing.T, value []byte) {
		record, err := decodeRecord(7, value)
		if err != nil {
			return
		}
		equal(t, record.Seq, 7)
		written, err := appendRecord(nil, record)
		check(t, err)
		again, err := decodeRecord(7, written)
		check(t, err)
		rewritten, err := appendRecord(nil, again)
		check(t, err)
		if !bytes.Equal(rewritten, written) {
			t.Fatalf("%q\nbecomes %q", written, rewritten)
		}
		if record.Fix != nil {
			equal(t, again.Fix.Report.Location.Point, record.Fix.Report.Location.Point)
		}
	})
}

func FuzzDevices(f *testing.F) {
	for _, devices := range examples[[]Device](5) {
		f.Add(appendDevices(nil, devices))
	}
	f.Fuzz(func(t *testing.T, value []byte) {
		devices, err := decodeDevices(value)
		if err != nil {
			return
		}
		written := appendDevices(nil, devices)
		again, err := decodeDevices(written)
		check(t, err)
		equal(t, len(again), len(devices))
		if rewritten := appendDevices(nil, again); !bytes.Equal(rewritten, written) {
			t.Fatalf("%q\nbecomes %q", written, rewritten)
		}
	})
}
