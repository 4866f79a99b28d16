package token

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"os"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"
)

func readKeys(path string) (*oidc.StaticKeySet, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("keys: %w", err)
	}
	parse := parsePEM
	data = bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\uFEFF")))
	if bytes.HasPrefix(data, []byte("{")) {
		parse = parseKeySet
	}
	keys, err := parse(data)
	if err != nil {
		return nil, fmt.Errorf("keys: %s: %w", path, err)
	}
	return keys, nil
}

func parsePEM(data []byte) (*oidc.StaticKeySet, error) {
	var keys []crypto.PublicKey
	for block, rest := pem.Decode(data); block != nil; block, rest = pem.Decode(rest) {
		key, err := keyIn(block)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	return signingKeys(keys)
}

func keyIn(block *pem.Block) (crypto.PublicKey, error) {
	switch block.Type {
	case "PUBLIC KEY":
		return x509.ParsePKIXPublicKey(block.Bytes)
	case "RSA PUBLIC KEY":
		return x509.ParsePKCS1PublicKey(block.Bytes)
	case "CERTIFICATE":
		certificate, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			return nil, err
		}
		return certificate.PublicKey, nil
	}
	return nil, fmt.Errorf("it holds a %.40s, and must hold public keys or certificates", block.Type)
}

// parseKeySet skips the keys that it cannot use (RFC 7517 5).
func parseKeySet(data []byte) (*oidc.StaticKeySet, error) {
	var set struct {
		Keys []json.RawMessage `json:"keys"`
	}
	if err := json.Unmarshal(data, &set); err != nil {
		return nil, fmt.Errorf("not a JSON Web Key Set: %w", err)
	}
	var keys []crypto.PublicKey
	for _, text := range set.Keys {
		var key jose.JSONWebKey
		if key.UnmarshalJSON(text) == nil && key.Use != "enc" {
			keys = append(keys, key.Key)
		}
	}
	return signingKeys(keys)
}

func signingKeys(keys []crypto.PublicKey) (*oidc.StaticKeySet, error) {
	set := &oidc.StaticKeySet{}
	for _, key := range keys {
		switch key.(type) {
		case *rsa.PublicKey, *ecdsa.PublicKey, ed25519.PublicKey:
			set.PublicKeys = append(set.PublicKeys, key)
		}
	}
	if len(set.PublicKeys) == 0 {
		return nil, errors.New("it holds no RSA, ECDSA or Ed25519 public key, as PEM or in a JSON Web Key Set")
	}
	return set, nil
}
