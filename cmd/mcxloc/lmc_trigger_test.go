package main

import "testing"

func TestTriggerAGroupAndFollowIt(t *testing.T) {
	t.Parallel()
	s := startSystem(t)
	radio := s.member("ana", "--affiliate grp-fire")
	s.lmc("trigger --group grp-fire --now").exits(0).prints("on request", full("grp-fire@: ok"))
	follow := s.lmc("trigger --group grp-fire --every 1s --distance 5 --follow").prints(full("grp-fire@: ok"), "48.85840", "periodic")
	radio.says("every 1s")
	follow.stop()
	s.lmc("cancel --group grp-fire").exits(0)
	s.lmc("cancel --group grp-fire").exits(1)
}

func TestOverrideAndLift(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	radio := s.radio("ana")
	s.lmc("trigger ana --lift").exits(1).printed(full("ana@: refused"))
	s.lmc("trigger ana --override --every 1s --follow --user chief").prints(full("ana@: ok"), "48.85840").stop()
	radio.says("every 1s")
	s.lmc("trigger ana --lift").exits(0).printed(full("ana@: ok"))
}

func TestRefusedTriggerIsNotFollowed(t *testing.T) {
	t.Parallel()
	startPolicedServer(t).lmc("trigger ana --every 5s --follow").exits(1).printed().says("403", "194 ")
}

func TestAreaFromAFileFiltersARequest(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	radio := s.radio("ana")
	s.lmc("trigger ana --file", writeFile(t, "bad.yaml", "triggers:\n  - kind: often\n")).exits(1).says("bad.yaml:2", "often")
	yard := writeFile(t, "yard.yaml", "triggers: [{id: yard, kind: enter-area, arc: {center: [48.8584, 2.2945], metres: 500}}]\n")
	s.lmc("trigger ana --file", yard).exits(0).printed(full("ana@: ok"))
	radio.says("EnterSpecificAreaType")
	s.lmc("locate ana --inside yard").exits(0).prints("48.85840")
	s.lmc("locate ana --outside yard").exits(0).printed(full("ana@: nobody"))
	s.lmc("locate ana --outside yard --json").exits(0).printed(full(`{"type":"status","target":"ana@","result":"ok"}`))
}
