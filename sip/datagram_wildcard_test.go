package sip

import (
	"net"
	"runtime"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// A connected socket, like a NAT, takes datagrams only from the address that it sends to.
func TestAWildcardListenerSendsFromTheAddressThatWasAsked(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("127.0.0.2 is an address of the machine only on Linux")
	}
	for name, urgent := range map[string]func(*Incoming) bool{"single": nil, "batched": func(*Incoming) bool { return true }} {
		t.Run(name, func(t *testing.T) {
			r := start(t, Config{Listen: []Address{{UDP, "0.0.0.0", 0}}, Urgent: urgent}, nil)
			for _, host := range []string{"127.0.0.2", "127.0.0.3"} {
				asked := Address{UDP, host, r.Addresses()[0].Port}.hostPort()
				conn, err := net.Dial("udp", asked)
				must(t, err)
				t.Cleanup(func() { _ = conn.Close() })
				must(t, conn.SetDeadline(time.Now().Add(10*time.Second)))
				read := func() string {
					data := make([]byte, 2048)
					n, err := conn.Read(data)
					must(t, err)
					return string(data[:n])
				}
				writeRaw(t, conn, siptest.New(t, "udp").Format(with(messageHead, "Via: SIP/2.0/UDP 127.0.0.9;rport;branch=z9hG4bK1", "Call-ID: "+host), ""))
				in := r.accept(t, "")
				contains(t, read(), "SIP/2.0 200 OK")
				r.send(t, in.Sender(), "hello")
				contains(t, read(), "Via: SIP/2.0/UDP "+asked+";")
			}
		})
	}
}
