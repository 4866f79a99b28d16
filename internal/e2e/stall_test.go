//go:build linux

package e2e

import (
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestSubscriberThatStopsReadingDelaysNoOther(t *testing.T) {
	t.Parallel()
	t.Run("direct", func(t *testing.T) {
		lms := startExample(t)
		stall(t, lms, lms.Port.Addr(), "127.0.0.1")
	})
	t.Run("kamailio", func(t *testing.T) {
		s := startProxied(t, "tcp", "", believesSIPp)
		stall(t, s.lms, s.proxy.Outer("tcp"), proctest.TesterHost)
	})
}

// stall has one subscriber, from a host whose word is believed, read nothing while another follows the same users.
func stall(t *testing.T, lms *proctest.LMS, server, believed string) {
	t.Helper()
	// Only one NOTIFY of 48 KiB is in flight in a dialog, so it takes many to outgrow what the kernel holds.
	const dialogs, notifySize = 120, 40 << 10
	users := units(0, 200)
	radios := newFleet(t, "", lms.Port, 0)
	radios.report(users)
	healthy := siptest.NewAt(t, "tcp", believed+":0")
	healthy.Ask(server, 200, subscribeHead(), subscriptionTo(users...))
	var got []int
	awaitAllReports := func() {
		for len(got) < radios.reports {
			got = append(got, numbersIn(healthy.Accept("NOTIFY"))...)
		}
	}
	awaitAllReports()

	dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(believed)}}
	stalled, err := dialer.Dial("tcp", server)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = stalled.Close() })
	for dialog := range dialogs {
		request := strings.NewReplacer("[via]", "SIP/2.0/TCP 127.0.0.77:9;branch=z9hG4bK[unique]", "[contact]", deadContact).
			Replace(head("SUBSCRIBE", chief, "[unique]", subscribeLines))
		if _, err := stalled.Write([]byte(healthy.Format(request, subscriptionTo(users...)))); err != nil {
			t.Fatal(err)
		}
		lms.Await("the subscription stands", func() bool { return strings.Count(lms.Stderr(), `"requester":"`+chief) > dialog })
	}
	lms.Await("the socket has filled", func() bool { return unsent(t, stalled) > 0 })

	for range 3 {
		radios.report(users)
		awaitAllReports()
	}
	// Had the others waited for the stalled connection, it would have been given up by now.
	held := unsent(t, stalled)
	if held == 0 || held >= dialogs*notifySize {
		t.Errorf("the kernel holds %d bytes for the stalled subscriber; want some, and less than is due to it", held)
	}
	slices.Sort(got)
	if different := len(slices.Compact(got)); different != radios.reports {
		t.Errorf("the healthy subscriber got %d different reports of %d", different, radios.reports)
	}
	t.Logf("the kernel holds %d KiB for the stalled subscriber", held>>10)
}

// unsent returns the bytes that the far end of a connection has yet to send, or 0 if it has closed.
func unsent(t *testing.T, conn net.Conn) (bytes int) {
	t.Helper()
	const established = "01"
	port := func(address net.Addr) string { return fmt.Sprintf(":%04X", address.(*net.TCPAddr).Port) }
	for line := range strings.Lines(proctest.Read(t, "/proc/net/tcp")) {
		f := strings.Fields(line)
		if strings.HasSuffix(f[1], port(conn.RemoteAddr())) && strings.HasSuffix(f[2], port(conn.LocalAddr())) && f[3] == established {
			if _, err := fmt.Sscanf(f[4], "%x:", &bytes); err != nil {
				t.Fatal(err)
			}
		}
	}
	return bytes
}
