// Package testtoken signs made-up access tokens for tests, with no code of the product or of its JWT library.
package testtoken

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// Signer has one ES256 key.
type Signer struct {
	t   testing.TB
	key *ecdsa.PrivateKey
}

// New makes a signer with a new key.
func New(t testing.TB) *Signer {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	return &Signer{t, key}
}

// Encode is the base64 of a JWT.
func Encode(data []byte) string { return base64.RawURLEncoding.EncodeToString(data) }

// Sign makes a token that is valid for a time, with further claims as members of a JSON object.
func (s *Signer) Sign(valid time.Duration, claims string) string {
	payload := fmt.Sprintf(`{"exp":%d,%s}`, time.Now().Add(valid).Unix(), claims)
	signed := Encode([]byte(`{"alg":"ES256","typ":"JWT"}`)) + "." + Encode([]byte(payload))
	hash := sha256.Sum256([]byte(signed))
	r, v, err := ecdsa.Sign(rand.Reader, s.key, hash[:])
	if err != nil {
		s.t.Fatal(err)
	}
	return signed + "." + Encode(append(r.FillBytes(make([]byte, 32)), v.FillBytes(make([]byte, 32))...))
}

// For makes an hour's token for an MCPTT ID.
func (s *Signer) For(id string) string {
	return s.Sign(time.Hour, fmt.Sprintf(`"sub":%[1]q,"mcptt_id":%[1]q`, id))
}

// KeyFile returns the path of the public key as PEM.
func (s *Signer) KeyFile() string {
	der, err := x509.MarshalPKIXPublicKey(&s.key.PublicKey)
	path := filepath.Join(s.t.TempDir(), "tokens.pem")
	if err == nil {
		err = os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der}), 0o600)
	}
	if err != nil {
		s.t.Fatal(err)
	}
	return path
}

// KeySet returns the public key as a JSON Web Key Set.
func (s *Signer) KeySet() string {
	point, err := s.key.PublicKey.Bytes()
	if err != nil {
		s.t.Fatal(err)
	}
	return fmt.Sprintf(`{"keys":[{"kty":"EC","crv":"P-256","x":%q,"y":%q}]}`, Encode(point[1:33]), Encode(point[33:]))
}
