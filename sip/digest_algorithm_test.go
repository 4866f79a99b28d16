package sip

import (
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

func TestOnlyTheOfferedAlgorithmsCount(t *testing.T) {
	a := NewAuthenticator("mc.example.org")
	r, peer := start(t, Config{}, passwordHandler(a)), siptest.New(t, "udp")
	for offered, other := range map[DigestAlgorithm]DigestAlgorithm{MD5: SHA256, SHA256: MD5} {
		a.Offer(DigestAlgorithms{offered})
		challenges := peer.Ask(r.addr, 401, messageHead, "").Headers("WWW-Authenticate")
		equal(t, len(challenges), 1)
		equal(t, digestField(challenges[0], "algorithm"), string(offered))
		refusal := peer.Ask(r.addr, 401, with(messageHead, "Authorization: "+proofFor(string(other), challenges[0]).String()), "")
		contains(t, refusal.Header("Warning"), "with "+string(offered)+`"`)
		peer.Ask(r.addr, 200, with(messageHead, "Authorization: "+proofFor(string(offered), challenges[0]).String()), "")
	}
}

func TestAnUnansweredChallengeIsLogged(t *testing.T) {
	var log testprog.Output
	r := start(t, Config{Log: zerolog.New(&log).Level(zerolog.WarnLevel), t1: 50 * time.Millisecond}, passwordHandler(NewAuthenticator("mc.example.org")))
	peer := siptest.New(t, "udp")
	challenge := peer.Ask(r.addr, 401, messageHead, "").Header("WWW-Authenticate")
	peer.Ask(r.addr, 200, with(messageHead, "Authorization: "+proofFor("MD5", challenge).String()), "")
	peer.Ask(r.addr, 401, with(messageHead, "From: <sip:mute@mc.example.org>;tag=1"), "")
	siptest.Eventually(t, "the warning", func() bool { return strings.Contains(log.String(), "digest: [md5]") })
	equal(t, strings.Count(log.String(), "never answered"), 1)
	contains(t, log.String(), `"from":"sip:mute@mc.example.org"`)
}
