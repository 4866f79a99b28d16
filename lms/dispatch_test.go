package lms

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lms/internal/core"
)

func TestAnswers(t *testing.T) {
	t.Parallel()
	const event, contact = "Event: mcx-location", "Contact: [contact]"
	const foreigner = "sip:eve@other.example.net"
	fine, subscribe := report(at(1)), subscribeTo(0, "ana")
	bare := locationInfo(`<Request RequestId="q1"/>`)
	cases := []struct {
		name, method string
		body         body
		lines        []string
		status       int
		want         string
	}{
		{"malformed", "MESSAGE", body{locationType, "<location-info><Report"}, nil, 400, ""},
		{"DTD", "MESSAGE", body{locationType, "<!DOCTYPE a []>" + fine.text}, nil, 400, ""},
		{"no body", "MESSAGE", body{}, nil, 400, "no location flow"},
		{"two flows", "MESSAGE", multipart(fine, fine), nil, 400, "two flows"},
		{"not for a server", "MESSAGE", profile("outcome", `id="q1"`, ""), nil, 400, "not sent to"},
		{"no report type", "MESSAGE", reportWith("", at(1)), nil, 400, "ReportType"},
		{"out of range", "MESSAGE", report(at(1 << 25)), nil, 400, "itude"},
		{"no Call-ID", "MESSAGE", fine, []string{"Call-ID"}, 400, "Call-ID"},
		{"no interval", "SUBSCRIBE", profile("subscription", "", targets("ana")), []string{event, contact}, 400, "interval"},
		{"no subscription", "SUBSCRIBE", body{}, []string{event, contact}, 400, "no subscription document"},
		{"no Contact", "SUBSCRIBE", subscribe, []string{event}, 400, "Contact"},
		{"password", "MESSAGE", fine, []string{"P-Asserted-Identity", "From: <sip:dora@mc.example.org>;tag=a"}, 401, "WWW-Authenticate: Digest"},
		{"not authenticated", "MESSAGE", fine, []string{"P-Asserted-Identity"}, 403, "not authenticated"},
		{"no target", "MESSAGE", bare, nil, 403, `"192 invalid location request target client list"`},
		{"no target, MCData", "MESSAGE", bare.in("mcdata"), nil, 403, `"244 Invalid location request target client list"`},
		{"no target, MCVideo", "MESSAGE", bare.in("mcvideo"), nil, 403, `"191 Invalid location request target client list"`},
		{"empty list", "MESSAGE", request(), nil, 403, `"192 `},
		{"no target to follow", "SUBSCRIBE", subscribeTo(0), []string{event, contact}, 403, `"192 `},
		{"no target to cancel", "MESSAGE", cancelOwn(), nil, 403, `"192 `},
		{"forbidden", "MESSAGE", request(foreigner), nil, 403, `"193 user not authorized to request location information"`},
		{"forbidden, MCData", "MESSAGE", request(foreigner).in("mcdata"), nil, 403, `"245 `},
		{"forbidden, MCVideo", "MESSAGE", request(foreigner).in("mcvideo"), nil, 403, `"192 user not`},
		{"foreign sender", "MESSAGE", fine, []string{"P-Asserted-Identity: <" + foreigner + ">"}, 404, `"141 user unknown to the participating function"`},
		{"method", "INVITE", body{}, nil, 405, "Allow: MESSAGE, SUBSCRIBE"},
		{"media type", "MESSAGE", body{"text/plain", "hello"}, nil, 415, "Accept: " + profileType},
		{"event package", "SUBSCRIBE", subscribe, []string{"Event: dialog", contact}, 489, "Allow-Events: mcx-location"},
		{"dialog", "SUBSCRIBE", body{}, []string{event, contact, "To: <sip:lms@mc.example.org>;tag=gone"}, 481, ""},
		{"stray NOTIFY", "NOTIFY", body{}, []string{event, "Subscription-State: active", "To: <sip:lms@mc.example.org>;tag=gone"}, 481, ""},
		{"depth", "MESSAGE", report(strings.Repeat("<a>", 65) + strings.Repeat("</a>", 65)), nil, 413, ""},
	}
	for _, transport := range []string{"udp", "tcp"} {
		r := serve(t, usual+`users: [{identity: "sip:dora@mc.example.org", password: "correct-horse"}]`)
		desk := r.agentOn(siptest.New(t, transport), "desk")
		for _, c := range cases {
			t.Log(transport, c.name)
			has(t, desk.ask(c.status, c.method, c.body, c.lines...).String(), c.want, "Warning: 399 mc.example.org \"")
			desk.send(report(at(2)))
		}
		lacks(t, strings.Join(r.stored(), " "), "1")
	}
}

func TestOptionsNeedsNoIdentity(t *testing.T) {
	t.Parallel()
	has(t, serve(t, "").untrusted("ana").ask(200, "OPTIONS", body{}).String(),
		"Allow: MESSAGE", "Allow-Events: mcx-location", locationType)
}

func TestExpiresTooShort(t *testing.T) {
	t.Parallel()
	r := &rig{t: t}
	r.startFile(strings.Replace(baseFile, "min-expires: 1s", "data: "+t.TempDir(), 1) + usual)
	desk := r.agent("desk")
	has(t, desk.dialog().refresh(423, subscribeTo(0, "ana"), "Expires: 9").String(), "Min-Expires: 10", "Warning: ")
	has(t, desk.askToRegister(423, "Expires: 9").String(), "Min-Expires: 10")
	desk.subscribe(subscribeTo(0, "ana"), "Expires: 10")
}

func TestTooLarge(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	names := numbered("tel:", 0, 10_000)
	for _, b := range []body{
		request(names...),
		multipart(list(names[:5000]...), list(names[5000:]...), locationInfo(`<Request RequestId="q1"/>`)),
		{locationType, strings.Repeat(" ", 4<<20+1)},
	} {
		has(t, r.agent("desk").ask(413, "MESSAGE", b).String(), "Warning: ")
		r.agent("ana").send(report(at(1)))
	}
}

func TestOverload(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	desk := r.agent("desk")
	notifiers, answering := field[int](peek(r.server.subscriptions, "notifiers")), field[int](peek(r.server.exchange, "answering"))
	r.server.rt.Locked(func() { *notifiers, *answering = core.MaxSubscriptions, core.MaxAnswering })
	for _, refusal := range []*siptest.Message{
		desk.ask(503, "MESSAGE", request("ana")),
		desk.ask(503, "MESSAGE", cancelOwn("ana")),
		desk.dialog().refresh(503, subscribeTo(0, "ana")),
	} {
		has(t, refusal.String(), "Retry-After: ", "Warning: ")
	}
	r.agent("ana").send(report(at(1)))
	r.server.logCounters(counts{})
	has(t, r.log.String(), `"refused-requests":2,"refused-subscriptions":1`)
	r.server.rt.Locked(func() { *notifiers, *answering = 0, 0 })
	r.holds("ana", "ana 1")
}
