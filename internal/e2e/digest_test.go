//go:build unix

package e2e

import (
	"crypto/md5"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func nameAndDomain(user string) (name, domain string) {
	name, domain, _ = strings.Cut(strings.TrimPrefix(user, "sip:"), "@")
	return name, domain
}

// passwordOf returns a user's made-up password, as the example files have it.
func passwordOf(user string) string {
	name, _ := nameAndDomain(user)
	return "made-up-" + name
}

var nonceParameter = regexp.MustCompile(`nonce="([^"]+)"`)

// proved sends a request's head to be challenged, and returns it with the user's answer.
func proved(peer *siptest.Peer, to, user, head string) string {
	return provedBy(peer, to, user, passwordOf(user), head)
}

// provedBy computes the digest here, so that a fault in the product's cannot hide.
func provedBy(peer *siptest.Peer, to, user, password, head string) string {
	start := strings.Fields(head)
	method, uri := start[0], start[1]
	status, asks, answers := 401, "WWW-Authenticate", "Authorization"
	if method != "REGISTER" && !strings.HasPrefix(to, "127.0.0.1:") { // servers are there, and proxies are not
		status, asks, answers = 407, "Proxy-Authenticate", "Proxy-Authorization"
	}
	offers := peer.Ask(to, status, head, "").Headers(asks)
	offer := offers[slices.IndexFunc(offers, func(offer string) bool { return !strings.Contains(offer, "SHA-") })]
	nonce := nonceParameter.FindStringSubmatch(offer)[1]

	hash := func(parts ...string) string {
		return fmt.Sprintf("%x", md5.Sum([]byte(strings.Join(parts, ":"))))
	}
	name, realm := nameAndDomain(user)
	response := hash(hash(name, realm, password), nonce, "00000001", "c", "auth", hash(method, uri))
	return fmt.Sprintf(`%s
%s: Digest username="%s", realm="%s", nonce="%s", uri="%s", response="%s", qop=auth, nc=00000001, cnonce="c"`,
		strings.TrimSpace(head), answers, name, realm, nonce, uri, response)
}
