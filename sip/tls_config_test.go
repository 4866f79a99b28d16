package sip

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

func contentOf(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func overwrite(t *testing.T, path, content string) {
	must(t, os.WriteFile(path, []byte(content), 0o600))
}

func TestCheckNamesFileAndCause(t *testing.T) {
	ca := testcert.New(t)
	a, b, cut := ca.Issue("a"), ca.Issue("b"), filepath.Join(t.TempDir(), "cut.pem")
	overwrite(t, cut, contentOf(t, ca.File)+contentOf(t, a.Certificate)[:200])
	must(t, filesOf(a).Check())
	must(t, TLSConfig{}.Check())
	for want, config := range map[string]TLSConfig{
		"both a certificate and its key":                {Certificate: a.Certificate},
		"needs a ca":                                    {Certificate: a.Certificate, Key: a.Key, RequireClientCertificate: true},
		cut + ".absent: no such file":                   {CA: cut + ".absent"},
		"ca " + cut + ": a PEM block is cut short":      {CA: cut},
		"certificate " + cut + ": a PEM block":          {Certificate: cut, Key: a.Key},
		a.Key + ": the file holds no PEM certificate":   {CA: a.Key},
		b.Key + " for " + a.Certificate + ": tls: priv": {Certificate: a.Certificate, Key: b.Key},
	} {
		contains(t, fmt.Sprint(config.Check()), want)
	}
	_, err := Listen(Config{Listen: []Address{{WSS, "127.0.0.1", 0}}})
	contains(t, fmt.Sprint(err), "needs a TLS certificate")
}

func TestChangedFilesAreReloaded(t *testing.T) {
	var log testprog.Output
	old, fresh := testcert.New(t), testcert.New(t)
	config, renewed := secured(old), fresh.Issue("127.0.0.1")
	config.Log = zerolog.New(&log)
	r, connected := start(t, config, nil), siptest.NewTLS(t, "tls", old.Config())
	served := func(peer *siptest.Peer) *Incoming {
		peer.Send(r.addr, messageHead, "")
		return r.accept(t, "")
	}
	served(connected)

	overwrite(t, config.TLS.Certificate, contentOf(t, renewed.Certificate)) // and not yet its key
	for range 3 {
		equal(t, served(siptest.NewTLS(t, "tls", old.Config("a"))).Certifies("a"), true)
	}
	equal(t, strings.Count(log.String(), "stay in force"), 1)

	overwrite(t, config.TLS.Key, contentOf(t, renewed.Key))
	overwrite(t, config.TLS.CA, contentOf(t, fresh.File))
	equal(t, served(siptest.NewTLS(t, "tls", fresh.Config("a"))).Certifies("a"), true)
	served(connected)
}

func TestSetTLS(t *testing.T) {
	old, fresh := testcert.New(t), testcert.New(t)
	r := start(t, secured(old), acceptAll)
	contains(t, fmt.Sprint(r.SetTLS(TLSConfig{})), "needs a TLS certificate")
	contains(t, fmt.Sprint(r.SetTLS(TLSConfig{Certificate: fresh.File, Key: fresh.File})), fresh.File)
	siptest.NewTLS(t, "tls", old.Config()).Ask(r.addr, 200, messageHead, "")
	must(t, r.SetTLS(secured(fresh).TLS))
	siptest.NewTLS(t, "tls", fresh.Config()).Ask(r.addr, 200, messageHead, "")
}
