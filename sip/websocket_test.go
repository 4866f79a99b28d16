package sip

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
)

const offerSIP = "Sec-WebSocket-Protocol: chat, sip"

func startWS(t *testing.T, origins ...string) *rig {
	return start(t, Config{Listen: []Address{{WS, "127.0.0.1", 0}}, Origins: origins}, nil)
}

func openWS(t *testing.T, r *rig, status int, lines ...string) net.Conn {
	t.Helper()
	conn := dialRaw(t, r.addr)
	writeRaw(t, conn, siptest.Handshake(r.addr, lines...))
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	must(t, err)
	must(t, response.Body.Close())
	if equal(t, response.StatusCode, status); status == 101 {
		equal(t, response.Header.Get("Sec-WebSocket-Protocol"), "sip")
	}
	return conn
}

func eachWebSocket(t *testing.T, test func(*testing.T, *siptest.Peer, TLSConfig)) {
	ca := testcert.New(t)
	t.Run("ws", func(t *testing.T) { test(t, siptest.New(t, "ws"), TLSConfig{}) })
	t.Run("wss", func(t *testing.T) { test(t, siptest.NewTLS(t, "wss", ca.Config("127.0.0.1")), secured(ca).TLS) })
}

func TestWebSocketClientIsReachedOverItsConnection(t *testing.T) {
	eachWebSocket(t, func(t *testing.T, peer *siptest.Peer, files TLSConfig) {
		transport := at(t, peer).Address.Transport
		r := start(t, Config{Listen: []Address{{transport, "127.0.0.1", 0}}, TLS: files}, nil)
		peer.Send(r.addr, with(registerHead, "Via: SIP/2.0/WS x.invalid;branch=1", "Contact: <sip:a@x.invalid;transport=ws>"), "")
		in := next(t, r.incoming)
		bindings, _, err := registrar.Bindings(in)
		must(t, err)
		in.ConfirmBindings(bindings)
		peer.Response(200)
		equal(t, in.Transport(), transport)
		equal(t, bindings[0].Destination, in.Sender())
		for _, body := range []string{"text", "\xff\xfe", strings.Repeat("x", 1<<20)} {
			done := r.send(t, in.Sender(), body)
			equal(t, peer.Accept("MESSAGE").Body, body)
			must(t, next(t, done))
		}
	})
}

func TestDiallingAWebSocket(t *testing.T) {
	eachWebSocket(t, func(t *testing.T, peer *siptest.Peer, files TLSConfig) {
		known, listen, err := Toward(t.Context(), at(t, peer).Address, netip.AddrPort{})
		must(t, err)
		r := start(t, Config{Listen: listen, TLS: TLSConfig{CA: files.CA}}, nil)
		done := r.send(t, Destination{Address: known}, "up", Field{Name: "Contact"})
		m := peer.Accept("MESSAGE")
		must(t, next(t, done))
		contains(t, m.Header("Via"), "SIP/2.0/"+strings.ToUpper(m.Transport)+" "+r.nowhere+";")
		contains(t, m.Header("Contact"), ".invalid;transport=ws>")
	})
}

func TestWebSocketHandshake(t *testing.T) {
	closed, listed := startWS(t), startWS(t, "https://desk.example.org")
	openWS(t, closed, 101, offerSIP)
	openWS(t, closed, 400)
	openWS(t, closed, 400, "Sec-WebSocket-Protocol: chat")
	for _, origin := range []string{"Origin: https://evil.example.net", "origin: null", "Origin:", "Origin: https://desk.example.org.example.net"} {
		openWS(t, closed, 403, offerSIP, origin)
		openWS(t, listed, 403, offerSIP, origin)
	}
	openWS(t, listed, 101, offerSIP, "Origin: https://desk.example.org")
	openWS(t, startWS(t, "*"), 101, offerSIP, "Origin: null")

	conn := dialRaw(t, closed.addr)
	writeRaw(t, conn, siptest.Handshake(closed.addr, offerSIP, "Cookie: "+strings.Repeat("x", maxHandshake)))
	equal(t, strings.Contains(readToEnd(t, conn), " 101 "), false)
}

func TestWebSocketFragmentsAndPings(t *testing.T) {
	r := startWS(t)
	conn := openWS(t, r, 101, offerSIP)
	writeRaw(t, conn, siptest.Frame(0x81, true, "\r\n\r\n"))
	wantBytes(t, conn, "\x81\x02\r\n")
	// The frames delimit a message, so it needs no Content-Length.
	request := strings.Replace(siptest.New(t, "ws").Format(messageHead, "body"), "Content-Length: 4\r\n", "", 1)
	writeRaw(t, conn, siptest.Frame(0x01, true, request[:7])+siptest.Frame(0x89, true, "hi")+siptest.Frame(0x00, true, request[7:30]))
	wantBytes(t, conn, "\x8a\x02hi")
	writeRaw(t, conn, siptest.Frame(0x80, true, request[30:])+siptest.Frame(0x88, true, "\x03\xe8"))
	r.accept(t, "body")
	rest := readToEnd(t, conn)
	contains(t, rest, "SIP/2.0 200 OK")
	equal(t, []string{rest[:1], rest[len(rest)-4:]}, []string{"\x81", "\x88\x02\x03\xe8"})
}

func TestBadFramesClose(t *testing.T) {
	const protocolError, tooBig = "\x88\x02\x03\xea", "\x88\x02\x03\xf1"
	huge := siptest.Frame(0x80, true, strings.Repeat("x", maxHead+maxBody))[:14]
	for name, c := range map[string]struct{ data, want string }{
		"unmasked":           {siptest.Frame(0x81, false, "x"), protocolError},
		"stray continuation": {siptest.Frame(0x80, true, "x"), protocolError},
		"interleaved":        {siptest.Frame(0x01, true, "x") + siptest.Frame(0x81, true, "x"), protocolError},
		"reserved bit":       {siptest.Frame(0xC1, true, "x"), protocolError},
		"long ping":          {siptest.Frame(0x89, true, strings.Repeat("x", 126)), protocolError},
		"too large in all":   {siptest.Frame(0x01, true, "x") + huge, tooBig},
	} {
		r := startWS(t)
		conn := openWS(t, r, 101, offerSIP)
		writeRaw(t, conn, c.data)
		equal(t, fmt.Sprintf("%s %q", name, readToEnd(t, conn)), fmt.Sprintf("%s %q", name, c.want))
		equal(t, r.Counters(), Counters{Malformed: 1})
	}
}

func TestSubscriberStaysOnItsWebSocket(t *testing.T) {
	peer, elsewhere, changed := siptest.New(t, "ws"), siptest.New(t, "ws"), make(chan struct{}, 1)
	s := subscribe(t.Context(), startWS(t), Subscription{To: at(t, peer), Expires: time.Hour, Changed: changed})
	request := peer.Request("SUBSCRIBE")
	request.Reply(200, "Contact: <sip:"+elsewhere.Addr()+";transport=ws>", "Expires: 3600")
	changed <- struct{}{}
	wantRefresh(t, peer, request)
	s.Close()
}
