// Package testcert makes certificate authorities and certificates for tests, as PEM files.
package testcert

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// CA is a certificate authority that lasts as long as its test.
type CA struct {
	File string // its certificate

	t           testing.TB
	certificate *x509.Certificate
	key         *ecdsa.PrivateKey
}

// Leaf is the files of one party.
type Leaf struct {
	Certificate, Key string
	CA               string // the issuer's certificate
}

// New makes an authority.
func New(t testing.TB) *CA {
	t.Helper()
	ca := &CA{t: t, key: newKey(t)}
	ca.certificate = template("test CA " + rand.Text())
	ca.certificate.IsCA, ca.certificate.KeyUsage = true, x509.KeyUsageCertSign
	der, err := x509.CreateCertificate(rand.Reader, ca.certificate, ca.certificate, ca.key.Public(), ca.key)
	check(t, err)
	ca.certificate, err = x509.ParseCertificate(der)
	check(t, err)
	ca.File = write(t, "ca.pem", "CERTIFICATE", der)
	return ca
}

// Issue makes a certificate for a server or a client. Each name is an IP address, a sip URI or a DNS name.
func (ca *CA) Issue(names ...string) Leaf {
	t := ca.t
	t.Helper()
	leaf, key := template("test party"), newKey(t)
	leaf.KeyUsage = x509.KeyUsageDigitalSignature
	leaf.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth}
	for _, name := range names {
		if ip := net.ParseIP(name); ip != nil {
			leaf.IPAddresses = append(leaf.IPAddresses, ip)
		} else if scheme, rest, isURI := strings.Cut(name, ":"); isURI {
			leaf.URIs = append(leaf.URIs, &url.URL{Scheme: scheme, Opaque: rest})
		} else {
			leaf.DNSNames = append(leaf.DNSNames, name)
		}
	}
	der, err := x509.CreateCertificate(rand.Reader, leaf, ca.certificate, key.Public(), ca.key)
	check(t, err)
	secret, err := x509.MarshalPKCS8PrivateKey(key)
	check(t, err)
	return Leaf{write(t, "certificate.pem", "CERTIFICATE", der), write(t, "key.pem", "PRIVATE KEY", secret), ca.File}
}

// Config is for a peer that trusts the authority, and holds a new certificate if names are given.
func (ca *CA) Config(names ...string) *tls.Config {
	ca.t.Helper()
	pool := x509.NewCertPool()
	pool.AddCert(ca.certificate)
	config := &tls.Config{RootCAs: pool, ClientCAs: pool, ClientAuth: tls.VerifyClientCertIfGiven}
	if len(names) > 0 {
		leaf := ca.Issue(names...)
		pair, err := tls.LoadX509KeyPair(leaf.Certificate, leaf.Key)
		check(ca.t, err)
		config.Certificates = []tls.Certificate{pair}
	}
	return config
}

func template(name string) *x509.Certificate {
	return &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, BasicConstraintsValid: true,
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(24 * time.Hour),
	}
}

func newKey(t testing.TB) *ecdsa.PrivateKey {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(t, err)
	return key
}

func write(t testing.TB, name, kind string, der []byte) string {
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600))
	return path
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
