package main

import (
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"time"

	"github.com/mcxloc/mcxloc/lmc/track"
)

// sourceFlags choose where a client's positions come from.
type sourceFlags struct {
	Track string `group:"Source (one of)" placeholder:"FILE" help:"Replay a GPX, NMEA 0183 or CSV file."`
	At    string `group:"Source (one of)" placeholder:"LAT,LON" help:"Stand at a fixed point. South of the equator, write --at=-33.86,151.21."`
	NMEA  string `group:"Source (one of)" name:"nmea" placeholder:"DEVICE" help:"Read a live NMEA 0183 receiver; - is standard input."`
	GPSD  string `group:"Source (one of)" name:"gpsd" placeholder:"HOST:PORT" help:"Read gpsd, usually at 127.0.0.1:2947."`

	Speed     float64         `group:"Track" default:"1" placeholder:"N" help:"Replay this many times faster. The triggers' clock runs as fast."`
	Loop      bool            `group:"Track" help:"Start over at the end."`
	Encoding  string          `group:"Track" placeholder:"NAME" help:"The file's encoding, such as windows-1252, if it cannot be told."`
	DateOrder track.DateOrder `group:"Track" enum:",dmy,mdy" default:"" placeholder:"dmy|mdy" help:"How to read a date such as 01/02/2026."`
	TimeZone  string          `group:"Track" placeholder:"ZONE" help:"The zone of times that name none, such as Europe/Paris (default UTC)."`

	Emergency bool `help:"Stand at the fixed point in an emergency."`
}

func (f *sourceFlags) validate() error {
	given := 0
	for _, flag := range []string{f.Track, f.At, f.NMEA, f.GPSD} {
		if flag != "" {
			given++
		}
	}
	const fastest = 100_000
	switch {
	case given != 1:
		return errors.New("give one of --track, --at, --nmea and --gpsd")
	case math.IsNaN(f.Speed) || f.Speed < 0.001 || f.Speed > fastest:
		return fmt.Errorf("--speed must be from 0.001 to %d", fastest)
	case f.Track == "" && (f.Speed != 1 || f.Loop || f.Encoding != "" || f.DateOrder != "" || f.TimeZone != ""):
		return errors.New("--speed, --loop, --encoding, --date-order and --time-zone go with --track")
	case f.At == "" && f.Emergency:
		return errors.New("--emergency goes with --at; a CSV track has a column for it")
	}
	return nil
}

// opener reads a track once, and returns what makes a source of it.
func (f *sourceFlags) opener() (func() track.Source, error) {
	switch {
	case f.Track != "":
		points, err := f.readTrack()
		return func() track.Source { return track.Replay(points, track.ReplayOptions{Speed: f.Speed, Loop: f.Loop}) }, err
	case f.At != "":
		position, err := track.ParsePosition(f.At)
		if err != nil {
			return nil, usageError{fmt.Errorf("--at: %w", err)}
		}
		return func() track.Source { return track.Fixed(track.Point{Position: &position, Emergency: f.Emergency}) }, nil
	case f.NMEA == "-":
		return func() track.Source { return track.NMEA(os.Stdin) }, nil
	case f.NMEA != "":
		device, err := os.Open(f.NMEA)
		return func() track.Source { return track.NMEA(device) }, err
	}
	if _, _, err := net.SplitHostPort(f.GPSD); err != nil {
		return nil, usageError{fmt.Errorf("--gpsd needs a host and a port, as in 127.0.0.1:2947: %w", err)}
	}
	return func() track.Source { return track.GPSD(f.GPSD) }, nil
}

func (f *sourceFlags) readTrack() ([]track.Point, error) {
	zone, err := time.LoadLocation(f.TimeZone)
	if err != nil {
		return nil, usageError{fmt.Errorf("--time-zone: %w", err)}
	}
	return track.ReadFile(f.Track, track.ReadOptions{Encoding: f.Encoding, DateOrder: f.DateOrder, Zone: zone})
}
