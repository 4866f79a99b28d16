package main

import "testing"

func TestAffiliateAndLeave(t *testing.T) {
	t.Parallel()
	s := startSystem(t)
	s.atMCS("lmc affiliate --user ana").exits(0).printed(full("ana@: no group"))
	s.atMCS("lmc affiliate grp-fire --user ana").exits(0).printed(full("ana@: affiliated grp-fire@"))
	s.atMCS("lmc affiliate grp-sea choir --user ana").exits(1).says(full("choir@ is unknown")).
		printed(full("ana@: affiliated grp-fire@, affiliated grp-sea@"))
	s.atMCS("lmc affiliate choir --user ana --label cab").exits(1).says("403")
	s.atMCS("lmc affiliate grp-fire --user ana --leave --json").exits(0).
		printed(full(`{"type":"affiliations","user":"ana@","states":{"grp-sea@":"affiliated"}}`))
	s.atMCS("lmc affiliate grp-sea --user ana --leave").exits(0).printed(full("ana@: no group"))
}

func TestActivateTakeOverAndRelease(t *testing.T) {
	t.Parallel()
	s := startSystem(t)
	s.atMCS("lmc activate fa-driver --user ana").exits(0).printed(full("ana@: activated fa-driver@"))
	s.atMCS("lmc activate fa-driver --user ben").exits(1).printed(full("ben@: take-over-possible fa-driver@")).says("--take-over")
	s.atMCS("lmc activate fa-driver --user ben --take-over").exits(0).printed(full("ben@: activated fa-driver@"))
	s.atMCS("lmc activate --user ana").exits(0).printed(full("ana@: no alias"))
	s.atMCS("lmc activate fa-driver --user ben --release").exits(0).printed(full("ben@: no alias"))
}

func TestWatchFollowsARadiosDuty(t *testing.T) {
	t.Parallel()
	s := startSystem(t)
	watch := s.lmc("watch --group grp-fire --alias fa-driver").prints(full("grp-fire@: ok"), full("fa-driver@: ok"))
	radio := s.member("ana", "--affiliate grp-fire --activate fa-driver").prints(full("as fa-driver@"))
	watch.prints(full("ana@ joined grp-fire@"), full("ana@ joined fa-driver@"), "48.85840")
	s.lmc("locate --group grp-fire --alias fa-driver").exits(0).prints(full("as fa-driver@, in grp-fire@"))
	s.lmc("locate --group grp-fire --json").exits(0).prints(full(`"groups":["grp-fire@"],"affiliation":["grp-fire@"]`))
	s.atMCS("lmc affiliate --user ana").exits(0).printed(full("ana@: affiliated grp-fire@"))

	radio.stop()
	watch.prints(full("ana@ left grp-fire@"), full("ana@ left fa-driver@"))
	s.lmc("locate --group grp-fire").exits(0).printed(full("grp-fire@: nobody"))
	s.lmc("cancel --group grp-fire --alias fa-driver").exits(0)
	watch.exits(0)
}

func TestFleetAffiliates(t *testing.T) {
	t.Parallel()
	s := startSystem(t)
	fleet := s.lmc("run --user car --fleet 3 --every 100ms --affiliate grp-fire --mc-server " + s.mcs)
	s.lmc("watch car-3 --count 1").exits(0) // reports start when all have joined
	s.lmc("watch --group grp-fire --count 3 --json").exits(0).prints(full(`{"type":"joined","user":"car-3@","target":"grp-fire@"}`))
	fleet.stop()
	s.atMCS("msserver show --group grp-fire").exits(0).printed(full("grp-fire@: affiliated nobody"))
	s.stop()
	start(t, "export audit --data", s.data).exits(0).prints(full("via grp-fire@; allowed car-1@"))
	start(t, "export audit --json --data", s.data).exits(0).prints(full(`"via":"grp-fire@"`))
}

func TestRunThatCannotTakeUpItsDutyLeavesNothing(t *testing.T) {
	t.Parallel()
	s := startSystem(t)
	s.atMCS("lmc activate fa-driver --user ben").exits(0)
	s.lmc("run --user ana --at 1,2 --affiliate grp-fire --activate fa-driver --mc-server " + s.mcs).exits(1).printed().says("held by someone else")
	s.atMCS("msserver show ana").exits(0).printed(full("ana@: no group"), full("ana@: no alias"))
}
