package main

import "testing"

func TestClientsOfRelease17(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	radio := s.radio("ana", "--release", "17")
	s.lmc("locate ana --release 17").exits(0).prints("sip:ana", "48.85840")
	s.lmc("locate ana --release 17 --refresh").exits(1).says("Rel-17 has no room for refresh")
	s.lmc("locate ana --release 16").exits(2).says(`unknown release "16"`)
	radio.stop()
}
