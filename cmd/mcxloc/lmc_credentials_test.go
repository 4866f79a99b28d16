package main

import (
	"crypto/md5"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// checkDigest works out the response of RFC 7616 3.4.1.
func checkDigest(t *testing.T, m *siptest.Message, header, user, nonce string) {
	t.Helper()
	field := func(name string) string {
		return append(regexp.MustCompile(`\b`+name+`="?([^",]+)`).FindStringSubmatch(m.Header(header)), "", "")[1]
	}
	hash := func(parts ...string) string {
		text := []byte(strings.Join(parts, ":"))
		if field("algorithm") == "SHA-256" {
			return fmt.Sprintf("%x", sha256.Sum256(text))
		}
		return fmt.Sprintf("%x", md5.Sum(text))
	}
	want := hash(hash(user, "r", "correct-horse"), nonce, field("nc"), field("cnonce"), "auth", hash(m.Method(), strings.Fields(m.Start)[1]))
	if field("response") != want {
		t.Errorf("%s is not that of %s for the nonce %s:\n%s", header, user, nonce, m)
	}
}

func TestEveryCommandAnswersDigest(t *testing.T) {
	t.Parallel()
	password := writeFile(t, "password", "correct-horse\n")
	for line, method := range map[string]string{
		"lmc run --at 48,2": "REGISTER", "lmc locate ben": "REGISTER", "lmc locate ben --no-register": "MESSAGE",
		"lmc watch ben": "SUBSCRIBE", "lmc trigger ben --now --no-register": "MESSAGE", "lmc cancel ben --no-register": "MESSAGE",
		"lmc history ben --no-register": "MESSAGE", "lmc configure ben --restore --no-register": "MESSAGE",
		"lmc affiliate grp-fire": "SUBSCRIBE", "lmc activate fa-1": "SUBSCRIBE",
		"msserver locate ben": "MESSAGE", "msserver watch ben": "SUBSCRIBE", "msserver cancel ben": "MESSAGE", "msserver history ben": "MESSAGE",
		"msserver affiliate ben grp-fire": "SUBSCRIBE", "msserver activate ben fa-1": "SUBSCRIBE", "msserver show ben": "SUBSCRIBE",
		"msserver emergency grp-fire": "SUBSCRIBE", "msserver regroup grp-fire fa-1": "SUBSCRIBE",
	} {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			proxy := siptest.New(t, "tcp")
			args := []string{"--user", "mcs", "--password-file", password, "--server", proxy.Address()}
			switch {
			case strings.HasPrefix(line, "msserver"):
				args = []string{"--config", writeFile(t, "msserver.yaml", fmt.Sprintf(`{identity: "sip:mcs@mc.example.org", proxy: %q,
  users: [{identity: "sip:mcs@mc.example.org", password-file: %q}, {identity: "sip:ben@mc.example.org", password-env: NOT_SET}]}`,
					proxy.Address(), password))}
			case strings.HasPrefix(line, "lmc a"):
				args = append(args, "--mc-server", proxy.Address())
			}
			c := start(t, line, args...)
			proxy.Request(method).Reply(407, `Proxy-Authenticate: Digest realm="r", nonce="p1", qop="auth", algorithm=MD5`)
			proxy.Request(method).Reply(401, `WWW-Authenticate: Digest realm="r", nonce="n1", qop="auth", algorithm=SHA-256`)
			proxy.Request(method).Reply(401, `WWW-Authenticate: Digest realm="r", nonce="n2", qop="auth", algorithm=SHA-256, stale=true`)
			m := proxy.Request(method)
			checkDigest(t, m, "Proxy-Authorization", "mcs", "p1")
			checkDigest(t, m, "Authorization", "mcs", "n2")
			m.Reply(403)
			c.exits(1).says("403")
		})
	}
}

func TestTokenFileIsReadAtEachUse(t *testing.T) {
	t.Parallel()
	token := "e30." + base64.RawURLEncoding.EncodeToString([]byte(`{"mcptt_id":"sip:desk@mc.example.org"}`)) + ".first"
	vendor, file := siptest.New(t, "tcp"), writeFile(t, "token", token+"\n")
	c := start(t, "lmc locate ana --standard --no-register --log-level debug --user sip:1@ims.example.org", "--server", vendor.Address(), "--token-file", file)
	expect := func(m *siptest.Message, part string) *siptest.Message {
		t.Helper()
		if !strings.Contains(m.Body, part) || strings.Contains(m.String(), "mcxloc") {
			t.Fatalf("want %s and no extension in:\n%s", part, m)
		}
		return m
	}
	expect(vendor.Accept("PUBLISH"), ">"+token+"<")
	if err := os.WriteFile(file, []byte("second-token"), 0o600); err != nil {
		t.Fatal(err)
	}
	expect(vendor.Request("MESSAGE"), "sip:ana@mc.example.org").Reply(404, `Warning: 399 pf "141 user unknown to the participating function"`)
	expect(vendor.Request("PUBLISH"), ">second-token<").Reply(403, `Warning: 399 pf "101 service authorisation failed"`)
	if log := c.exits(1).says("the server refuses the access token").stderr.String(); strings.Contains(log, token) || strings.Contains(log, "second-token") {
		t.Errorf("a token is in:\n%s", log)
	}
}

func TestRefusalsHintAtAFlag(t *testing.T) {
	t.Parallel()
	vendor := siptest.New(t, "tcp")
	ask := func(line string, args ...string) *command {
		return start(t, "lmc "+line+" --no-register --server "+vendor.Address(), args...)
	}
	c := ask("watch ana")
	vendor.Request("SUBSCRIBE").Reply(489)
	c.exits(1).says("489", "--standard")
	c = ask("trigger ana --now")
	vendor.Request("MESSAGE").Reply(415)
	c.exits(1).says("415", "--standard")
	c = ask("locate ana")
	vendor.Request("MESSAGE").Reply(404, `Warning: 399 pf "141 user unknown to the participating function"`)
	c.exits(1).says("--token-file")
	c = ask("locate ana", "--token-file", writeFile(t, "token", "opaque"))
	vendor.Request("PUBLISH").Reply(489)
	c.exits(1).says("--authorise register")

	for line, cause := range map[string]string{
		"history ana --standard":                                "--standard: TS 24.379 has no encoding for a location history",
		"trigger ana --standard --override --every 5s --follow": "no encoding for an override",
		"locate ana --standard --id a,b":                        "more than one MC service ID",
		"locate ana --authorise register":                       "needs --token-file",
		"locate ana --tls-ca ca.pem":                            "is not encrypted",
		"locate ana --tls-key key.pem":                          "go together",
	} {
		ask(line).exits(2).says(cause)
	}
	ask("locate ana", "--token-file", t.TempDir()+"/none").exits(1).says("--token-file: open")
	if len(vendor.Requests()) > 0 {
		t.Errorf("this was sent:\n%s", <-vendor.Requests())
	}
}
