package sip

import (
	"fmt"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestRouteOfADestination(t *testing.T) {
	r, proxy := start(t, Config{}, nil), siptest.New(t, "tcp")
	for _, c := range []struct{ route, to, uri, want string }{
		{"<sip:a;lr>,<sip:b;lr>", "", "sip:ana@mc.example.org", "<sip:a;lr>, <sip:b;lr>"},
		{"<sip:strict>, <sip:b;lr>", "", "sip:strict", "<sip:b;lr>, <sip:ana@mc.example.org>"},
		{"<sip:a;lr>", ";tag=dialog", "sip:ana@mc.example.org", ""},
	} {
		r.send(t, Destination{Address: at(t, proxy).Address, Route: c.route}, "", Field{"To", "<sip:ana@mc.example.org>" + c.to})
		m := proxy.Accept("MESSAGE")
		equal(t, []string{m.Start, m.Header("Route")}, []string{"MESSAGE " + c.uri + " SIP/2.0", c.want})
	}
	contains(t, fmt.Sprint(next(t, r.send(t, Destination{Address: at(t, proxy).Address, Route: "<sip:a b>"}, ""))), "route: ")
}

func TestPath(t *testing.T) {
	r, core, edge := start(t, Config{}, nil), siptest.New(t, "udp"), siptest.New(t, "tcp")
	path := []string{"<sip:flow@" + edge.Addr() + ";transport=tcp;lr>", "<sip:outer.invalid;lr>"}
	head := with(registerHead, "Contact: <sip:ana@ue.invalid;transport=ws>", "Require: path")
	core.Send(r.addr, with(head, "Path: "+path[0], "Path: "+path[1]), "")
	in := next(t, r.incoming)
	bindings, _, err := registrar.Bindings(in)
	must(t, err)
	in.ConfirmBindings(bindings)
	equal(t, core.Response(200).Headers("Path"), path)
	r.send(t, bindings[0].Destination, "")
	equal(t, edge.Accept("MESSAGE").Header("Route"), path[0]+", "+path[1])

	core.Send(r.addr, with(head, "Path: <tel:1>"), "")
	_, _, err = registrar.Bindings(next(t, r.incoming))
	contains(t, refusalIn(t, err, StatusBadRequest).Cause, "Path")
}

func TestServiceRouteAndBodyOfARegistration(t *testing.T) {
	r, peer, routes := start(t, Config{}, nil), siptest.New(t, "udp"), make(chan string, 8)
	register(t.Context(), r, Registration{
		To: at(t, peer), Expires: time.Hour, Body: func() Body { return text("token") }, OnRoute: func(route string) { routes <- route },
	})
	first := peer.Request("REGISTER")
	equal(t, []string{first.Body, first.Header("Supported")}, []string{"token", "path"})
	first.Reply(200, "Service-Route: <sip:a;lr>", "Service-Route: <sip:b;lr>", "Expires: 1")
	equal(t, next(t, routes), "<sip:a;lr>, <sip:b;lr>")
	peer.Accept("REGISTER")
	equal(t, next(t, routes), "")
}

func TestAdvertise(t *testing.T) {
	r := start(t, Config{Advertise: []Address{{UDP, "2001:db8::1", 7}, {UDP, "192.0.2.1", 0}, {TCP, "lms.test", 0}}}, nil)
	for transport, want := range map[string]string{"udp": fmt.Sprint("192.0.2.1:", r.Addresses()[0].Port), "tcp": "lms.test"} {
		peer := siptest.New(t, transport)
		done := r.send(t, at(t, peer), "", Field{Name: "Contact"})
		m := peer.Accept("MESSAGE")
		contains(t, m.Header("Via"), " "+want+";branch")
		equal(t, m.Header("Contact"), "<sip:lms@"+want+";transport="+transport+">")
		must(t, next(t, done))
	}
	_, err := Listen(Config{Listen: []Address{{UDP, "127.0.0.1", 0}}, Advertise: []Address{{UDP, "0.0.0.0", 5060}}})
	contains(t, fmt.Sprint(err), "advertise udp://0.0.0.0:5060")
}

func TestAnswerAfterTheConnectionHasGone(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "tcp")
	// The port counts, but not the host.
	peer.Send(r.addr, with(messageHead, fmt.Sprintf("Via: SIP/2.0/TCP 127.0.0.2:%d;rport", at(t, peer).Address.Port)), "")
	in := next(t, r.incoming)
	peer.Disconnect()
	next(t, in.flow.lost())
	in.Accept()
	contains(t, peer.Response(200).Header("Via"), ";received=127.0.0.1")
}
