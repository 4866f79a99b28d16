package sip

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// DigestAlgorithm is a hash that a digest challenge may offer (RFC 8760).
type DigestAlgorithm string

// The digest algorithms.
const (
	MD5    DigestAlgorithm = "MD5"
	SHA256 DigestAlgorithm = "SHA-256"
)

// defaultAlgorithms has MD5 first, because SIPp and most MC clients read only the first challenge and know no other.
var defaultAlgorithms = []DigestAlgorithm{MD5, SHA256}

// UnmarshalText reads md5 or sha-256, in any letter case.
func (a *DigestAlgorithm) UnmarshalText(text []byte) error {
	*a = DigestAlgorithm(strings.ToUpper(strings.TrimSpace(string(text))))
	if !slices.Contains(defaultAlgorithms, *a) {
		return fmt.Errorf("%.40q is not a digest algorithm: write md5 or sha-256", text)
	}
	return nil
}

// DigestAlgorithms are the algorithms that a server offers, in order. Nil offers MD5 and then SHA-256.
type DigestAlgorithms []DigestAlgorithm

// Validate says why the list cannot be offered.
func (list DigestAlgorithms) Validate() error {
	if list != nil && len(list) == 0 {
		return errors.New("the list of digest algorithms is empty: write md5, sha-256 or both")
	}
	for i, algorithm := range list {
		switch {
		case !slices.Contains(defaultAlgorithms, algorithm):
			return fmt.Errorf("%.40q is not a digest algorithm", algorithm)
		case slices.Contains(list[:i], algorithm):
			return fmt.Errorf("the digest algorithm %s is listed twice", algorithm)
		}
	}
	return nil
}

// include takes an absent algorithm as MD5 (RFC 7616 3.3).
func (list DigestAlgorithms) include(name string) bool {
	return slices.Contains(list, cmp.Or(DigestAlgorithm(strings.ToUpper(name)), MD5))
}

func (list DigestAlgorithms) text() string {
	names := make([]string, len(list))
	for i, algorithm := range list {
		names[i] = string(algorithm)
	}
	return strings.Join(names, " or ")
}
