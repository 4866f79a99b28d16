//go:build unix

package proctest

import (
	"encoding/json"
	"slices"
	"strings"
	"time"
)

// Line is one object of a command's --json output: a location, a target's status, or what a device says of itself.
type Line struct {
	Type string

	User                string
	Label               string
	Triggers            []string
	Time                time.Time
	Latitude, Longitude float64

	Target string
	Result string

	Count      int
	Parameters map[string]string
}

// Lines reads the complete lines of the standard output so far.
func (p *Process) Lines() []Line {
	p.t.Helper()
	var lines []Line
	for text := range strings.Lines(p.Stdout()) {
		if !strings.HasSuffix(text, "\n") {
			break
		}
		var line Line
		if err := json.Unmarshal([]byte(text), &line); err != nil {
			p.t.Fatalf("%s printed %q: %v", p, text, err)
		}
		lines = append(lines, line)
	}
	return lines
}

// Locations returns the locations of a user that the command has printed so far.
func (p *Process) Locations(user string) []Line {
	p.t.Helper()
	return slices.DeleteFunc(p.Lines(), func(l Line) bool { return l.Type != "location" || l.User != user })
}

// AwaitLocations waits until the command has printed at least so many locations of a user, and returns them all.
func (p *Process) AwaitLocations(user string, count int) []Line {
	p.t.Helper()
	p.Await("enough locations of "+user+" are printed", func() bool { return len(p.Locations(user)) >= count })
	return p.Locations(user)
}

// AwaitStatus waits until the command has printed a result for a target.
func (p *Process) AwaitStatus(target, result string) {
	p.t.Helper()
	p.Await(target+" is "+result, func() bool {
		return slices.ContainsFunc(p.Lines(), func(l Line) bool { return l.Target == target && l.Result == result })
	})
}
