package main

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestCoreFlagsAreChecked(t *testing.T) {
	t.Parallel()
	keys := writeFile(t, "aka.txt", "k="+strings.Repeat("0", 32)+" opc="+strings.Repeat("0", 32))
	start(t, "lmc watch ana --register --no-register").exits(2).says("--no-register cannot go with")
	start(t, "lmc watch ana --header Subject").exits(2).says("--header", "Name: value")
	start(t, "lmc watch ana --header", "Via: x").exits(2).says("Via is written for each request")
	start(t, "lmc watch ana --aka-file", keys).exits(2).says("need --private-identity")
	start(t, "lmc watch ana --private-identity a@ims --aka-file", writeFile(t, "short.txt", "k=00")).exits(1).says("short.txt: k must be 32 hex digits")
}

func TestEveryCommandCanBeAnIMSClient(t *testing.T) {
	t.Parallel()
	for command, method := range map[string]string{
		"watch ana": "SUBSCRIBE", "locate ana": "MESSAGE", "history ana": "MESSAGE", "cancel ana": "MESSAGE",
		"trigger ana --now": "MESSAGE", "configure ana --every 5s": "MESSAGE", "affiliate grp-fire": "SUBSCRIBE",
		"activate fa-driver": "SUBSCRIBE", "run --at 1,2 --affiliate grp-fire": "SUBSCRIBE", "run --fleet 1 --affiliate grp-fire": "PUBLISH",
	} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			core := siptest.New(t, "tcp")
			start(t, "lmc "+command+" --user desk --private-identity 00101@ims.example.org --server "+core.Address(), "--header", "Subject: a, b")
			register := core.Request("REGISTER")
			register.Reply(200, "Service-Route: <sip:orig@127.0.0.9;lr>")
			request := core.Request(method)
			request.Reply(400)
			core.Close()
			for _, want := range []struct{ text, part string }{
				{register.Header("Authorization"), `username="00101`}, {register.Header("Subject"), "a, b"}, {request.Header("Subject"), "a, b"},
				{request.Header("Route"), "<sip:orig@127.0.0.9;lr>"}, {request.Header("P-Preferred-Identity"), "<sip:desk"},
				{request.Header("Accept-Contact"), "+g.3gpp."},
			} {
				if !strings.Contains(want.text, want.part) {
					t.Errorf("%q lacks %q", want.text, want.part)
				}
			}
		})
	}
}

func TestRunGoesOnWhenAnAffiliationIsNeverNotified(t *testing.T) {
	t.Parallel()
	s, mcs := startSystem(t), siptest.New(t, "tcp")
	radio := s.lmc("run --user ana --at 1,2 --affiliate grp-fire --mc-server " + mcs.Address())
	for _, method := range []string{"SUBSCRIBE", "PUBLISH", "SUBSCRIBE"} {
		mcs.Accept(method)
	}
	radio.says("accepted, and not confirmed").prints("sip:ana@mc.example.org")
	mcs.Close()
}
