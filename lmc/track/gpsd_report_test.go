package track

import (
	"testing"
	"time"
)

func TestGPSDReports(t *testing.T) {
	const timedFix = `{"class":"TPV","mode":2,"time":"2026-03-14T08:30:00Z","lat":1,"lon":2}`
	var reports gpsdReports
	now := time.Now()
	for _, c := range []struct {
		after      time.Duration
		line, want string
	}{
		{0, `{"class":"TPV","mode":3,"lat":1,"lon":2,"altHAE":80,"altMSL":35,"eph":4,"epv":6,"speed":15,"track":360}`,
			"1,2 alt=80 acc=4 vacc=6 speed=15 bearing=0"},
		{0, `{"class":"TPV","mode":3,"lat":1,"lon":2,"altMSL":35,"geoidSep":44}`, "1,2 alt=79"},
		{0, `{"class":"TPV","mode":3,"lat":1,"lon":2,"alt":35,"epx":3,"epy":4}`, "1,2 alt=35 acc=5"},
		{0, `{"class":"TPV","mode":2,"lat":1,"lon":2,"alt":35}`, "1,2"},
		{0, `{"class":"TPV","mode":1,"lat":1,"lon":2}`, "nofix"},
		{0, `{"class":"TPV","mode":3,"lat":0,"lon":0}`, "nofix"},
		{0, `{"class":"TPV","mode":3,"lat":1}`, ""},
		{0, `{"class":"TPV","mode":3,"lat":91,"lon":2}`, ""},
		{0, `{"class":"TPV","mo`, ""},
		{0, `{"class":"SKY"}`, ""},
		{0, timedFix, "2026-03-14T08:30:00 1,2"},
		{0, timedFix, ""},
		{0, `{"class":"TPV","device":"second","mode":1}`, ""},
		{silenceLimit, `{"class":"TPV","device":"second","mode":2,"lat":3,"lon":4}`, "3,4"},
	} {
		now = now.Add(c.after)
		got := ""
		if point, ok := reports.read(c.line, now); ok {
			got = brief(point)
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", c.line, got, c.want)
		}
	}
}
