package journal

import (
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestHistoryBelow(t *testing.T) {
	t.Parallel()
	store := open(t, vfs.NewMem())
	check(t, store.commit([]Entry{
		fixOf("sip:a@m", noon.AddDate(-60, 0, 0), noon), fixOf("sip:a@m", noon, noon), fixOf("sip:a@m", noon.Add(1), noon),
		fixOf("sip:a@m", noon.Add(time.Microsecond), noon), fixOf("sip:a@m.n", noon, noon),
	}))
	third, err := store.Fix(3)
	check(t, err)
	for _, c := range []struct {
		below Place
		from  time.Time
		want  []Seq
	}{
		{PlaceAfter(noon.AddDate(7000, 0, 0)), time.Time{}, []Seq{4, 3, 2}}, // the visitor wants no more than three
		{PlaceAfter(noon), time.Time{}, []Seq{2, 1}},
		{PlaceAfter(noon.Add(1)), noon.Add(1), []Seq{3}},
		{PlaceOf(third), noon, []Seq{2}},
		{PlaceAfter(noon), noon.Add(time.Hour), nil},
	} {
		var seqs []Seq
		check(t, store.HistoryBelow("sip:a@m", c.below, c.from, func(fix *Fix) bool {
			seqs = append(seqs, fix.Seq)
			return len(seqs) < 3
		}))
		equal(t, seqs, c.want)
	}
}

func TestHoldsGoesByContent(t *testing.T) {
	t.Parallel()
	store := open(t, vfs.NewMem())
	check(t, store.commit([]Entry{{Records: []*Record{{Fix: fullFix()}}}}))
	for name, c := range map[string]struct {
		change func(*Fix)
		held   bool
	}{
		"the way it came": {func(f *Fix) { f.Recovered, f.Received, f.Device, f.Report.History = true, time.Time{}, "", false }, true},
		"user":            {func(f *Fix) { f.User = "sip:b@m" }, false},
		"time":            {func(f *Fix) { f.Report.Location.Time = noon.Add(1) }, false},
		"label":           {func(f *Fix) { f.Report.Reporter.Label = "other" }, false},
		"emergency":       {func(f *Fix) { f.Report.Emergency = false }, false},
		"event":           {func(f *Fix) { f.Report.Triggers = nil }, false},
		"point":           {func(f *Fix) { f.Report.Location.Point = &xmlschema.Point{Latitude: 2, Longitude: 1} }, false},
		"cell":            {func(f *Fix) { f.Report.Location.ServingNCGI = "other" }, false},
		"encrypted":       {func(f *Fix) { f.Report.Location.Encrypted[0].XML = "other" }, false},
	} {
		fix := fullFix()
		c.change(fix)
		if held, err := store.Holds(fix); err != nil || held != c.held {
			t.Errorf("%s: got %v, %v", name, held, err)
		}
	}
}

func TestALaterCopyOutlivesTheFirst(t *testing.T) {
	t.Parallel()
	store := open(t, vfs.NewMem())
	later := fixOf("sip:a@m", noon, noon)
	check(t, store.commit([]Entry{fixOf("sip:a@m", noon, noon.Add(-time.Hour)), later}))
	_, err := store.Expire(noon, 2)
	check(t, err)
	equal(t, len(logOf(t, store)), 1)
	held, err := store.Holds(later.Records[0].Fix)
	check(t, err)
	equal(t, held, true)
}
