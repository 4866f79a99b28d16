//go:build unix

package e2e

import (
	"crypto/tls"
	"io"
	"net"
	"testing"
)

// newTLSLink takes TCP at the address that it returns, and passes it on as TLS from a host. Debian's SIPp has no TLS.
func newTLSLink(t *testing.T, host, server string, config *tls.Config) string {
	t.Helper()
	dialer := tls.Dialer{NetDialer: &net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(host)}}, Config: config}
	return newForwarder(t, func() (net.Conn, error) { return dialer.Dial("tcp", server) }, func(near, far net.Conn) {
		go copyAndClose(near, far)
		go copyAndClose(far, near)
	})
}

// newForwarder joins each connection to the address that it returns with one that it dials.
func newForwarder(t *testing.T, dial func() (net.Conn, error), join func(near, far net.Conn)) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			far, err := dial()
			if err != nil {
				_ = near.Close()
				continue
			}
			join(near, far)
		}
	}()
	return listener.Addr().String()
}

func copyAndClose(to, from net.Conn) {
	_, _ = io.Copy(to, from) // either end shows a failure
	_ = to.Close()
}
