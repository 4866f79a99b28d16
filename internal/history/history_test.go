package history

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

var noon = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

func TestMatches(t *testing.T) {
	t.Parallel()
	type events = []xmlschema.TriggerID
	for name, c := range map[string]struct {
		request xmlschema.HistoryRequest
		want    bool
	}{
		"no filter":            {xmlschema.HistoryRequest{}, true},
		"both ends inclusive":  {xmlschema.HistoryRequest{Start: noon, End: noon}, true},
		"before the start":     {xmlschema.HistoryRequest{Start: noon.Add(1)}, false},
		"after the end":        {xmlschema.HistoryRequest{End: noon.Add(-1)}, false},
		"one event of several": {xmlschema.HistoryRequest{Events: events{"tick", "cell"}}, true},
		"another event":        {xmlschema.HistoryRequest{Start: noon, Events: events{"tick"}}, false},
	} {
		if got := Matches(&c.request, noon, events{"far", "cell"}); got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}

func TestWhatFitsMakesADatagram(t *testing.T) {
	t.Parallel()
	location := xmlschema.Location{Time: noon, Point: &xmlschema.Point{}}
	small := &xmlschema.Report{Triggers: []xmlschema.TriggerID{"far"}, Location: location}
	reports := slices.Repeat([]*xmlschema.Report{small}, 2*Batch)
	text, err := xmlschema.Marshal(&xmlschema.HistoryReport{
		Exchange: xmlschema.Exchange{ID: "h"}, Sequence: 1, Reporter: xmlschema.Reporter{Users: []xmlschema.User{{ID: "sip:a@m"}}},
		Reports: reports[:Fit(reports)],
	})
	if err != nil || len(text) < 32<<10 || len(text) > 48<<10 {
		t.Errorf("a full message has %d bytes (%v)", len(text), err)
	}
	large := *small
	large.Earlier = slices.Repeat([]xmlschema.Location{location}, 200)
	if got := []int{Fit(nil), Fit(reports[:3]), Fit([]*xmlschema.Report{&large, small})}; !slices.Equal(got, []int{0, 3, 1}) {
		t.Errorf("got %v", got)
	}
}

func TestPace(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 25*time.Second)
		defer cancel()
		pace, began := Pace{Interval: 10 * time.Second}, time.Now()
		var seconds []float64
		for pace.Wait(ctx) {
			seconds = append(seconds, time.Since(began).Seconds())
		}
		if seconds = append(seconds, time.Since(began).Seconds()); !slices.Equal(seconds, []float64{0, 10, 20, 25}) {
			t.Errorf("got %v", seconds)
		}
	})
}
