package token

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/pem"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/testtoken"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const ana = "sip:ana@mc.example.org"

func write(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func verifier(t *testing.T, s Settings) *Verifier {
	v, err := New(s)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestTokensAgainstAKeyFile(t *testing.T) {
	signer := testtoken.New(t)
	const right = `"iss":"https://idms.example.org","aud":["lms"],"mcdata_id":"` + ana + `"`
	good := strings.Split(signer.Sign(time.Hour, right), ".")
	public, _ := os.ReadFile(signer.KeyFile())
	symmetric := testtoken.Encode([]byte(`{"alg":"HS256"}`)) + "." + good[1]
	mac := hmac.New(sha256.New, public)
	mac.Write([]byte(symmetric))
	other := strings.Split(signer.Sign(time.Hour, right+`,"mcptt_id":"sip:chief@mc.example.org"`), ".")

	for _, keys := range []string{signer.KeyFile(), write(t, signer.KeySet())} {
		v := verifier(t, Settings{Keys: keys, Issuer: "https://idms.example.org", Audience: "lms"})
		if claims, err := v.Verify(t.Context(), strings.Join(good, ".")); err != nil || claims.ID(xmlschema.MCData) != ana || claims.ID(xmlschema.MCPTT) != "" {
			t.Fatalf("got %+v, %v", claims, err)
		}
		for name, c := range map[string]struct{ token, cause string }{
			"expired":                {signer.Sign(-time.Minute, right), "expired at"},
			"not yet valid":          {signer.Sign(2*time.Hour, fmt.Sprintf(`%s,"nbf":%d`, right, time.Now().Add(time.Hour).Unix())), "not before"},
			"another key":            {testtoken.New(t).Sign(time.Hour, right), "signature"},
			"other claims":           {good[0] + "." + other[1] + "." + good[2], "signature"},
			"another issuer":         {signer.Sign(time.Hour, strings.Replace(right, "idms", "other", 1)), "different provider"},
			"another audience":       {signer.Sign(time.Hour, strings.Replace(right, "lms", "kms", 1)), "audience"},
			"unsigned":               {testtoken.Encode([]byte(`{"alg":"none"}`)) + "." + good[1] + ".", "none"},
			"public key as a secret": {symmetric + "." + testtoken.Encode(mac.Sum(nil)), "HS256"},
			"no JWT":                 {"made-up-opaque-token", "malformed"},
		} {
			if _, err := v.Verify(t.Context(), c.token); err == nil || !strings.Contains(err.Error(), c.cause) || strings.Contains(err.Error(), c.token) {
				t.Errorf("%s: got %v, want %q and no token", name, err, c.cause)
			}
		}
	}
}

func TestSettingsAreChecked(t *testing.T) {
	for cause, s := range map[string]Settings{
		"give issuer, keys":      {Required: true},
		"must be an https URL":   {Issuer: "http://idms.example.org"},
		"no such file":           {Keys: write(t, "") + "-absent"},
		"holds no RSA":           {Keys: write(t, `{"keys":[{"kty":"oct","k":"YQ"}]}`)},
		"not a JSON Web Key Set": {Keys: write(t, `{"keys":`)},
		"holds a PRIVATE KEY":    {Keys: write(t, string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY"})))},
		"no PEM certificate":     {Issuer: "https://idms.example.org", CA: write(t, "text")},
	} {
		if _, err := New(s); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestIssuerRotatesItsKeyAndFails(t *testing.T) {
	var published atomic.Pointer[testtoken.Signer]
	var fetches atomic.Int32
	server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch signer := published.Load(); {
		case signer == nil:
			w.WriteHeader(http.StatusBadGateway)
		case r.URL.Path == "/.well-known/openid-configuration":
			_, _ = fmt.Fprintf(w, `{"issuer":"https://%[1]s","jwks_uri":"https://%[1]s/keys"}`, r.Host)
		default:
			fetches.Add(1)
			_, _ = fmt.Fprint(w, signer.KeySet())
		}
	}))
	defer server.Close()
	ca := write(t, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})))
	v, now := verifier(t, Settings{Issuer: server.URL, CA: ca}), time.Now()
	v.issuer.now = func() time.Time { return now }
	expect := func(signer *testtoken.Signer, want string) {
		t.Helper()
		got := "good"
		if _, err := v.Verify(t.Context(), signer.Sign(time.Hour, `"iss":"`+server.URL+`"`)); errors.Is(err, ErrNoKeys) {
			got = "unknown"
		} else if err != nil {
			got = "bad"
		}
		if got != want {
			t.Fatalf("the token is %s, want %s", got, want)
		}
	}

	first, second := testtoken.New(t), testtoken.New(t)
	expect(first, "unknown")
	published.Store(first)
	now = now.Add(fetchPause)
	expect(first, "good")
	for range 5 {
		expect(second, "bad")
	}
	if fetches.Load() != 1 {
		t.Errorf("bad tokens caused %d fetches", fetches.Load()-1)
	}

	published.Store(nil)
	now = now.Add(keyLifetime)
	expect(first, "good")
	expect(second, "unknown")

	published.Store(second)
	now = now.Add(keyLifetime)
	expect(first, "bad")
	expect(second, "good")
}
