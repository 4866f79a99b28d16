package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const (
	// tunnel has one fix before it, two in it and one after it.
	tunnel = "time (s),lat,lon,link\n0,41.5,2,up\n10000,42.5,2,down\n20000,43.5,2,down\n30000,44.5,2,up\n"
	// atSpeed leaves no minimum interval to speak of, so that each point is reported however late it is played.
	atSpeed = " --speed 100000 --track"
)

// latitudes compares the whole degrees in the output.
func (c *command) latitudes(want string) *command {
	c.t.Helper()
	var got []string
	for _, match := range regexp.MustCompile(`(?:[ ,]|lat="|"latitude":)(4\d)\.[45]\d*[ ,"]`).FindAllStringSubmatch(c.stdout.String(), -1) {
		got = append(got, match[1])
	}
	if strings.Join(got, " ") != want {
		c.t.Errorf("want the latitudes %s in:\n%s", want, &c.stdout)
	}
	return c
}

func TestHistoryRecoversATunnel(t *testing.T) {
	t.Parallel()
	config := reportingFar + `servers: [{identity: "sip:mcs@mc.example.org"}]` + "\n"
	s := system{server: startServer(t, "--config", writeFile(t, "lms.yaml", config))}
	radio := s.lmc("run --user ana --label cab --stay"+atSpeed, writeFile(t, "tunnel.csv", tunnel)).prints("44.").says("in memory only")

	s.lmc("history ana").exits(0).latitudes("44 43 42 41").prints(`"cab"`)
	s.lmc("history ana --json --count 2").exits(0).latitudes("44 43").prints(`"history_indicator":true`)
	s.lmc("history ana --format csv --event log-on --start 1h").exits(0).latitudes("41")
	s.lmc("history ana --format gpx --device cab").exits(0).latitudes("41 42 43 44")
	s.lmc("history ana --format geojson --end 1h").exits(0).latitudes("").prints("FeatureCollection")
	s.lmc("history ana --device cba").exits(0).printed().says("no fix matches")
	s.lmc("history ana --status --json").exits(0).prints(`"type":"history-status"`, `"label":"cab"`, `"events":["distance"`)
	s.lmc("history ana ben --status").exits(1).prints("STORED", "sip:ben@mc.example.org: ").says("no status for 1 of 2")
	if text := s.asMCS("history ana").exits(0).latitudes("44 43 42 41").stdout.String(); strings.Contains(text, "cab") {
		t.Errorf("the MC service server is told the label:\n%s", text)
	}
	radio.stop()
}

func TestFixesWaitOnDiskForTheNextRun(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--config", writeFile(t, "lms.yaml", reportingFar))
	run := "run --user ana --data " + filepath.Join(t.TempDir(), "ana")
	s.lmc(run+atSpeed, writeFile(t, "in.csv", "lat,lon,link\n41.5,2,down\n42.5,2,down\n")).exits(0).printed().says(`"fixes":2`)
	s.lmc("history ana").exits(1).latitudes("").says("incomplete", "could not be asked")
	s.lmc(run + " --at 43.5,2").prints("43.")
	s.lmc("history ana").exits(0).latitudes("43 42 41")
}

func TestRefusedHistoryPrintsNothing(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--config", writeFile(t, "lms.yaml", configHead+"trusted: [127.0.0.1]\n"))
	s.lmc("history ana --format gpx").exits(1).printed().says("403", "193")
}
