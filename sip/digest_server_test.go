package sip

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func proofFor(algorithm, challenge string) proof {
	return proof{
		algorithm, "ana", digestField(challenge, "realm"), "secret", "MESSAGE", "sip:lms@mc.example.org",
		digestField(challenge, "nonce"), "c", 1,
	}
}

func verify(a *Authenticator, authorization string) error {
	return a.Verify(&Incoming{Method: Message, Header: Header{{"Authorization", authorization}}}, "secret")
}

func challengedBy(t *testing.T, a *Authenticator) proof {
	return proofFor("MD5", refusalIn(t, verify(a, ""), StatusUnauthorized).Header.Get("WWW-Authenticate"))
}

func wantStale(t *testing.T, err error) {
	t.Helper()
	contains(t, refusalIn(t, err, StatusUnauthorized).Header.Get("WWW-Authenticate"), "stale=true")
}

func passwordHandler(a *Authenticator) Handler {
	return func(in *Incoming) {
		if err := a.Verify(in, "secret"); err != nil {
			in.Refuse(err)
		} else {
			in.Accept()
		}
	}
}

func TestAuthenticatorOnTheWire(t *testing.T) {
	r, peer := start(t, Config{}, passwordHandler(NewAuthenticator("mc.example.org"))), siptest.New(t, "udp")
	for i, algorithm := range []string{"MD5", "SHA-256"} {
		challenge := peer.Ask(r.addr, 401, messageHead, "").Headers("WWW-Authenticate")[i]
		equal(t, digestField(challenge, "algorithm"), algorithm)
		right := proofFor(algorithm, challenge)
		wrong := right
		wrong.password = "guess"
		peer.Ask(r.addr, 403, with(messageHead, "Authorization: "+wrong.String()), "")

		request := peer.Format(with(messageHead, "Authorization: "+right.String()), "")
		for range 2 { // a retransmission is no replay
			peer.Write(r.addr, request)
			peer.Response(200)
		}
		replayed := peer.Ask(r.addr, 401, with(messageHead, "Authorization: "+right.String()), "another body")
		contains(t, replayed.Header("WWW-Authenticate"), "stale=true")
	}
}

func TestEachCountIsTakenOnceInAnyOrder(t *testing.T) {
	a := NewAuthenticator("r")
	p := challengedBy(t, a)
	var taken []int
	for _, p.count = range []int{3, 1, 2, 1, 3, 100, 37, 36, 37, 3, 0} {
		if verify(a, p.String()) == nil {
			taken = append(taken, p.count)
		}
	}
	equal(t, taken, []int{3, 1, 2, 100, 37})
}

func TestNonceGoesStale(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a := NewAuthenticator("r")
		p := challengedBy(t, a)
		wantStale(t, verify(NewAuthenticator("r"), p.String())) // after a restart
		must(t, verify(a, p.String()))
		time.Sleep(nonceLifetime)
		wantStale(t, verify(a, p.String())) // the sweep has kept its counts
		p.count++
		must(t, verify(a, p.String()))
		time.Sleep(time.Minute)
		p.count++
		wantStale(t, verify(a, p.String()))
		equal(t, len(a.used), 0)
	})
}

func TestProofIsOnlyGoodForItsRealmAndMethod(t *testing.T) {
	a := NewAuthenticator("r")
	realm, method := challengedBy(t, a), challengedBy(t, a)
	realm.realm, method.method = "other", "REGISTER"
	wantRefusal(t, verify(a, realm.String()), StatusUnauthorized)
	wantRefusal(t, verify(a, method.String()), StatusForbidden)
	wantRefusal(t, verify(a, strings.Replace(challengedBy(t, a).String(), "qop=auth, ", "", 1)), StatusUnauthorized)
}
