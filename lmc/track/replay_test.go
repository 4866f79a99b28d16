package track

import (
	"errors"
	"io"
	"math"
	"testing"
	"testing/synctest"
	"time"
)

func at(second int64, north, east float64) Point {
	return Point{Time: time.Unix(second, 0), Position: &Position{north, east}}
}

func TestReplayIsFasterWithoutDrift(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		points := []Point{at(0, 0, 1), at(10, 0, 1.001), at(30, 0, 1.002)}
		source := Replay(points, ReplayOptions{Speed: 10})
		expect(t, source, 0, "2000-01-01T00:00:00 0,1 speed=11.132 bearing=90")
		<-time.After(1500 * time.Millisecond)
		expect(t, source, 0, "2000-01-01T00:00:01.5 0,1.001 speed=11.132 bearing=90")
		expect(t, source, 1500*time.Millisecond, "2000-01-01T00:00:03 0,1.002 speed=5.566 bearing=90")
		if _, err := source.Next(t.Context()); !errors.Is(err, io.EOF) {
			t.Errorf("got %v at the end", err)
		}
		if points[0].Speed != nil || points[0].Time.Unix() != 0 {
			t.Errorf("the caller's point became %s", brief(points[0]))
		}
	})
}

func TestReplayKeepsItsGapsAfterAStall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := Replay(make([]Point, 4), ReplayOptions{})
		expect(t, source, 0, "2000-01-01T00:00:00 nofix")
		<-time.After(10 * time.Second)
		expect(t, source, 0, "2000-01-01T00:00:10 nofix")
		expect(t, source, time.Second, "2000-01-01T00:00:11 nofix")
		expect(t, source, time.Second, "2000-01-01T00:00:12 nofix")
	})
}

func TestReplayLoopsAndSpacesUntimedPoints(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := Replay([]Point{{}, at(0, 1, 1), {}, at(5, 2, 2)}, ReplayOptions{Loop: true})
		expect(t, source, 0, "2000-01-01T00:00:00 nofix")
		expect(t, source, time.Second, "2000-01-01T00:00:01 1,1")
		expect(t, source, time.Second, "2000-01-01T00:00:02 nofix")
		expect(t, source, 4*time.Second, "2000-01-01T00:00:06 2,2")
		expect(t, source, time.Second, "2000-01-01T00:00:07 nofix")
		expect(t, source, time.Second, "2000-01-01T00:00:08 1,1")
	})
}

func TestReplayOfNothingEnds(t *testing.T) {
	if _, err := Replay(nil, ReplayOptions{Loop: true}).Next(t.Context()); !errors.Is(err, io.EOF) {
		t.Errorf("got %v", err)
	}
}

func TestReplayRefusesABadSpeed(t *testing.T) {
	for _, speed := range []float64{-1, math.NaN()} {
		if _, err := Replay(make([]Point, 1), ReplayOptions{Speed: speed}).Next(t.Context()); err == nil {
			t.Errorf("the speed %v was accepted", speed)
		}
	}
}
