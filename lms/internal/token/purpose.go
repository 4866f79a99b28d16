package token

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// purpose is the claims that say what kind of token it is, and for which servers.
type purpose struct {
	Scope      words `json:"scope"`
	ShortScope words `json:"scp"`

	Client   present `json:"client_id"`
	Audience present `json:"aud"`
	IssuedAt present `json:"iat"`

	// OpenID Connect gives these to an ID token, and some issuers name the kind.
	Nonce      present `json:"nonce"`
	AccessHash present `json:"at_hash"`
	CodeHash   present `json:"c_hash"`
	Type       words   `json:"typ"`
	Use        words   `json:"token_use"`
}

// present says that a claim is there, whatever it holds.
type present bool

func (p *present) UnmarshalJSON([]byte) error {
	*p = true
	return nil
}

// words is a claim that is a text or a list of texts, with a space between two words.
type words string

func (w *words) UnmarshalJSON(data []byte) error {
	var list []string
	if json.Unmarshal(data, &list) != nil {
		return json.Unmarshal(data, (*string)(w))
	}
	*w = words(strings.Join(list, " "))
	return nil
}

// locationScope and serviceScopes let a user log on here. They are those of TS 33.180 B.4.2.2, and of TS 33.179.
const locationScope = "3gpp:mc:location_management_service"

var serviceScopes = [...][]string{
	xmlschema.MCPTT:   {"3gpp:mc:ptt_service", "3gpp:mcptt:ptt_server", locationScope},
	xmlschema.MCData:  {"3gpp:mc:data_service", locationScope},
	xmlschema.MCVideo: {"3gpp:mc:video_service", locationScope},
}

// Permits says why a genuine token does not log its holder on for a service. Another server that is shown a token for
// its own service must not be able to use it here. A lab's verifier permits all.
func (v *Verifier) Permits(c Claims, service xmlschema.Service) error {
	scopes, demanded := strings.Fields(string(c.Scope+" "+c.ShortScope)), strings.TrimSpace(v.settings.Scope)
	is3GPP := func(scope string) bool { return strings.HasPrefix(strings.ToLower(scope), "3gpp:") }
	isOurs := func(scope string) bool { return slices.Contains(serviceScopes[service], strings.ToLower(scope)) }
	switch {
	case v.credulous:
	case v.isIDToken(c, len(scopes) > 0):
		return errors.New("it is an ID token, and a log-on needs the access token")
	case demanded != "" && !slices.Contains(scopes, demanded):
		return fmt.Errorf("the token's scope lacks %s", demanded)
	case demanded == "" && slices.ContainsFunc(scopes, is3GPP) && !slices.ContainsFunc(scopes, isOurs):
		return fmt.Errorf("the token's scope names only other 3GPP services than %s", serviceScopes[service][0])
	}
	return nil
}

// isIDToken goes by the token's shape, unless it names its kind. An ID token has a subject, an audience and a time of
// issue, and neither a scope nor a client (TS 33.180 B.2.1, B.2.2). Its audience is a client, and so never ours.
func (v *Verifier) isIDToken(c Claims, scoped bool) bool {
	switch {
	case strings.EqualFold(string(c.Type), "id"), strings.EqualFold(string(c.Use), "id"):
		return true
	case scoped:
		return false
	case bool(c.Nonce || c.AccessHash || c.CodeHash):
		return true
	}
	return c.Subject != "" && bool(c.Audience && c.IssuedAt && !c.Client) && v.settings.Audience == ""
}
