package explain

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// token gives the claims of a JSON web token. Without the signature they are of no use to a thief.
func (r *reader) token(f *fields, token string) {
	const name = "access token"
	parts := strings.Split(token, ".")
	switch {
	case token == "":
	case strings.Trim(token, string(blank)) == "":
		f.add(name, "redacted")
	case len(parts) != 3 || len(claimsIn(parts[1])) == 0:
		f.add(name, fmt.Sprintf("redacted; %d bytes that are not a signed JSON web token", len(token)))
	default:
		var claims fields
		header := claimsIn(parts[0])
		claims.add("algorithm", claimText(header["alg"]))
		claims.add("key", claimText(header["kid"]))
		payload := claimsIn(parts[1])
		for _, claim := range slices.Sorted(maps.Keys(payload)) {
			claims.add(claim, r.claim(claim, claimText(payload[claim])))
		}
		f.group(name, "redacted; its claims, not verified", claims)
	}
}

func (r *reader) claim(name, text string) string {
	if seconds, err := strconv.ParseInt(text, 10, 64); err == nil && slices.Contains([]string{"exp", "iat", "nbf"}, name) {
		return fmt.Sprintf("%s (%d)", moment(time.Unix(seconds, 0)), seconds)
	}
	return r.identity(xmlschema.URI(text))
}

func claimsIn(part string) (claims map[string]json.RawMessage) {
	data, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(part, "="))
	if err != nil || json.Unmarshal(data, &claims) != nil {
		return nil
	}
	return claims
}

// claimText redacts, since a claim may hold another token.
func claimText(raw json.RawMessage) string {
	var text string
	if json.Unmarshal(raw, &text) != nil {
		text = string(raw)
	}
	return string(Redact([]byte(text)))
}
