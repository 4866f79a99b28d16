package sip

import (
	"crypto/md5"
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// proof is the computation of RFC 7616 3.4, made without the product's library.
type proof struct {
	algorithm, user, realm, password, method, uri, nonce, cnonce string
	count                                                        int
}

func (p proof) hash(parts ...string) string {
	data := []byte(strings.Join(parts, ":"))
	if p.algorithm == "SHA-256" {
		return fmt.Sprintf("%x", sha256.Sum256(data))
	}
	return fmt.Sprintf("%x", md5.Sum(data))
}

func (p proof) response(qop string, entity ...string) string {
	secret, request := p.hash(p.user, p.realm, p.password), p.hash(append([]string{p.method, p.uri}, entity...)...)
	if qop == "" {
		return p.hash(secret, p.nonce, request)
	}
	return p.hash(secret, p.nonce, fmt.Sprintf("%08x", p.count), p.cnonce, qop, request)
}

func (p proof) String() string {
	return fmt.Sprintf(`Digest username=%q, realm=%q, nonce=%q, uri=%q, algorithm=%s, qop=auth, nc=%08x, cnonce=%q, response=%q`,
		p.user, p.realm, p.nonce, p.uri, p.algorithm, p.count, p.cnonce, p.response("auth"))
}

func digestField(header, name string) string {
	if match := regexp.MustCompile(`\b` + name + `="?([^",]*)`).FindStringSubmatch(header); match != nil {
		return match[1]
	}
	return ""
}

// The example of RFC 7616 3.9.1. Its nonce is not ours, so a right answer is told that it is stale.
func TestDigestVector(t *testing.T) {
	for algorithm, want := range map[string]string{
		"MD5":     "8ca523f5e9506fed4657c9700eebdbec",
		"SHA-256": "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1",
	} {
		p := proof{
			algorithm, "Mufasa", "http-auth@example.org", "Circle of Life", "GET", "/dir/index.html",
			"7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v", "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ", 1,
		}
		equal(t, p.response("auth"), want)
		in := &Incoming{Method: "GET", Header: Header{{"Authorization", p.String()}}}
		wantStale(t, NewAuthenticator(p.realm).Verify(in, p.password))
	}
}
