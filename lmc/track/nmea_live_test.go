package track

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// receiver returns a source and a way to feed it. In a synctest bubble the clock starts at 2000-01-01.
func receiver(t *testing.T) (Source, *io.PipeWriter, func(string)) {
	r, w := io.Pipe()
	return closeAtEnd(t, NMEA(r)), w, func(text string) {
		if _, err := io.WriteString(w, text); err != nil {
			t.Error(err)
		}
	}
}

// repeat writes text at each interval until the source is closed.
func repeat(t *testing.T, w io.Writer, interval time.Duration, text string) {
	go func() {
		for ticks := time.Tick(interval); ; {
			select {
			case <-ticks:
				_, _ = io.WriteString(w, text)
			case <-t.Context().Done():
				return
			}
		}
	}()
}

func TestNMEAEmitsAnEpochAtThePause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source, _, send := receiver(t)
		garbled := strings.Replace(signed(gga("235958")), "4830", "4930", 1)
		send(garbled + "$" + gga("235957") + "\n" + strings.Repeat("\x00", 3*maxLineBytes) + "\n")
		send(signed(gga("235959"), "GPVTG,90,T,,M,,N,36,K,A"))
		expect(t, source, epochPause, "1999-12-31T23:59:59 48.5,2.25 alt=79.6 speed=10 bearing=90")
		send(signed("GPRMC,120000,V,,,,,,,060180,,"))
		expect(t, source, epochPause, "2000-01-01T00:00:00.6 nofix")
	})
}

func TestNMEASilenceDropsTheFix(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source, _, send := receiver(t)
		send(signed(rmc("000000", "010100")))
		expect(t, source, epochPause, "2000-01-01T00:00:00 48.5,2.25")
		expect(t, source, silenceLimit, "2000-01-01T00:00:05.3 nofix")
		send(signed(rmc("000005", "010100")))
		expect(t, source, epochPause, "2000-01-01T00:00:05 48.5,2.25")
	})
}

func TestNMEAStuckReceiverCountsAsSilent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source, w, _ := receiver(t)
		repeat(t, w, 200*time.Millisecond, signed(rmc("000000", "010100")))
		expect(t, source, 1400*time.Millisecond, "2000-01-01T00:00:00 48.5,2.25")
		expect(t, source, silenceLimit, "2000-01-01T00:00:06.4 nofix")
	})
}

func TestNMEALosesNothingToASlowReader(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		for _, clock := range []string{"000001", "000002", "000003", "000004", "000005"} {
			log.WriteString(signed(rmc(clock, "010100"), gga(clock)))
		}
		source := closeAtEnd(t, NMEA(io.NopCloser(strings.NewReader(log.String()))))
		for second := 1; second <= 5; second++ {
			<-time.After(2 * silenceLimit)
			if p := next(t, source); p.Time.Second() != second || p.Altitude == nil {
				t.Errorf("point %d is %s", second, brief(p))
			}
		}
		if _, err := source.Next(t.Context()); !errors.Is(err, io.EOF) {
			t.Errorf("got %v at the end", err)
		}
	})
}

func TestNMEAReportsAReadError(t *testing.T) {
	source, w, _ := receiver(t)
	unplugged := errors.New("unplugged")
	w.CloseWithError(unplugged)
	if _, err := source.Next(t.Context()); !errors.Is(err, unplugged) {
		t.Errorf("got %v", err)
	}
}
