//go:build unix

package ims_test

import (
	"crypto/md5"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/milenage"
	"github.com/mcxloc/mcxloc/internal/testkit/hss"
	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// handset registers in literal SIP, so that these tests judge the core and not mcxloc's client.
type handset struct {
	*siptest.Peer
	hss.Subscriber
	scscf proctest.Port
	cseq  int
}

func (h *handset) register(status int, credentials string) *siptest.Message {
	h.cseq++
	return h.Ask(h.scscf.Addr(), status, fmt.Sprintf(`REGISTER sip:mc.example.org SIP/2.0
Via: [via];rport
Max-Forwards: 70
From: <%[1]s>;tag=1
To: <%[1]s>
Call-ID: [local]
CSeq: %[2]d REGISTER
Contact: [contact]
Expires: 600
Authorization: Digest username="%[3]s", realm="mc.example.org", uri="sip:mc.example.org", %[4]s`,
		h.Identities[0], h.cseq, h.PrivateIdentity, credentials), "")
}

const noCredentials = `nonce="", response=""`

var nonceParameter = regexp.MustCompile(`nonce="([^"]+)"`)

func nonceOf(challenge *siptest.Message) string {
	return nonceParameter.FindStringSubmatch(challenge.Header("WWW-Authenticate"))[1]
}

func (h *handset) credentials(nonce, algorithm, password string) string {
	hash := func(parts ...string) string { return fmt.Sprintf("%x", md5.Sum([]byte(strings.Join(parts, ":")))) }
	response := hash(hash(h.PrivateIdentity, "mc.example.org", password), nonce, "00000001", "c", "auth", hash("REGISTER", "sip:mc.example.org"))
	return fmt.Sprintf(`nonce="%s", response="%s", algorithm=%s, qop=auth, nc=00000001, cnonce="c"`, nonce, response, algorithm)
}

func xor(a, b [6]byte) (out [6]byte) {
	subtle.XORBytes(out[:], a[:], b[:])
	return out
}

// openAKA checks that a nonce comes from the holder of the keys, and returns what it holds (RFC 3310 3.2).
func openAKA(t *testing.T, keys milenage.Subscriber, nonce string) (rand [16]byte, sqn [6]byte, res string) {
	t.Helper()
	data, err := base64.StdEncoding.DecodeString(nonce)
	if err != nil || len(data) < 32 {
		t.Fatalf("the nonce %s holds no RAND and AUTN: %v", nonce, err)
	}
	rand = [16]byte(data)
	response, _, _, ak := keys.F2345(rand)
	sqn = xor([6]byte(data[16:]), ak)
	if mac, _ := keys.F1(rand, sqn, [2]byte(data[22:])); mac != [8]byte(data[24:]) {
		t.Fatalf("the nonce %s has a wrong MAC", nonce)
	}
	return rand, sqn, string(response[:])
}

func TestRegistration(t *testing.T) {
	testprog.SkipIfShort(t)
	subscribers, err := hss.ReadSubscribers(proctest.Testdata(t, "ims/subscribers.json"))
	if err != nil {
		t.Fatal(err)
	}
	scscf, lmsPort := proctest.SCSCF{Port: proctest.FreePort(t)}, proctest.FreePort(t)
	lms := siptest.NewAt(t, "tcp", lmsPort.Addr())
	scscf.Start(t, lmsPort, lmsPort+1)
	newHandset := func(t *testing.T, name string) *handset {
		i := slices.IndexFunc(subscribers, func(s hss.Subscriber) bool { return s.Identities[0] == "sip:"+name+"@mc.example.org" })
		return &handset{Peer: siptest.New(t, "udp"), Subscriber: subscribers[i], scscf: scscf.Port}
	}

	t.Run("password", func(t *testing.T) {
		ben := newHandset(t, "ben")
		ben.register(403, ben.credentials(nonceOf(ben.register(401, noCredentials)), "MD5", "wrong"))
		granted := ben.register(200, ben.credentials(nonceOf(ben.register(401, noCredentials)), "MD5", ben.Password))
		if got, want := granted.Header("P-Associated-URI"), "<"+strings.Join(ben.Identities, ">, <")+">"; got != want {
			t.Errorf("P-Associated-URI is %s, want %s", got, want)
		}
		for _, enclosed := range []string{"REGISTER ", "SIP/2.0 200"} {
			if m := lms.Accept("REGISTER"); !strings.HasPrefix(m.Body, enclosed) {
				t.Errorf("want a third-party REGISTER that encloses %q, got\n%s", enclosed, m)
			}
		}
	})

	t.Run("another's private identity", func(t *testing.T) {
		ana := newHandset(t, "ana")
		ana.PrivateIdentity = newHandset(t, "ben").PrivateIdentity
		ana.register(403, noCredentials)
	})

	t.Run("AKA", func(t *testing.T) {
		quin := newHandset(t, "quin")
		keys := milenage.Subscriber{K: *quin.K, OPc: *quin.OPc}
		nonce := nonceOf(quin.register(401, noCredentials))
		rand, _, _ := openAKA(t, keys, nonce)

		ahead := [6]byte{0, 0, 1}
		concealed := xor(ahead, keys.F5Star(rand))
		_, mac := keys.F1(rand, ahead, [2]byte{})
		auts := base64.StdEncoding.EncodeToString(slices.Concat(concealed[:], mac[:]))
		nonce = nonceOf(quin.register(401, quin.credentials(nonce, "AKAv1-MD5", "")+`, auts="`+auts+`"`))
		_, sqn, res := openAKA(t, keys, nonce)
		if slices.Compare(sqn[:], ahead[:]) <= 0 {
			t.Errorf("after resynchronisation to %x, the sequence number is %x", ahead, sqn)
		}
		quin.register(200, quin.credentials(nonce, "AKAv1-MD5", res))
	})
}
