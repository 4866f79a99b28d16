package sip

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/icholy/digest"
)

const (
	nonceLifetime = 10 * time.Minute
	maxNonces     = 1_000_000
	nonceData     = 16 // bytes: the time of issue, and as many random ones
	nonceMAC      = 12
)

// Authenticator checks passwords by digest (RFC 3261 22, RFC 8760). A challenge costs no memory, since a nonce proves
// its own age. Once a nonce is used rightly, its counts are kept, and none is taken twice.
type Authenticator struct {
	realm string
	key   []byte

	offered    atomic.Pointer[DigestAlgorithms]
	unanswered unansweredChallenges

	mu    sync.Mutex
	used  map[string]countWindow
	since time.Time // nonces from before this are stale, because their counts were dropped
	swept time.Time
}

// NewAuthenticator makes an authenticator for one realm, which offers MD5 and SHA-256.
func NewAuthenticator(realm string) *Authenticator {
	a := &Authenticator{realm: realm, key: []byte(rand.Text()), used: map[string]countWindow{}, swept: time.Now()}
	a.unanswered.timers = map[challenged]*time.Timer{}
	a.Offer(nil)
	return a
}

// Offer sets the algorithms of the challenges from now on. An answer in any other is challenged again.
func (a *Authenticator) Offer(algorithms DigestAlgorithms) {
	if len(algorithms) == 0 {
		algorithms = defaultAlgorithms
	}
	a.offered.Store(&algorithms)
}

// Verify returns nil if the request proves the password. Otherwise it returns a 401 with a challenge, or a 403.
func (a *Authenticator) Verify(in *Incoming, password string) error {
	credentials, offered := a.credentialsIn(in), *a.offered.Load()
	if credentials == nil || credentials.Response == "" { // an IMS client names itself before it is challenged
		a.unanswered.expect(in, offered)
		return a.challenge("a password is needed", false)
	}
	a.unanswered.answered(in)
	expected, err := digest.Digest(
		&digest.Challenge{Realm: a.realm, Nonce: credentials.Nonce, Algorithm: credentials.Algorithm, QOP: []string{"auth"}},
		digest.Options{
			Method: string(in.Method), URI: credentials.URI, Count: credentials.Nc, Cnonce: credentials.Cnonce,
			Username: credentials.Username, Password: password,
		})
	if err != nil || credentials.QOP != "auth" || credentials.Nc < 1 || !offered.include(credentials.Algorithm) {
		return a.challenge("the digest needs qop=auth, with "+offered.text(), false)
	}
	if !hmac.Equal([]byte(expected.Response), []byte(strings.ToLower(credentials.Response))) {
		return Refuse(StatusForbidden, "the password is wrong")
	}
	if !a.spend(credentials.Nonce, credentials.Nc) {
		return a.challenge("the nonce has expired, or its count was used before", true)
	}
	return nil
}

func (a *Authenticator) credentialsIn(in *Incoming) *digest.Credentials {
	for _, field := range in.Header {
		if field.is("Authorization") {
			if credentials, err := digest.ParseCredentials(field.Value); err == nil && credentials.Realm == a.realm {
				return credentials
			}
		}
	}
	return nil
}

func (a *Authenticator) challenge(cause string, stale bool) error {
	data := make([]byte, nonceData)
	_, _ = rand.Read(data) // it never fails
	binary.BigEndian.PutUint64(data, uint64(time.Now().UnixNano()))
	nonce := base64.RawURLEncoding.EncodeToString(slices.Concat(data, a.sign(data)))
	refusal := Refuse(StatusUnauthorized, cause)
	for _, algorithm := range *a.offered.Load() {
		offer := digest.Challenge{Realm: a.realm, Nonce: nonce, Algorithm: string(algorithm), QOP: []string{"auth"}, Stale: stale}
		refusal.Header = append(refusal.Header, Field{"WWW-Authenticate", offer.String()})
	}
	return refusal
}

func (a *Authenticator) sign(data []byte) []byte {
	mac := hmac.New(sha256.New, a.key)
	mac.Write(data)
	return mac.Sum(nil)[:nonceMAC]
}

// spend reports whether the nonce is ours and fresh, and its count new.
func (a *Authenticator) spend(nonce string, count int) bool {
	raw, err := base64.RawURLEncoding.Strict().DecodeString(nonce)
	if err != nil || len(raw) != nonceData+nonceMAC || !hmac.Equal(raw[nonceData:], a.sign(raw[:nonceData])) {
		return false
	}
	issued := time.Unix(0, int64(binary.BigEndian.Uint64(raw)))
	a.mu.Lock()
	defer a.mu.Unlock()
	a.sweep()
	if time.Since(issued) > nonceLifetime || issued.Before(a.since) {
		return false
	}
	window := a.used[string(raw)]
	window.issued = issued
	fresh := window.take(count)
	a.used[string(raw)] = window
	return fresh
}

func (a *Authenticator) sweep() {
	if len(a.used) >= maxNonces {
		a.used, a.since = map[string]countWindow{}, time.Now()
	}
	if time.Since(a.swept) < time.Minute {
		return
	}
	a.swept = time.Now()
	for nonce, window := range a.used {
		if time.Since(window.issued) > nonceLifetime {
			delete(a.used, nonce)
		}
	}
}

// countWindow remembers the last 64 counts of a nonce, since concurrent requests arrive in any order.
type countWindow struct {
	issued  time.Time
	highest int
	seen    uint64 // bit n is the count highest-n
}

func (w *countWindow) take(count int) bool {
	if count > w.highest {
		w.seen, w.highest = w.seen<<(count-w.highest), count
	}
	age := w.highest - count
	if age >= 64 || w.seen&(1<<age) != 0 {
		return false
	}
	w.seen |= 1 << age
	return true
}
