package sip

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/url"
	"slices"
	"strings"
)

// Certifies reports whether the request came on a connection whose peer proved a certificate that holds the name: as
// a DNS name, an IP address or a sip URI among its subject alternative names. A wildcard holds nothing (RFC 5922 7.2).
func (in *Incoming) Certifies(name string) bool {
	if in.handed != nil {
		return holds(in.handed.certificate, name)
	}
	return in.flow.connection.certifies(name)
}

func (c *connection) certifies(name string) bool { return c != nil && holds(c.certificate, name) }

func holds(certificate *x509.Certificate, name string) bool {
	if certificate == nil || name == "" || strings.HasPrefix(name, "*") {
		return false
	}
	if ip := net.ParseIP(name); ip != nil {
		return slices.ContainsFunc(certificate.IPAddresses, ip.Equal)
	}
	if validHost(name) {
		host := strings.TrimSuffix(name, ".")
		if slices.ContainsFunc(certificate.DNSNames, func(held string) bool { return strings.EqualFold(held, host) }) {
			return true
		}
		name = "sip:" + host // a URI with no user part stands for its domain (RFC 5922 7.1)
	}
	wanted, err := ParseIdentity(name)
	return err == nil && slices.ContainsFunc(certificate.URIs, func(uri *url.URL) bool {
		held, _ := ParseIdentity(uri.String())
		return held == wanted
	})
}

// secure runs the TLS handshake, and keeps the peer's certificate if it was verified.
func (c *connection) secure() error {
	config := c.endpoint.keys.current(c.endpoint.log)
	var conn *tls.Conn
	if c.dialled {
		conn = tls.Client(c.stream, dialling(config, c.name))
	} else {
		conn = tls.Server(c.stream, config)
	}
	if err := conn.Handshake(); err != nil {
		return fmt.Errorf("TLS handshake: %w", err)
	}
	if state := conn.ConnectionState(); c.dialled || len(state.VerifiedChains) > 0 {
		c.certificate = state.PeerCertificates[0]
	}
	c.stream = conn
	return nil
}

// dialling replaces the check of crypto/tls, which takes wildcards and knows no sip URIs.
func dialling(accepting *tls.Config, name string) *tls.Config {
	config := accepting.Clone()
	if validHost(name) {
		config.ServerName = name
	}
	config.InsecureSkipVerify = true
	config.VerifyConnection = func(state tls.ConnectionState) error {
		leaf, intermediates := state.PeerCertificates[0], x509.NewCertPool()
		for _, certificate := range state.PeerCertificates[1:] {
			intermediates.AddCert(certificate)
		}
		if _, err := leaf.Verify(x509.VerifyOptions{Roots: config.RootCAs, Intermediates: intermediates}); err != nil {
			return err
		}
		if !holds(leaf, name) {
			return fmt.Errorf("the peer's certificate does not hold the name %s", name)
		}
		return nil
	}
	return config
}
