package lmc_test

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
)

const (
	imsUser     = "sip:+15550100@ims.example.org"
	functionPSI = "sip:pf@mc.example.org"
	unknownUser = `Warning: 399 pf.example.org "141 user unknown to the participating function"`
	badToken    = `Warning: 399 pf.example.org "101 service authorisation failed"`
)

// newVendor plays a made-up server that knows only TS 24.379. Its test fails on any extension that the client sends.
func newVendor(t *testing.T, config lmc.Config) *server {
	t.Helper()
	config.User, config.ServerIdentity, config.Standard = imsUser, functionPSI, true
	s := newServer(t, "tcp", config)
	s.inspect = func(m *siptest.Message) { lacks(t, strings.ToLower(m.String()), "mcxloc", "mcx-", "<x:") }
	return s
}

func jwt(claims string) string {
	return "eyJhbGciOiJFUzI1NiJ9." + base64.RawURLEncoding.EncodeToString([]byte(claims)) + ".c2lnbmF0dXJl"
}

// numberedTokens claims ana's ID, and gives another token at each call.
func numberedTokens() func() (string, error) {
	calls := make(chan int, 1)
	calls <- 0
	return func() (string, error) {
		n := <-calls
		calls <- n + 1
		return nthToken(n), nil
	}
}

// nthToken counts from 0, which is the one that the client reads to name itself.
func nthToken(n int) string { return jwt(fmt.Sprintf(`{"mcptt_id":%q,"jti":%d}`, ana, n)) }

// authorise accepts a PUBLISH of the nth token, and gives it the entity tag "tag" and n.
func (s *server) authorise(n int) *siptest.Message {
	s.t.Helper()
	m := s.Request("PUBLISH")
	contains(s.t, m.Body, "<mcpttString>"+nthToken(n)+"</mcpttString>")
	m.Reply(200, fmt.Sprint("SIP-ETag: tag", n), "Expires: 4294967295")
	return m
}

// withInfo is a multipart body, whose type is multipartType.
func withInfo(params, location string) string {
	return "--b1\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n" +
		`<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>` + params + "</mcptt-Params></mcpttinfo>\r\n" +
		"--b1\r\nContent-Type: " + locationType + "\r\n\r\n" + location + "\r\n--b1--\r\n"
}

const multipartType = "multipart/mixed;boundary=b1"

func callingUser(id string) string {
	return `<mcptt-calling-user-id type="Normal"><mcpttURI>` + id + `</mcpttURI></mcptt-calling-user-id>`
}
