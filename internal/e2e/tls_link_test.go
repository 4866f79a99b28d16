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
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	dialer := tls.Dialer{NetDialer: &net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(host)}}, Config: config}
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			far, err := dialer.Dial("tcp", server)
			if err != nil {
				_ = near.Close()
				continue
			}
			go copyAndClose(near, far)
			go copyAndClose(far, near)
		}
	}()
	return listener.Addr().String()
}

func copyAndClose(to, from net.Conn) {
	_, _ = io.Copy(to, from) // either end shows a failure
	_ = to.Close()
}
