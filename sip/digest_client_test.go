package sip

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

const md5Challenge = `Digest realm="r", nonce="n", qop="auth"`

func startWithPassword(t *testing.T) (*rig, *siptest.Peer) {
	return start(t, Config{Password: "secret"}, nil), siptest.New(t, "tcp")
}

func wantProof(t *testing.T, header, algorithm, nonce, qop string, count int, entity ...string) {
	t.Helper()
	p := proof{algorithm, "lms", "r", "secret", "MESSAGE", "sip:ana@mc.example.org", nonce, digestField(header, "cnonce"), count}
	equal(t, digestField(header, "response"), p.response(qop, entity...))
}

func TestChallengeIsAnswered(t *testing.T) {
	for _, c := range []struct {
		algorithm, qop string
		offers, entity []string
	}{
		{"MD5", "auth", []string{md5Challenge}, nil},
		{"MD5", "", []string{`Digest realm="r", nonce="n"`}, nil},
		{"MD5", "auth", []string{`Digest realm="r", nonce="n", qop="auth-int, auth"`}, nil},
		{"MD5", "auth-int", []string{`Digest realm="r", nonce="n", qop="auth-int"`}, []string{proof{}.hash("body")}},
		{"SHA-256", "auth", []string{"Bearer x", md5Challenge, md5Challenge + ", algorithm=sha-256"}, nil},
	} {
		r, peer := startWithPassword(t)
		done := r.send(t, at(t, peer), "body")
		first := peer.Request("MESSAGE")
		first.Reply(401, "WWW-Authenticate: "+strings.Join(c.offers, "\r\nWWW-Authenticate: "))
		second := peer.Accept("MESSAGE")
		must(t, next(t, done))
		wantProof(t, second.Header("Authorization"), c.algorithm, "n", c.qop, 1, c.entity...)
		equal(t, second.CSeq(), 2)
		equal(t, second.Header("Call-ID")+second.Header("From"), first.Header("Call-ID")+first.Header("From"))
	}
}

func TestProxyAndServerAndStaleNonce(t *testing.T) {
	r, peer := startWithPassword(t)
	done := r.send(t, at(t, peer), "")
	peer.Request("MESSAGE").Reply(407, "Proxy-Authenticate: "+md5Challenge)
	peer.Request("MESSAGE").Reply(401, `WWW-Authenticate: Digest realm="r", nonce="old", qop="auth"`)
	peer.Request("MESSAGE").Reply(401, `WWW-Authenticate: Digest realm="r", nonce="new", qop="auth", stale=TRUE`)
	last := peer.Accept("MESSAGE")
	must(t, next(t, done))
	wantProof(t, last.Header("Proxy-Authorization"), "MD5", "n", "auth", 3)
	wantProof(t, last.Header("Authorization"), "MD5", "new", "auth", 1)
}

func TestEndlessChallengesAreGivenUp(t *testing.T) {
	for challenge, requests := range map[string]int{md5Challenge: 3, md5Challenge + ", stale=true": 4, "Bearer x": 1} {
		r, peer := startWithPassword(t)
		done := r.send(t, at(t, peer), "")
		for count := range requests {
			m := peer.Request("MESSAGE")
			if count > 0 {
				wantProof(t, m.Header("Authorization"), "MD5", "n", "auth", count)
			}
			m.Reply(401, "WWW-Authenticate: "+challenge)
		}
		wantRefusal(t, next(t, done), StatusUnauthorized)
	}
}

func TestProofGoesOnlyToWhoAskedForIt(t *testing.T) {
	r, server := startWithPassword(t)
	r.send(t, at(t, server), "")
	server.Request("MESSAGE").Reply(401, "WWW-Authenticate: "+md5Challenge)
	server.Accept("MESSAGE")
	other := siptest.New(t, "tcp")
	r.send(t, at(t, other), "")
	equal(t, other.Accept("MESSAGE").Header("Authorization"), "")
	r.send(t, at(t, server), "")
	wantProof(t, server.Accept("MESSAGE").Header("Authorization"), "MD5", "n", "auth", 2)
}

func TestBothSidesOfDigest(t *testing.T) {
	to := Destination{Address: start(t, Config{}, passwordHandler(NewAuthenticator("r"))).Addresses()[1]}
	client := start(t, Config{Password: "secret"}, nil)
	var sent []<-chan error
	for range 20 {
		sent = append(sent, client.send(t, to, ""))
	}
	for _, done := range sent {
		must(t, next(t, done))
	}
	wantRefusal(t, next(t, start(t, Config{Password: "guess"}, nil).send(t, to, "")), StatusForbidden)
	wantRefusal(t, next(t, start(t, Config{}, nil).send(t, to, "")), StatusUnauthorized)
}
