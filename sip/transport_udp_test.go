package sip

import (
	"bytes"
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

func TestDatagramAbove32KiB(t *testing.T) {
	r, peer, body := start(t, Config{}, nil), siptest.New(t, "udp"), strings.Repeat("x", 65_000)
	peer.Send(r.addr, messageHead, body)
	r.accept(t, body)
	peer.Response(200)
}

func TestDatagramBodyFollowsContentLength(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "udp")
	peer.Write(r.addr, strings.TrimSuffix(peer.Format(messageHead, "43.263"), "263"))
	peer.Response(400)
	peer.Write(r.addr, peer.Format(messageHead, "body")+"padding")
	r.accept(t, "body")
	peer.Write(r.addr, peer.Format(messageHead, "")+"padding")
	r.accept(t, "")
	peer.Write(r.addr, strings.Replace(peer.Format(messageHead, "rest"), "Content-Length: 4\r\n", "", 1))
	r.accept(t, "rest")
}

func TestDatagramsThatAreNoRequestGetNoAnswer(t *testing.T) {
	var log testprog.Output
	r, peer := start(t, Config{Log: zerolog.New(&log)}, acceptAll), siptest.New(t, "udp")
	for _, data := range []string{"\r\n\r\n", "\x00\x00\x00\x00", "<latitude>43.263</latitude>", "SIP/2.0 200 OK\r\n\r\n"} {
		peer.Write(r.addr, data)
	}
	peer.Ask(r.addr, 200, messageHead, "")
	equal(t, r.Counters(), Counters{Malformed: 1})
	contains(t, log.String(), "unreadable")
	equal(t, strings.Contains(log.String(), "43.263"), false)
}

// FuzzDatagram takes bytes through all that reads a request, and opens no socket.
func FuzzDatagram(f *testing.F) {
	for _, head := range []string{
		messageHead, messageHead + "\nno colon", "SIP/2.0 401 No\nWarning: 399 a \"b\"",
		with(subscribeHead, "Record-Route: <sip:[::1];lr>, <sip:b>", "P-Asserted-Identity: \"a\"\n <tel:1>, sip:b@c"),
		with(registerHead, `Contact: <sip:a@b:1;transport=tcp?x=y>;expires=0;+sip.instance="<urn:a>"`, `Authorization: Digest realm="r", nc=1`),
	} {
		filled := strings.NewReplacer("[via]", "SIP/2.0/UDP [::1]:1;rport", "[contact]", "<sip:a@[::1]>", "\n", "\r\n").Replace(head)
		f.Add([]byte(filled + "\r\nl: 4\r\n\r\nbody"))
	}
	passwords := NewAuthenticator("r")
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := parseDatagram(data)
		if err != nil {
			return
		}
		if !bytes.Contains(data, m.body) {
			t.Fatalf("the body %q is not in the datagram", m.body)
		}
		in := &Incoming{Method: m.method, Header: m.header, vias: m.header.List("Via")}
		if len(in.vias) == 0 || in.readMandatory(m) != nil {
			return
		}
		in.top, _ = parseVia(in.vias[0])
		if passwords.Verify(in, "secret") == nil {
			t.Fatal("a password was proved without a nonce")
		}
		header := Header{{"Via", string(in.top.appendStamped(nil, netip.MustParseAddrPort("[::1]:1")))}, {"Asserted", fmt.Sprint(in.Asserted())}}
		bindings, _, _ := testTerms.Expiry.Bindings(in)
		for _, binding := range bindings {
			header = append(header, Field{"Contact", binding.URI})
		}
		if agreed, err := testTerms.Negotiate(in, "sip:a@b", nil); err == nil {
			header = append(header, agreed.Dialog.request(Notify, new(sequence), "").Header...)
		}
		written, err := parseDatagram(serialize("SIP/2.0 200 OK", header, Body{}))
		if err != nil || len(written.header) != len(header)+1 || len(written.body) != 0 {
			t.Fatalf("%q is read back as %+v, %v", header, written, err)
		}
	})
}
