package main

import (
	"strings"
	"testing"
)

const withPolicy = configHead + `trusted: [127.0.0.1]
users: [{identity: "sip:cleo@mc.example.org", shares-with: []}]
policy:
  - {who: ["sip:desk@mc.example.org"], may: [request, subscribe], targets: ["sip:*@mc.example.org"]}
  - {who: ["sip:chief@mc.example.org"], may: [cancel-others], targets: ["sip:*@mc.example.org"]}
`

func startPolicedServer(t *testing.T) *server {
	t.Helper()
	return startServer(t, "--config", writeFile(t, "lms.yaml", withPolicy))
}

func TestLocate(t *testing.T) {
	t.Parallel()
	s := startPolicedServer(t)
	radio := s.radio("ana")
	s.radio("cleo")
	s.lmc("locate ana").exits(0).prints("TIME (UTC)", "sip:ana@mc.example.org", "48.85840", "2.29450")
	s.lmc("locate ana ana@mc.example.org ben cleo --refresh --json").exits(1).says("no location for 2 of 3 targets").printed(
		`{"type":"location","user":"sip:ana@mc.example.org","service":"mcptt","emergency":false,"request":*,"time":*,`+
			`"latitude":48.858395,"longitude":2.294501}`,
		`{"type":"status","target":"sip:cleo@mc.example.org","result":"refused"}`,
		`{"type":"status","target":"sip:ben@mc.example.org","result":"unreachable"}`)
	s.lmc("locate ana --user visitor").exits(1).printed().says("403", "193 user not authorized")

	radio.stop()
	s.lmc("locate ana --refresh").exits(1).printed("sip:ana@mc.example.org: unreachable")
	s.lmc("locate ana").exits(0).prints("48.85840")
}

func TestAskingLeavesTheUsersRadioRegistered(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	s.radio("ana")
	s.lmc("locate ana --user ana").exits(0)
	s.lmc("locate ana --refresh").exits(0).prints("on request")
}

func TestLocateOneDevice(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	s.radio("ana", "--label", "cab")
	s.radio("ana", "--label", "handheld")
	s.lmc("locate ana").exits(0).prints(`"cab"`, `"handheld"`)
	if text := s.lmc("locate ana --device cab").exits(0).prints(`"cab"`).stdout.String(); strings.Contains(text, "handheld") {
		t.Errorf("got:\n%s", text)
	}
}

func TestControlCharactersInALabelStayOffTheTerminal(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	s.radio("ana", "--label", "a\u009b2J\u202e\x7fb")
	s.lmc("locate ana").exits(0).prints(`"a\u009b2J\u202e\x7fb"`)
	s.lmc("locate ana --json").exits(0).prints(`"label":"a\u009b2J\u202e\u007fb"`)
}

func TestCancelOwnSubscription(t *testing.T) {
	t.Parallel()
	s := startPolicedServer(t)
	watch := s.lmc("watch ana ben").prints("ana@mc.example.org: ok", "ben@mc.example.org: ok")
	s.lmc("cancel ben").exits(0).printed("sip:ben@mc.example.org: ok")
	watch.prints("sip:ben@mc.example.org: refused")
	s.lmc("cancel ben").exits(1).printed("sip:ben@mc.example.org: refused").says("nothing was cancelled")

	s.radio("ben")
	s.radio("ana")
	if text := watch.prints("48.85840").stdout.String(); strings.Count(text, "sip:ben") != 2 {
		t.Errorf("ben should have two statuses and no location:\n%s", text)
	}
	s.lmc("cancel ana --json").exits(0).printed(`{"type":"status","target":"sip:ana@mc.example.org","result":"ok"}`)
	watch.exits(0)
}

func TestCancelAnothersSubscription(t *testing.T) {
	t.Parallel()
	s := startPolicedServer(t)
	watch := s.lmc("watch ana").prints(": ok")
	s.lmc("cancel ana --user visitor --owner desk").exits(1).says("403")
	s.lmc("cancel ana --user chief --owner desk").exits(0)
	watch.exits(1).says("another user has cancelled them")

	s.stop()
	start(t, "export audit --data", s.data).exits(0).prints("REQUESTER",
		"owner sip:desk@mc.example.org; refused sip:ana", "owner sip:desk@mc.example.org; allowed sip:ana")
}

func TestWatchEnds(t *testing.T) {
	t.Parallel()
	s := startPolicedServer(t)
	s.lmc("watch cleo").exits(1).printed().says("403")
	s.lmc("watch ana").prints(": ok").stop()

	s.radio("ana")
	s.radio("ben")
	if text := s.lmc("watch ana ben --count 1").exits(0).stdout.String(); strings.Count(text, "48.85840") != 1 {
		t.Errorf("want one location:\n%s", text)
	}
}
