package hss

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/mcxloc/mcxloc/internal/milenage"
)

// Subscriber is an IMS subscription. It has either a password, for digest MD5, or K and OPc, for AKAv1-MD5.
type Subscriber struct {
	PrivateIdentity string `json:"private-identity"`
	// Identities are one implicit registration set (TS 23.228 5.2.1a), whose default comes first.
	Identities []string `json:"identities"`
	Password   string   `json:"password"`
	K          *Key     `json:"k"`
	OPc        *Key     `json:"opc"`
}

// Key is written as 32 hex digits.
type Key milenage.Key

// UnmarshalText reads the hex digits.
func (k *Key) UnmarshalText(text []byte) error {
	if len(text) != hex.EncodedLen(len(k)) {
		return errors.New("a key must have 32 hex digits")
	}
	_, err := hex.Decode(k[:], text)
	return err
}

// ReadSubscribers reads a JSON file such as testdata/ims/subscribers.json.
func ReadSubscribers(path string) ([]Subscriber, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	decoder := json.NewDecoder(file)
	decoder.DisallowUnknownFields()
	var subscribers []Subscriber
	if err := decoder.Decode(&subscribers); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for i, s := range subscribers {
		if !s.complete() {
			return nil, fmt.Errorf("%s: subscriber %d needs private-identity, identities, and either password or k and opc", path, i+1)
		}
	}
	return subscribers, nil
}

func (s Subscriber) complete() bool {
	digest := s.Password != "" && s.K == nil && s.OPc == nil
	aka := s.Password == "" && s.K != nil && s.OPc != nil
	return s.PrivateIdentity != "" && len(s.Identities) > 0 && (digest || aka)
}
