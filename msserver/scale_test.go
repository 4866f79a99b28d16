package msserver

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/xmlschema"
)

const largeGroup = 5000

// fillGroup has users affiliate, with at most window requests unanswered, and returns when the subscriber has seen
// them all.
func fillGroup(r *rig, window int) (w *watch, notifies int) {
	operator := r.party("mcs")
	w = r.watch("lms", about("all", typeAffiliation))
	w.sees("")
	seen := make(chan struct{})
	go func() {
		defer close(seen)
		for members := 0; members < largeGroup; notifies++ {
			members = strings.Count(w.Accept("NOTIFY").Body, "<tuple ")
		}
	}()
	for i := range largeGroup + window {
		if i >= window {
			operator.Response(200)
		}
		if i < largeGroup {
			operator.post(joins(fmt.Sprint("user", i), fmt.Sprintf("urn:uuid:00000000-0000-4000-8000-%012d", i), "all"))
		}
	}
	<-seen
	return w, notifies
}

func TestGroupOf5000(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	w, _ := fillGroup(r, largeGroup)
	r.restart()
	// A repeat from before the crash may come first, and has a CSeq of the first reserved block.
	m := w.take()
	for m.CSeq() <= 1000 {
		m = w.take()
	}
	// It is within the limits of the project's own reader.
	doc, _, err := xmlschema.Parse(xmlschema.MediaTypePresence, []byte(m.Body))
	equal(t, err, nil)
	equal(t, len(doc.(*xmlschema.Presence).Tuples), largeGroup)
	t.Logf("the document has %d bytes", len(m.Body))
}

// BenchmarkGroupOf5000 uses the real disk.
func BenchmarkGroupOf5000(b *testing.B) {
	for _, window := range []int{1, 256} {
		b.Run(fmt.Sprint("window=", window), func(b *testing.B) {
			for b.Loop() {
				r := newRig(b, func(r *rig) { r.disk, r.config.Data = nil, b.TempDir() })
				_, notifies := fillGroup(r, window)
				b.ReportMetric(float64(notifies), "NOTIFYs")
				equal(b, r.server.Close(), nil)
			}
		})
	}
}
