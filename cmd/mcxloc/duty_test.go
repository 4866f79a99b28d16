package main

import (
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestRestoredRunDoesNotWaitForItsDuty(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	data := t.TempDir()
	s.radio("ana", "--data", data).stop()
	duty := func(peer *siptest.Peer) []string {
		return append(strings.Fields("--affiliate grp-fire --mc-server "+peer.Address()), "--data", data)
	}
	s.radio("ana", duty(siptest.New(t, "udp"))...).says("will be taken up when").stop()

	mcs := siptest.New(t, "udp")
	radio := s.radio("ana", duty(mcs)...)
	for patience := time.After(siptest.Patience); ; {
		select {
		case m := <-mcs.Requests():
			m.Reply(403)
		case <-patience:
			t.Fatal("a refusal does not end the run")
		case <-radio.done:
			radio.exits(1).says("affiliate", "403")
			return
		}
	}
}
