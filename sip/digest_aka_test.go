package sip

import (
	"context"
	"crypto/subtle"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// These are of test set 1 in TS 35.208. AUTN is its SQN xor AK, its AMF and its MAC-A.
const (
	akaK     = "465b5ce8b199b49faa5f0a2ee238a6bc"
	akaOPc   = "cd63cb71954a9f4e48a5994e37a02baf"
	akaRAND  = "23553cbe9637a89d218ae64dae47bf35"
	akaAUTN  = "55f328b43577" + "b9b9" + "4a9ffac354dfafb3"
	akaRES   = "a54211d5e3ba50bf"
	akaSQN   = 0xff9bb4d0b607
	akaAKAlt = "451e8beca43b" // f5*
)

func fromHex(t *testing.T, text string) []byte {
	data, err := hex.DecodeString(text)
	must(t, err)
	return data
}

// challengeByAKA has a client register, and challenges its first REGISTER.
func challengeByAKA(t *testing.T, k string, sqn uint64) (core *siptest.Peer, nonce string, done <-chan error) {
	core = siptest.New(t, "udp")
	r := start(t, Config{
		PrivateIdentity: "001010000000001@ims.example.org",
		AKA:             &AKAKeys{K: [16]byte(fromHex(t, k)), OPc: [16]byte(fromHex(t, akaOPc)), SQN: sqn},
	}, nil)
	done = background(t.Context(), func(ctx context.Context) error {
		_, err := r.Send(ctx, at(t, core), Request{Method: Register, URI: "sip:mc.example.org"})
		return err
	})
	first := core.Request("REGISTER")
	equal(t, first.Headers("Authorization"),
		[]string{`Digest username="001010000000001@ims.example.org", realm="mc.example.org", uri="sip:mc.example.org", nonce="", response=""`})
	equal(t, first.Header("P-Asserted-Identity"), "")
	nonce = base64.StdEncoding.EncodeToString(fromHex(t, akaRAND+akaAUTN))
	first.Reply(401, `WWW-Authenticate: Digest realm="ims.example.org", nonce="`+nonce+`", algorithm=AKAv1-MD5, qop="auth"`)
	return core, nonce, done
}

func wantAKAProof(t *testing.T, authorization, nonce, password string) {
	t.Helper()
	want := proof{"MD5", "001010000000001@ims.example.org", "ims.example.org", password, "REGISTER", "sip:mc.example.org", nonce, digestField(authorization, "cnonce"), 1}
	equal(t, digestField(authorization, "response"), digestField(want.String(), "response"))
	equal(t, digestField(authorization, "algorithm"), "AKAv1-MD5")
}

func TestAKAAnswersWithRES(t *testing.T) {
	core, nonce, done := challengeByAKA(t, akaK, akaSQN-1)
	wantAKAProof(t, core.Accept("REGISTER").Header("Authorization"), nonce, string(fromHex(t, akaRES)))
	must(t, next(t, done))
}

func TestAKAAsksToResynchronise(t *testing.T) {
	core, nonce, _ := challengeByAKA(t, akaK, akaSQN)
	authorization := core.Accept("REGISTER").Header("Authorization")
	wantAKAProof(t, authorization, nonce, "")
	auts, err := base64.StdEncoding.DecodeString(digestField(authorization, "auts"))
	must(t, err)
	equal(t, len(auts), 14)
	subtle.XORBytes(auts, auts[:6], fromHex(t, akaAKAlt))
	equal(t, hex.EncodeToString(auts[:6]), fmt.Sprintf("%x", uint64(akaSQN)))
}

func TestAKARefusesANetworkThatLacksTheKey(t *testing.T) {
	core, _, done := challengeByAKA(t, strings.Repeat("00", 16), 0)
	contains(t, refusalIn(t, next(t, done), StatusUnauthorized).Cause, "k or opc is wrong")
	equal(t, len(core.Requests()), 0)
}
