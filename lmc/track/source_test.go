package track

import (
	"context"
	"errors"
	"io"
	"testing"
	"testing/synctest"
	"time"
)

func TestNextEndsWithContextOrClose(t *testing.T) {
	for name, open := range map[string]func() Source{
		"fixed":  func() Source { return Fixed(Point{}) },
		"replay": func() Source { return Replay(make([]Point, 3), ReplayOptions{}) },
		"NMEA": func() Source {
			silent, _ := io.Pipe()
			return NMEA(silent)
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				source := closeAtEnd(t, open())
				next(t, source)
				ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
				defer cancel()
				if _, err := source.Next(ctx); !errors.Is(err, context.DeadlineExceeded) {
					t.Errorf("got %v at the deadline", err)
				}
				time.AfterFunc(time.Millisecond, func() { _ = source.Close() })
				for range 2 {
					if _, err := source.Next(t.Context()); !errors.Is(err, io.EOF) {
						t.Errorf("got %v after Close", err)
					}
				}
			})
		})
	}
}
