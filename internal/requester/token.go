package requester

import (
	"encoding/base64"
	"encoding/json"
	"strings"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// IDIn returns the MC service ID that a JWT claims, or "" for any other token. Nothing is verified, so it serves only
// for a client to name itself.
func IDIn(token string, service xmlschema.Service) sip.Identity {
	parts := strings.Split(token, ".")
	if len(parts) != 3 {
		return ""
	}
	var claims map[string]json.RawMessage
	var id sip.Identity
	payload, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(parts[1], "="))
	if err != nil || json.Unmarshal(payload, &claims) != nil || json.Unmarshal(claims[service.String()+"_id"], &id) != nil {
		return ""
	}
	return id
}
