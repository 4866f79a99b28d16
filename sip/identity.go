package sip

import (
	"fmt"
	"net/netip"
	"strconv"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// Identity is a sip, sips or tel URI in a canonical form, so that == compares as RFC 3261 19.1.4 and RFC 3966 4 do.
// It is safe to put in a header.
type Identity string

const maxIdentity = 512

// ParseIdentity makes a URI canonical: it lowers the host, undoes needless escapes, and drops parameters.
func ParseIdentity(uri string) (Identity, error) {
	if _, plain := plainURI(uri); plain {
		return Identity(uri), nil
	}
	return parseAnyIdentity(uri)
}

func parseAnyIdentity(uri string) (Identity, error) {
	text := strings.TrimSpace(uri)
	scheme, rest, _ := strings.Cut(text, ":")
	scheme = strings.ToLower(scheme)
	canonical, ok := "", false
	switch scheme {
	case "sip", "sips":
		canonical, ok = canonicalSIP(text)
	case "tel":
		canonical, ok = canonicalTel(rest)
	}
	if !ok || len(canonical) > maxIdentity {
		return "", fmt.Errorf("%.100q is not an identity such as sip:ana@mc.example.org or tel:+15550100", uri)
	}
	return Identity(scheme + ":" + canonical), nil
}

func canonicalSIP(text string) (string, bool) {
	var uri sipgo.Uri
	if sipgo.ParseUri(text, &uri) != nil || uri.Port < 0 || uri.Port > 0xFFFF || misread(text, uri) {
		return "", false
	}
	host, ok := canonicalHost(uri.Host)
	if !ok {
		return "", false
	}
	if uri.Port != 0 {
		host += ":" + strconv.Itoa(uri.Port)
	}
	if uri.User == "" {
		return host, !strings.Contains(text, "@")
	}
	user, ok := canonicalUser(uri.User)
	return user + "@" + host, ok
}

func canonicalHost(host string) (string, bool) {
	if literal, bracketed := strings.CutPrefix(host, "["); bracketed {
		ip, err := netip.ParseAddr(strings.TrimSuffix(literal, "]"))
		return "[" + ip.String() + "]", err == nil && ip.Is6() && ip.Zone() == ""
	}
	// It is checked as it came, because some letters outside ASCII have their lower case inside.
	return strings.ToLower(host), validHost(host)
}

const (
	unreservedMarks = "-_.!~*'()"
	userMarks       = unreservedMarks + "&=+$,;?/"
)

func canonicalUser(user string) (string, bool) {
	if onlyOf(user, userMarks) {
		return user, true
	}
	var out strings.Builder
	for i := 0; i < len(user); i++ {
		c, plain := user[i], userMarks
		switch {
		case c == '%' && i+2 < len(user):
			n, err := strconv.ParseUint(user[i+1:i+3], 16, 8)
			if err != nil {
				return "", false
			}
			c, plain, i = byte(n), unreservedMarks, i+2
		case c <= ' ', strings.IndexByte("%<>\"\\\x7f", c) >= 0:
			return "", false
		}
		if onlyOf(string([]byte{c}), plain) {
			out.WriteByte(c)
		} else {
			fmt.Fprintf(&out, "%%%02X", c)
		}
	}
	return out.String(), true
}

var visualSeparators = strings.NewReplacer("-", "", ".", "", "(", "", ")", "")

// canonicalTel keeps the two parameters that are part of the number.
func canonicalTel(text string) (string, bool) {
	number, params, _ := strings.Cut(strings.ToLower(text), ";")
	number = visualSeparators.Replace(number)
	digits := strings.TrimPrefix(number, "+")
	for _, name := range []string{"ext", "phone-context"} {
		if value, ok := parameter(";"+params, name); ok {
			if name == "ext" || strings.HasPrefix(value, "+") { // a context may also be a domain
				value = visualSeparators.Replace(value)
			}
			number += ";" + name + "=" + value
		}
	}
	return number, digits != "" && strings.Trim(digits, "0123456789abcdef*#") == "" && onlyOf(number, "+*#;=-.")
}

// UnmarshalText reads an identity with ParseIdentity. Empty text is the absent identity.
func (i *Identity) UnmarshalText(text []byte) (err error) {
	*i = ""
	if len(text) > 0 {
		*i, err = ParseIdentity(string(text))
	}
	return err
}

// User returns the part before the "@", or a tel URI's number.
func (i Identity) User() string {
	scheme, rest, _ := strings.Cut(string(i), ":")
	if user, _, found := strings.Cut(rest, "@"); found || scheme == "tel" {
		return user
	}
	return ""
}

// Domain returns the host without its port, or "" for a tel URI.
func (i Identity) Domain() string {
	scheme, host, _ := strings.Cut(string(i), ":")
	if scheme == "tel" {
		return ""
	}
	host = host[strings.IndexByte(host, '@')+1:]
	if colon := strings.LastIndexByte(host, ':'); colon > strings.IndexByte(host, ']') {
		return host[:colon]
	}
	return host
}
