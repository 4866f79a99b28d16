package sip

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"sync"

	"github.com/rs/zerolog"
)

// TLSConfig names PEM files. They are read again when they change.
type TLSConfig struct {
	// Certificate, followed by any intermediates, is shown to clients and to the servers that ask for it.
	Certificate string `yaml:"certificate"`
	Key         string `yaml:"key"`
	// CA holds the authorities that vouch for peers. Default: the system's for servers, and none for clients.
	CA string `yaml:"ca"`
	// RequireClientCertificate refuses a client that shows no certificate.
	RequireClientCertificate bool `yaml:"require-client-certificate"`
}

// Check loads the files, and returns what is wrong with them.
func (c TLSConfig) Check() error {
	files, err := c.read()
	if err == nil {
		_, err = c.parse(files)
	}
	return err
}

// pemFiles is the content of the files.
type pemFiles struct{ certificate, key, ca string }

func (c TLSConfig) read() (files pemFiles, err error) {
	read := func(what, path string) string {
		if path == "" || err != nil {
			return ""
		}
		data, failure := os.ReadFile(path)
		if failure != nil {
			err = fmt.Errorf("TLS %s: %w", what, failure)
		}
		return string(data)
	}
	files = pemFiles{read("certificate", c.Certificate), read("key", c.Key), read("ca", c.CA)}
	return files, err
}

// parse returns the settings for accepting. Those for dialling follow from them.
func (c TLSConfig) parse(files pemFiles) (*tls.Config, error) {
	switch {
	case (c.Certificate == "") != (c.Key == ""):
		return nil, errors.New("TLS needs both a certificate and its key, or neither")
	case c.RequireClientCertificate && c.CA == "":
		return nil, errors.New("TLS require-client-certificate needs a ca to check the certificates against")
	}
	// Without resumption, each handshake is held to the files as they are now.
	config := &tls.Config{MinVersion: tls.VersionTLS12, SessionTicketsDisabled: true}
	if c.Certificate != "" {
		if _, err := parseCertificates([]byte(files.certificate)); err != nil {
			return nil, fmt.Errorf("TLS certificate %s: %w", c.Certificate, err)
		}
		pair, err := tls.X509KeyPair([]byte(files.certificate), []byte(files.key))
		if err != nil {
			return nil, fmt.Errorf("TLS key %s for %s: %w", c.Key, c.Certificate, err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	if c.CA != "" {
		pool, err := parseCertificates([]byte(files.ca))
		if err != nil {
			return nil, fmt.Errorf("TLS ca %s: %w", c.CA, err)
		}
		config.RootCAs, config.ClientCAs, config.ClientAuth = pool, pool, tls.VerifyClientCertIfGiven
	}
	if c.RequireClientCertificate {
		config.ClientAuth = tls.RequireAndVerifyClientCert
	}
	return config, nil
}

// parseCertificates refuses a file that is cut short, of which crypto/x509 would take the part that it can read.
func parseCertificates(data []byte) (*x509.CertPool, error) {
	pool, begun := x509.NewCertPool(), bytes.Count(data, []byte("-----BEGIN"))
	for block, rest := pem.Decode(data); block != nil; block, rest = pem.Decode(rest) {
		if begun--; block.Type != "CERTIFICATE" {
			continue
		}
		certificate, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			return nil, err
		}
		pool.AddCert(certificate)
	}
	switch {
	case begun > 0:
		return nil, errors.New("a PEM block is cut short or malformed")
	case pool.Equal(x509.NewCertPool()):
		return nil, errors.New("the file holds no PEM certificate")
	}
	return pool, nil
}

// keyring holds the TLS settings in force.
type keyring struct {
	mu        sync.Mutex
	config    TLSConfig
	seen      pemFiles
	loaded    *tls.Config
	complaint string // the last one logged
}

// SetTLS puts other files in force for new connections. After an error the old ones stay.
func (e *Endpoint) SetTLS(config TLSConfig) error {
	for _, address := range e.config.Listen {
		if address.Transport.secure() && config.Certificate == "" {
			return fmt.Errorf("listening on %s needs a TLS certificate and key", address)
		}
	}
	files, err := config.read()
	if err != nil {
		return err
	}
	loaded, err := config.parse(files)
	if err != nil {
		return err
	}
	k := &e.keys
	k.mu.Lock()
	defer k.mu.Unlock()
	k.config, k.seen, k.loaded, k.complaint = config, files, loaded, ""
	return nil
}

// current reads the files for each handshake. That costs less than the handshake, and misses no change.
func (k *keyring) current(log zerolog.Logger) *tls.Config {
	k.mu.Lock()
	defer k.mu.Unlock()
	files, err := k.config.read()
	if err == nil && files != k.seen {
		k.seen = files
		var loaded *tls.Config
		if loaded, err = k.config.parse(files); err == nil {
			k.loaded, k.complaint = loaded, ""
			log.Info().Msg("TLS files reloaded")
		}
	}
	if err != nil && err.Error() != k.complaint {
		k.complaint = err.Error()
		log.Error().Err(err).Msg("the old TLS files stay in force")
	}
	return k.loaded
}
