package main

import (
	"path/filepath"
	"testing"
)

const msserverHead = `identity: sip:mcs@mc.example.org
domain: mc.example.org
listen: [tcp://127.0.0.1:0]
`

func TestMSServerCheck(t *testing.T) {
	t.Parallel()
	data := filepath.Join(t.TempDir(), "data")
	good := writeFile(t, "good.yaml", msserverHead)
	start(t, "msserver --check --config", good, "--data", data).exits(0).printed(good + ": ok").says("nothing to serve")
	start(t, "msserver --check --config", writeFile(t, "bad.yaml", msserverHead+"grups: []\n")).exits(1).says("bad.yaml:4", "grups")
	start(t, "msserver --check --listen tcp://127.0.0.1:0").exits(2).says("--check needs --config")
	start(t, "msserver locate ana --config", good).exits(1).says("no LMS is configured")
	start(t, "msserver show ana --config", good).exits(2).says("--mc-server must give the server's port")
	isAbsent(t, data)
}

func TestMSServerAsksTheLMS(t *testing.T) {
	t.Parallel()
	s := startSystem(t)
	s.radio("ana")
	watch := s.asMCS("watch --group grp-fire").prints(full("grp-fire@: ok"))
	s.atMCS("msserver affiliate ana grp-fire").exits(0).printed(full("ana@: affiliated grp-fire@"))
	watch.prints(full("ana@ joined grp-fire@"), "48.85840")
	s.asMCS("locate ben --group grp-fire --refresh").exits(1).prints("48.85840", full("ben@: unreachable")).
		says("no location for 1 of the targets and their members")
	s.asMCS("cancel --group grp-fire").exits(0).printed(full("grp-fire@: ok"))
	watch.exits(0)
}

func TestOperatorTakesFromEveryClient(t *testing.T) {
	t.Parallel()
	s := startSystem(t)
	s.atMCS("lmc affiliate grp-fire grp-sea --user ana --label cab").exits(0)
	s.atMCS("lmc activate fa-driver --user ana").exits(0)
	s.atMCS("msserver affiliate ana grp-fire").exits(0)
	s.atMCS("msserver affiliate ana grp-fire --leave").exits(0).printed(full("ana@: affiliated grp-sea@"))
	s.atMCS("msserver activate ben fa-driver --take-over").exits(0)
	s.atMCS("msserver show --alias fa-driver --json").exits(0).printed(full(`{"type":"alias","alias":"fa-driver@","holders":["ben@"]}`))
	s.atMCS("msserver activate ben fa-driver --release").exits(0)
	s.atMCS("msserver show --group choir --alias fa-driver").exits(1).printed(full("fa-driver@: held by nobody")).says(full("choir@: 403"))
}

func TestEachGroupStateLeavesTheOthers(t *testing.T) {
	t.Parallel()
	s := startSystem(t)
	s.atMCS("msserver affiliate ana grp-fire").exits(0)
	s.atMCS("msserver emergency grp-fire --by ana").exits(0).printed(full("grp-fire@: EMERGENCY by ana@, affiliated ana@"))
	s.atMCS("msserver regroup grp-fire fa-control").exits(0)
	s.atMCS("msserver emergency grp-fire --in-peril --json").exits(0).printed(full(
		`{"type":"group","group":"grp-fire@","members":["ana@"],"emergency_by":"ana@","in_peril_by":"mcs@","regroup_alias":"fa-control@"}`))
	s.atMCS("msserver emergency grp-fire --clear").exits(0)
	s.atMCS("msserver regroup grp-fire --clear").exits(0).printed(full("grp-fire@: IN PERIL by mcs@, affiliated ana@"))
	s.atMCS("msserver emergency choir").exits(1).says("403")
}

func TestOperatorUsesThePasswordInTheFile(t *testing.T) {
	t.Parallel()
	config := writeFile(t, "msserver.yaml", msserverHead+`users: [{identity: "sip:mcs@mc.example.org", password: made-up}]
groups: [{id: "sip:staff@mc.example.org", implicit: ["sip:chief@mc.example.org"]}]
`)
	address := startMSServer(t, "--config", config)
	start(t, "msserver show --group staff --mc-server", address).exits(1).says("401")
	start(t, "msserver affiliate chief staff --leave --mc-server", address, "--config", config).exits(1).says(full("staff@ is still affiliated"))
}
