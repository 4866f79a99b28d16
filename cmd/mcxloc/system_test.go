package main

import (
	"regexp"
	"strings"
	"testing"
)

// system is an LMS and an MC service server on free loopback ports.
type system struct {
	*server
	mcs string // the address
}

func startMSServer(t *testing.T, args ...string) (address string) {
	t.Helper()
	log := start(t, "msserver --listen tcp://127.0.0.1:0 --data", append([]string{t.TempDir()}, args...)...).says(`"serving"`).stderr.String()
	return regexp.MustCompile(`tcp://127\.0\.0\.1:\d+`).FindString(log)
}

func startSystem(t *testing.T) system {
	t.Helper()
	mcs := startMSServer(t)
	config := configHead + `lab: true
servers: [{identity: "sip:mcs@mc.example.org", address: "` + mcs + `", groups: ["sip:grp-*"], aliases: ["sip:fa-*"]}]
`
	return system{startServer(t, "--config", writeFile(t, "lms.yaml", config)), mcs}
}

// atMCS starts a command that speaks to the MC service server.
func (s system) atMCS(line string) *command { return start(s.t, line, "--mc-server", s.mcs) }

// asMCS starts a command that speaks to the LMS in the MC service server's name.
func (s system) asMCS(line string) *command {
	return start(s.t, "msserver "+line, "--lms", "tcp://"+s.hostPort)
}

// member starts a radio that has a duty.
func (s system) member(user, duty string) *command {
	s.t.Helper()
	return s.radio(user, append(strings.Fields(duty), "--mc-server", s.mcs)...)
}

// full spells out the names that end in "@".
func full(text string) string {
	return regexp.MustCompile(`[\w-]+@`).ReplaceAllString(text, "sip:${0}mc.example.org")
}
