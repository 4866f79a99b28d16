package lmc

import "time"

// clock is the triggers' time, which runs faster than the wall's in a fast replay.
type clock struct {
	wall, own time.Time // one moment on both
	speed     float64
}

func (c clock) now() time.Time {
	return c.own.Add(time.Duration(float64(time.Since(c.wall)) * c.speed))
}

func (c clock) until(t time.Time) time.Duration {
	return time.Duration(float64(t.Sub(c.now())) / c.speed)
}
