package main

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/addrcheck"
	"github.com/mcxloc/mcxloc/sip"
)

// networkFlags are those of every command that speaks to a server.
type networkFlags struct {
	TLSCA          string         `group:"Network" name:"tls-ca" placeholder:"FILE" help:"The authorities that vouch for a tls:// or wss:// server (default the system's)."`
	TLSCertificate string         `group:"Network" name:"tls-certificate" placeholder:"FILE" help:"The certificate to show to a server that asks for one."`
	TLSKey         string         `group:"Network" name:"tls-key" placeholder:"FILE" help:"That certificate's key."`
	Resolver       netip.AddrPort `group:"Network" placeholder:"IP:PORT" help:"The DNS server (default the system's)."`
	KeepAlive      time.Duration  `group:"Network" default:"30s" placeholder:"DURATION" help:"Ping the server this often, or with 0 never (default ${default})."`
	traceFlags
}

// over checks the flags, and lays them over a file's TLS settings.
func (f *networkFlags) over(files sip.TLSConfig) (sip.TLSConfig, error) {
	if f.KeepAlive != 0 && f.KeepAlive < time.Second {
		return files, usageError{errors.New("--keep-alive must be 0, or at least 1s")}
	}
	if (f.TLSCertificate == "") != (f.TLSKey == "") {
		return files, usageError{errors.New("--tls-certificate and --tls-key go together")}
	}
	return sip.TLSConfig{
		Certificate: cmp.Or(f.TLSCertificate, files.Certificate), Key: cmp.Or(f.TLSKey, files.Key), CA: cmp.Or(f.TLSCA, files.CA),
	}, nil
}

// checkUse keeps someone who has given a TLS file from sending in the clear without knowing it.
func (f *networkFlags) checkUse(servers ...sip.Address) error {
	if f.TLSCA+f.TLSCertificate != "" && !slices.ContainsFunc(servers, addrcheck.Secure) {
		return usageError{fmt.Errorf("the TLS flags need a tls:// or wss:// address, and %s is not encrypted", servers[0])}
	}
	return nil
}

// checkServer refuses an address that only a listener can have. A name without a port is looked up by SRV.
func checkServer(flag string, address sip.Address, example string) error {
	if _, err := netip.ParseAddr(address.Host); address.Port == 0 && (err == nil || address.IsZero() || address.IsLoopback()) {
		return usageError{fmt.Errorf("%s needs a host and a port, as in %s", flag, example)}
	}
	return nil
}
