package lms

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/localnats"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

func TestNATSCredentialsAndTLS(t *testing.T) {
	testprog.SkipIfShort(t)
	t.Parallel()
	ca := testcert.New(t)
	own, leaf := ca.Issue("nats.example.org", "127.0.0.1"), ca.Issue("lms.example.org")
	server := localnats.New("alone", writeFile(t, fmt.Sprintf(`jetstream {}
authorization {user: lms, password: made-up-secret}
tls {cert_file: %q, key_file: %q, ca_file: %q, verify: true}`, own.Certificate, own.Key, own.CA)), t.TempDir(), freePorts(t, 1))
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Kill)
	file := func(password, ca, more string) string {
		return usual + fmt.Sprintf("cluster: {node: a, nats: %q, user: lms, password-file: %q, tls: {ca: %q, certificate: %q, key: %q}%s}",
			server.URL(), writeFile(t, password), ca, leaf.Certificate, leaf.Key, more)
	}

	wrong := refusal(t, newDisk(t), file("another-secret", leaf.CA, ""))
	has(t, strings.ToLower(wrong), "authorization")
	lacks(t, wrong, "secret")
	has(t, refusal(t, newDisk(t), file("made-up-secret", testcert.New(t).Issue("other").CA, "")), "certificate")
	has(t, refusal(t, newDisk(t), file("made-up-secret", leaf.CA, "")), "set replicas to 1")

	r := serve(t, file("made-up-secret", leaf.CA, ", replicas: 1"))
	r.ready()
	r.reports("ana")
	r.holds("ana", "ana 1")
	lacks(t, r.log.String(), "secret")
}

func TestNodeStartsWhileNATSIsAway(t *testing.T) {
	testprog.SkipIfShort(t)
	t.Parallel()
	server := localnats.New("alone", writeFile(t, "jetstream {}"), t.TempDir(), freePorts(t, 1))
	t.Cleanup(server.Kill)
	r := serve(t, usual+fmt.Sprintf("cluster: {node: a, nats: %q, replicas: 1}", server.URL()))
	r.agent("ana").ask(503, "MESSAGE", report(at(1)))
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	r.ready()
	r.reports("ana")

	// A NATS that has lost its disk must not pass for the same cluster.
	server.Kill()
	if err := errors.Join(os.RemoveAll(server.Dir()), server.Start()); err != nil {
		t.Fatal(err)
	}
	r.agent("ana").ask(503, "MESSAGE", report(at(2)))
	r.stop()
	has(t, refusal(t, r, usual+fmt.Sprintf("cluster: {node: a, nats: %q, replicas: 1}", server.URL())), "is gone from NATS")
}

func TestChangeLargerThanANATSMessageIsCompressedOrRefused(t *testing.T) {
	testprog.SkipIfShort(t)
	t.Parallel()
	server := localnats.New("alone", writeFile(t, "jetstream {}\nmax_payload: 8KB"), t.TempDir(), freePorts(t, 1))
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Kill)
	node := func(name string) *rig {
		r := serve(t, usual+fmt.Sprintf("cluster: {node: %s, nats: %q, replicas: 1}", name, server.URL()))
		r.ready()
		return r
	}
	a, b := node("a"), node("b")
	alike := numbered("ana", 1, 400)
	a.agent("desk").subscribe(subscribeTo(0, alike...))
	b.current().until("the other node has it", func(s *Server) bool { return peek(s.subscriptions, "watchers").Len() == len(alike) })

	var unlike []string
	for range alike {
		unlike = append(unlike, rand.Text())
	}
	has(t, a.agent("chief").dialog().refresh(413, subscribeTo(0, unlike...)).Header("Warning"), "too large for one NATS message")
	ana := a.agent("ana")
	ana.burst(200)
	ana.accepted(200)
	same(t, b.current().stored(), numbered("", 1, 200)...)
}

func TestClusterKeysAreChecked(t *testing.T) {
	t.Parallel()
	const nats = `nats: "nats://127.0.0.1:1"`
	for keys, want := range map[string]string{
		nats:                                  "node is missing",
		"node: a":                             "nats is missing",
		"node: a.b, " + nats:                  `node: "a.b" must be`,
		"node: a, name: '*', " + nats:         `name: "*" must be`,
		`node: a, nats: "http://u:secret@h"`:  "address 1 must be written as",
		"node: a, replicas: 6, " + nats:       "from 1 to 5",
		"node: a, user: u, " + nats:           "user and password go together",
		"node: a, token-env: NONE_, " + nats:  "NONE_ is empty",
		"node: a, credentials: none, " + nats: "none",
		"node: a, tls: {ca: none}, " + nats:   "TLS ca",
		"node: a, token: secret, user: u, password: secret, " + nats: "only one of",
	} {
		_, _, err := LoadConfig(writeFile(t, baseFile+"cluster: {"+keys+"}"))
		has(t, fmt.Sprint(err), ":6: cluster: ", want)
		lacks(t, fmt.Sprint(err), "secret")
	}
}
