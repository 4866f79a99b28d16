package lms

import (
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// historyTrial has two devices that report or store fixes, some of the same second, and knows them all.
type historyTrial struct {
	*rig
	random  *rand.Rand
	devices []*recorder
	desk    *agent
	all     []pastFix
	labels  map[int]string // by code
	now     int
}

// TestHistoryModel demands that any request gets exactly its matches, newest first, and that to repeat it fetches nothing.
func TestHistoryModel(t *testing.T) {
	t.Parallel()
	for seed := range *modelSeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			r := serve(t, historyRights)
			x := &historyTrial{
				rig: r, random: rand.New(rand.NewPCG(seed, 4)), desk: r.agent("desk"), labels: map[int]string{},
				devices: []*recorder{r.recorder("cab"), r.recorder("hand")},
			}
			for _, d := range x.devices {
				d.live(x.measure(d))
			}
			for range 40 {
				switch d, n := x.devices[x.random.IntN(2)], x.random.IntN(20); {
				case n < 6:
					x.travel(d)
				case n == 6:
					x.crash(historyRights)
				default:
					d.page = 1 + x.random.IntN(4)
					x.ask()
				}
			}
		})
	}
}

func (x *historyTrial) measure(d *recorder) pastFix {
	fix := pastFix{code: len(x.all) + 1, second: x.now, event: []string{"a", "b", "c"}[x.random.IntN(3)]}
	x.all, x.labels[fix.code] = append(x.all, fix), d.label
	return fix
}

// travel makes fixes that come live, are stored, or both, and then has the device return.
func (x *historyTrial) travel(d *recorder) {
	x.now++
	for range 1 + x.random.IntN(6) {
		x.now += x.random.IntN(3)
		fix, fate := x.measure(d), x.random.IntN(4)
		if fate <= 1 {
			d.live(fix)
		}
		if fate >= 1 {
			d.fixes = append(d.fixes, fix)
		}
	}
	if x.random.IntN(3) == 0 {
		d.register(d.contact())
	} else {
		d.send(d.status("offer"))
	}
}

func (x *historyTrial) request() (request body, label string) {
	var attributes string
	from, to := x.random.IntN(x.now+1), x.random.IntN(x.now+1)
	if x.random.IntN(2) == 0 {
		attributes += fmt.Sprintf(` count="%d"`, x.random.IntN(6))
	}
	if x.random.IntN(2) == 0 {
		attributes += startAt(min(from, to))
	}
	if x.random.IntN(2) == 0 {
		attributes += endAt(max(from, to))
	}
	label = []string{"", "", "cab", "hand"}[x.random.IntN(4)]
	events := [][]string{nil, nil, {"a"}, {"b"}, {"c", "a"}}[x.random.IntN(5)]
	return historyOf(strings.TrimSuffix("ana/"+label, "/"), attributes, events...), label
}

func (x *historyTrial) ask() {
	request, label := x.request()
	var filters historyDocument
	if err := xml.Unmarshal([]byte(request.text), &filters); err != nil {
		x.t.Fatal(err)
	}
	x.t.Log(label, filters.filters())
	fixes := slices.DeleteFunc(slices.Clone(x.all), func(f pastFix) bool { return label != "" && x.labels[f.code] != label })
	want := selectFixes(fixes, filters)
	filters.Count = nil
	matches := selectFixes(fixes, filters)

	for _, repeated := range []bool{false, true} {
		x.desk.send(request)
		x.check(x.desk.transcribe(1, x.devices...).codes(), want, matches)
		for _, d := range x.devices {
			if repeated {
				d.wasAsked()
			}
			d.asked = nil
		}
	}
}

// check lets fixes of one second come in any order, and a count choose among them.
func (x *historyTrial) check(got []string, want, matches []pastFix) {
	right := len(got) == len(want)+1 && got[len(want)] == "complete"
	for i := 0; right && i < len(want); i++ {
		right = !slices.Contains(got[:i], got[i]) &&
			slices.ContainsFunc(matches, func(f pastFix) bool { return strconv.Itoa(f.code) == got[i] && f.second == want[i].second })
	}
	if !right {
		x.t.Fatalf("got %q, want %v", got, want)
	}
}
