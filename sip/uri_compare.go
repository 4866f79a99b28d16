package sip

import (
	"maps"
	"net/url"
	"slices"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// decisiveParameters make two URIs differ even if only one has them (RFC 3261 19.1.4).
var decisiveParameters = []string{"transport", "user", "ttl", "method", "maddr"}

// sameURI compares two URIs as RFC 3261 19.1.4 does. Text that is no SIP URI equals only itself.
func sameURI(a, b string) bool {
	if a == b {
		return true
	}
	x, xOK := comparableURI(a)
	y, yOK := comparableURI(b)
	if !xOK || !yOK || x.address != y.address || x.password != y.password || !maps.Equal(x.headers, y.headers) {
		return false
	}
	return x.agreesWith(y) && y.agreesWith(x)
}

// uriParts is a URI with all that does not count in a comparison taken out.
type uriParts struct {
	address             Identity
	password            string
	parameters, headers map[string]string
}

func comparableURI(text string) (uriParts, bool) {
	var uri sipgo.Uri
	address, err := ParseIdentity(text)
	if err != nil || sipgo.ParseUri(text, &uri) != nil {
		return uriParts{}, false
	}
	parts := uriParts{address, unescaped(uri.Password), map[string]string{}, map[string]string{}}
	for _, p := range uri.UriParams {
		parts.parameters[strings.ToLower(unescaped(p.K))] = strings.ToLower(unescaped(p.V))
	}
	for _, h := range uri.Headers {
		parts.headers[strings.ToLower(unescaped(h.K))] = unescaped(h.V)
	}
	return parts, true
}

func (u uriParts) agreesWith(other uriParts) bool {
	for name, value := range u.parameters {
		theirs, shared := other.parameters[name]
		if shared && theirs != value || !shared && slices.Contains(decisiveParameters, name) {
			return false
		}
	}
	return true
}

func unescaped(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}
