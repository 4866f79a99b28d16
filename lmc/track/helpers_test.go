package track

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const samples = "../../testdata/tracks/"

// brief writes a point's time, position and measurements, leaving out what it lacks.
func brief(p Point) string {
	var words []string
	if !p.Time.IsZero() {
		words = append(words, p.Time.UTC().Format("2006-01-02T15:04:05.999"))
	}
	if p.Position == nil {
		words = append(words, "nofix")
	} else {
		words = append(words, fmt.Sprintf("%.7g,%.7g", p.Position.Latitude, p.Position.Longitude))
	}
	names := []string{"alt", "acc", "vacc", "speed", "bearing"}
	for i, value := range []*float64{p.Altitude, p.Accuracy, p.VerticalAccuracy, p.Speed, p.Bearing} {
		if value != nil {
			words = append(words, fmt.Sprintf("%s=%.5g", names[i], *value))
		}
	}
	return strings.Join(words, " ")
}

func briefs(points []Point) string {
	lines := make([]string, len(points))
	for i, p := range points {
		lines[i] = brief(p)
	}
	return strings.Join(lines, " | ")
}

// reading is a file and either its points, or "error: " and the start of its message.
type reading struct{ name, text, want string }

func checkReadings(t *testing.T, options ReadOptions, readings []reading) {
	t.Helper()
	for _, r := range readings {
		t.Run(r.name, func(t *testing.T) {
			points, err := Read(strings.NewReader(r.text), options)
			got := briefs(points)
			if err != nil {
				got = "error: " + err.Error()
			}
			if got != r.want && (!strings.HasPrefix(r.want, "error: ") || !strings.HasPrefix(got, r.want)) {
				t.Errorf("\n got %s\nwant %s", got, r.want)
			}
		})
	}
}

// signed returns NMEA lines with their checksums.
func signed(bodies ...string) string {
	var text strings.Builder
	for _, body := range bodies {
		var sum byte
		for _, b := range []byte(body) {
			sum ^= b
		}
		fmt.Fprintf(&text, "$%s*%02X\r\n", body, sum)
	}
	return text.String()
}

func rmc(clock, date string) string {
	return "GPRMC," + clock + ",A,4830.000,N,00215.000,E,,," + date + ",,,A"
}
func gga(clock string) string {
	return "GNGGA," + clock + ",4830.000,N,00215.000,E,1,08,0.9,35.0,M,44.6,M,,"
}

func next(t *testing.T, source Source) Point {
	t.Helper()
	point, err := source.Next(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return point
}

// expect takes the next point and checks how long it took to come.
func expect(t *testing.T, source Source, wait time.Duration, want string) {
	t.Helper()
	start := time.Now()
	if got := brief(next(t, source)); got != want || time.Since(start) != wait {
		t.Errorf("got %s after %v, want %s after %v", got, time.Since(start), want, wait)
	}
}

func closeAtEnd(t *testing.T, source Source) Source {
	t.Cleanup(func() {
		if err := source.Close(); err != nil {
			t.Error(err)
		}
	})
	return source
}
