package main

import "testing"

func TestConfigureAndRestore(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	radio := s.radio("ana", "--label", "cab")
	s.lmc("configure ana --every 7s --for 10m").exits(0).
		prints(full(`ana@ "cab":`), "unchanged   non-emergency-information\n", "applied     non-emergency-triggers\n", "applied     expiry\n")
	radio.says("every 7s")
	s.lmc("configure ana --restore --json").exits(0).printed(full(`{"type":"configured","user":"ana@","label":"cab","parameters":{` +
		`"emergency-information":"unchanged","emergency-triggers":"unchanged","expiry":"unchanged","minimum-interval":"unchanged",` +
		`"non-emergency-information":"unchanged","non-emergency-triggers":"restored","not-reporting-handling":"unchanged",` +
		`"not-reporting-triggers":"unchanged"}}`))
	s.lmc("configure ben --minimum-interval 5s").exits(1).printed(full("ben@: unreachable"))
}

func TestConfigureUsage(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	s.lmc("configure ana").exits(2).says("--restore")
	s.lmc("configure ana --restore --for 1m").exits(2).says("--restore takes no")
	s.lmc("configure ana --every 5s --for 1500ms").exits(2).says("whole seconds")
}
