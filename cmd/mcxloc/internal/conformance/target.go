package conformance

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// Target is a peer under test, or a proxy before it.
type Target struct {
	Address sip.Address
	// Local is where SIPp sends from. Default: the address that leads to the target.
	Local netip.Addr
	// Ports are where the target seeks each party that SIPp plays.
	Ports    map[Role]uint16
	Settings Settings
}

const (
	probeTimeout = 3 * time.Second
	probeRepeat  = 500 * time.Millisecond // RFC 3261's T1
)

func (t Target) hostPort() string {
	return net.JoinHostPort(t.Address.Host, strconv.Itoa(int(t.Address.Port)))
}

// Reach proves that something speaks SIP at the target, so that a dead port fails once and not in every case. It
// returns the target with both its ends as IP addresses.
func (t Target) Reach(ctx context.Context, role Role) (Target, error) {
	dialer := net.Dialer{Timeout: probeTimeout}
	if local := netip.AddrPortFrom(t.Local, 0); t.Local.IsValid() {
		dialer.LocalAddr = net.UDPAddrFromAddrPort(local)
		if t.Address.Transport == sip.TCP {
			dialer.LocalAddr = net.TCPAddrFromAddrPort(local)
		}
	}
	conn, err := dialer.DialContext(ctx, string(t.Address.Transport), t.hostPort())
	if err == nil {
		defer func() { _ = conn.Close() }()
		err = t.probe(conn, role)
	}
	switch {
	case errors.Is(err, syscall.ECONNREFUSED):
		return t, fmt.Errorf("nothing listens at %s: the connection was refused", t.Address)
	case errors.Is(err, os.ErrDeadlineExceeded):
		return t, fmt.Errorf("%s does not answer OPTIONS within %s", t.Address, probeTimeout)
	case err != nil:
		return t, fmt.Errorf("%s cannot be tested: %w", t.Address, err)
	}
	t.Local, t.Address.Host = hostOf(conn.LocalAddr()), hostOf(conn.RemoteAddr()).String()
	return t, nil
}

func hostOf(address net.Addr) netip.Addr {
	parsed, _ := netip.ParseAddrPort(address.String()) // that of an open socket
	return parsed.Addr().Unmap()
}

// probe takes any response, since a refusal too shows a SIP element.
func (t Target) probe(conn net.Conn, role Role) error {
	domain := cmp.Or(t.Settings["domain"], "mc.example.org")
	to := map[Role]string{
		LMS:      cmp.Or(t.Settings["lms"], "sip:lms@"+domain),
		Client:   cmp.Or(t.Settings["user"], "sip:ana@"+domain),
		MSServer: cmp.Or(t.Settings["mcs"], "sip:mcs@"+domain),
	}[role]
	request := fmt.Sprintf("OPTIONS %[1]s SIP/2.0\r\nVia: SIP/2.0/%[2]s %[3]s;branch=z9hG4bK%[4]s;rport\r\nMax-Forwards: 70\r\n"+
		"From: <sip:conformance@%[5]s>;tag=1\r\nTo: <%[1]s>\r\nCall-ID: %[4]s\r\nCSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n",
		to, strings.ToUpper(string(t.Address.Transport)), conn.LocalAddr(), rand.Text(), domain)
	wait := probeRepeat
	if t.Address.Transport == sip.TCP {
		wait = probeTimeout
	}
	answer := make([]byte, 4096)
	for left := probeTimeout; left > 0; left -= wait {
		if err := conn.SetDeadline(time.Now().Add(wait)); err != nil {
			return err
		}
		if _, err := conn.Write([]byte(request)); err != nil {
			return err
		}
		n, err := conn.Read(answer)
		switch {
		case errors.Is(err, os.ErrDeadlineExceeded):
		case err != nil:
			return fmt.Errorf("it gave no answer to OPTIONS: %w", err)
		case !strings.HasPrefix(string(answer[:n]), "SIP/2.0 "[:min(n, 8)]):
			return fmt.Errorf("its answer to OPTIONS is not SIP: %.40q", answer[:n])
		default:
			return nil
		}
	}
	return os.ErrDeadlineExceeded
}
