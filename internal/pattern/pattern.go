// Package pattern matches identities against the patterns of a configuration file.
package pattern

import (
	"fmt"
	"strings"

	"github.com/mcxloc/mcxloc/sip"
)

// Pattern is an identity in which "*" stands for any run of characters, such as sip:*@mc.example.org.
type Pattern string

// UnmarshalText makes the pattern canonical, as the identities that it is held against are.
func (p *Pattern) UnmarshalText(text []byte) error {
	if string(text) == "*" {
		*p = "*"
		return nil
	}
	// It passes for part of a user, a host or a telephone number.
	const standIn = "0abcdef0fedcba0"
	identity, err := sip.ParseIdentity(strings.ReplaceAll(string(text), "*", standIn))
	canonical := strings.ReplaceAll(string(identity), standIn, "*")
	// An escaped star, %2A, comes back plain, and would permit more than was written.
	if err != nil || strings.Count(canonical, "*") > strings.Count(string(text), "*") {
		return fmt.Errorf("%q is not an identity or a pattern such as sip:*@mc.example.org", text)
	}
	*p = Pattern(canonical)
	return nil
}

// MatchAny reports whether one of the patterns matches one of the identities.
func MatchAny(patterns []Pattern, identities ...sip.Identity) bool {
	for _, pattern := range patterns {
		for _, identity := range identities {
			if pattern.match(string(identity)) {
				return true
			}
		}
	}
	return false
}

func (p Pattern) match(text string) bool {
	literal, rest, starred := strings.Cut(string(p), "*")
	if !starred {
		return text == literal
	}
	text, ok := strings.CutPrefix(text, literal)
	for ok {
		if literal, rest, starred = strings.Cut(rest, "*"); !starred {
			return strings.HasSuffix(text, literal)
		}
		_, text, ok = strings.Cut(text, literal)
	}
	return false
}
