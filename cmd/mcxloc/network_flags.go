package main

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"

	"github.com/mcxloc/mcxloc/sip"
)

// networkFlags are those of every command that speaks to a server.
type networkFlags struct {
	TLSCA          string         `group:"Network" name:"tls-ca" placeholder:"FILE" help:"The authorities that vouch for a tls:// or wss:// server (default the system's)."`
	TLSCertificate string         `group:"Network" name:"tls-certificate" placeholder:"FILE" help:"The certificate to show to a server that asks for one."`
	TLSKey         string         `group:"Network" name:"tls-key" placeholder:"FILE" help:"That certificate's key."`
	Resolver       netip.AddrPort `group:"Network" placeholder:"IP:PORT" help:"The DNS server (default the system's)."`
}

// over lays the flags over a file's TLS settings.
func (f *networkFlags) over(files sip.TLSConfig) (sip.TLSConfig, error) {
	if (f.TLSCertificate == "") != (f.TLSKey == "") {
		return files, usageError{errors.New("--tls-certificate and --tls-key go together")}
	}
	return sip.TLSConfig{
		Certificate: cmp.Or(f.TLSCertificate, files.Certificate), Key: cmp.Or(f.TLSKey, files.Key), CA: cmp.Or(f.TLSCA, files.CA),
	}, nil
}

// checkServer refuses an address that only a listener can have.
func checkServer(flag string, address sip.Address, example string) error {
	if address.Port == 0 {
		return usageError{fmt.Errorf("%s needs a host and a port, as in %s", flag, example)}
	}
	return nil
}
