package lmc_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestStandardRadio(t *testing.T) {
	t.Parallel()
	r := startRadio(newVendor(t, lmc.Config{Label: "cab", IDs: []sip.Identity{ana}, Alias: "sip:fa-driver@mc.example.org"}), lmc.ReportOptions{})
	r.register()
	r.tell(200, multipartType, withInfo("", locationInfo(`<Configuration>`+everyKilometre+`</Configuration>`)))
	r.play(place(0), place(1))
	m := r.expect(1, "<FunctionalAlias>sip:fa-driver@")
	equal(t, m.Start, "MESSAGE sip:mcptt-pf@mc.example.org SIP/2.0")
	equal(t, m.Header("Content-Type"), locationType)
	equal(t, m.Header("Accept-Contact"), "*;+g.3gpp.mcptt;require;explicit")

	r.tell(200, multipartType, withInfo(callingUser(desk), locationInfo(`<Request RequestId="q7"/>`)))
	r.expect(1, `ReportID="q7"`)
	r.tell(200, locationType, locationInfo(`<Request/>`))
	lacks(t, r.expect(1).Body, "ReportID")

	r.inspect(r.Ask(r.contact, 200, head("OPTIONS", "text/plain"), ""))
	r.inspect(r.Ask(r.contact, 415, head("MESSAGE", "text/plain"), "hello"))
	r.inspect(r.Ask(r.contact, 415, head("MESSAGE", profileType),
		`<history-status-request xmlns="urn:x-mcxloc:1" id="h"><targets><user id="`+ana+`"/></targets></history-status-request>`))
	r.finish()
}

func TestPlainClientNeedsNoExtensionToReportAndLocate(t *testing.T) {
	t.Parallel()
	s := newServer(t, "tcp", lmc.Config{})
	s.inspect = func(m *siptest.Message) { lacks(t, m.Header("Content-Type")+m.Body, "mcxloc") }
	l := locateAt(t.Context(), s, lmc.Query{Targets: users(ben)})
	l.request.Reply(200)
	l.tell(200, multipartType, withInfo(callingUser(ben), withoutID("")))
	l.returns("[" + ben + "] []")

	r := startRadio(s, lmc.ReportOptions{})
	r.configure("Full", everyKilometre)
	r.play(place(0), place(1))
	r.expect(1)
	r.finish()
}

func TestStandardServerGetsThePresentPositionLast(t *testing.T) {
	t.Parallel()
	r := startRadio(newVendor(t, lmc.Config{}), lmc.ReportOptions{})
	r.register()
	r.configure("Full", everyKilometre)
	alarm, later := place(1), place(2)
	alarm.Emergency, alarm.Link, later.Link = true, track.LinkDown, track.LinkDown
	r.play(place(0), alarm, later, place(3))
	r.expect(3)
	r.expect(1, `"Emergency"`)
	r.expect(3)
	failsWith(t, r.end(), "reports that were not delivered")
}

// askVendor is locate, with the request accepted.
func askVendor(ctx context.Context, t *testing.T, targets xmlschema.Targets) *locating {
	t.Helper()
	l := locateAt(ctx, newVendor(t, lmc.Config{IDs: []sip.Identity{desk}}), lmc.Query{Targets: targets})
	l.request.Reply(200)
	return l
}

func withoutID(user string) string {
	return strings.Replace(relayed("", user, 1, ""), `ReportID="" `, "", 1)
}

func TestAnswersInDialects(t *testing.T) {
	t.Parallel()
	l := askVendor(t.Context(), t, users(ana, ben))
	equal(t, l.request.Header("Accept"), "")
	l.tell(481, locationType, withoutID(cleo))
	l.tell(481, locationType, withoutID(""))
	l.tell(200, locationType, withoutID(ana))
	l.tell(200, multipartType, withInfo(callingUser(ben), withoutID("")))
	l.returns("[" + ana + " " + ben + "] []")

	// The caller in the info body is here the requester.
	l = askVendor(t.Context(), t, users(ana))
	l.tell(200, multipartType, withInfo(callingUser(desk), relayed(l.id, "", 1, "")))
	l.returns("[" + ana + "] []")
}

func TestOwnServersTriggeredReportIsNoAnswer(t *testing.T) {
	t.Parallel()
	l := locate(t.Context(), t, lmc.Query{Targets: users(ana)})
	l.request.Reply(200, "Accept: "+profileType)
	l.tell(481, locationType, withoutID(ana))
}

func TestStandardServersGroupEndsInQuiet(t *testing.T) {
	t.Parallel()
	group := xmlschema.Targets{Groups: []xmlschema.URI{fire}}
	l := askVendor(t.Context(), t, group)
	l.Send(l.contact, head("MESSAGE", locationType), relayed(l.id, ana, 1, ""))
	l.tell(200, locationType, withoutID(ben))
	l.returns("[" + ana + " " + ben + "] []")

	ctx, pass := newDeadline(t)
	l = askVendor(ctx, t, users(ana, ben))
	l.tell(200, locationType, relayed(l.id, ana, 1, ""))
	pass()
	l.returns("[" + ana + "] [{" + ben + " timeout}]")
}

var everyMinute = &xmlschema.Configuration{Triggers: []xmlschema.Trigger{{ID: "tick", Kind: xmlschema.TriggerPeriodic, Period: time.Minute}}}

func TestStandardTrigger(t *testing.T) {
	t.Parallel()
	s := newVendor(t, lmc.Config{IDs: []sip.Identity{desk}})
	var statuses []xmlschema.Status
	ended := s.call(func() (err error) {
		statuses, err = s.client.Trigger(t.Context(), lmc.Trigger{Targets: users(ana), Immediate: true, Configuration: everyMinute})
		return err
	})
	s.register()
	m := s.Accept("MESSAGE")
	contains(t, m.Header("Accept-Contact"), "+g.3gpp.icsi-ref=")
	contains(t, m.Body, `<entry uri="`+ana+`"/>`, `<PeriodicReport TriggerId="tick">60<`)
	request := s.Accept("MESSAGE").Body
	contains(t, request, `<entry uri="`+ana+`"/>`, `refresh="true"`)
	s.tell(200, locationType, relayed(s.find(`RequestId="(\w+)"`, request), ana, 1, ""))
	equal(t, next(t, ended), nil)
	equal(t, fmt.Sprint(statuses), "[{"+ana+" ok}]")
}

func errorOf(_ []xmlschema.Status, err error) error { return err }

func TestWhatTheStandardLacksFailsBeforeAnythingIsSent(t *testing.T) {
	t.Parallel()
	s, ctx, aliases := newVendor(t, lmc.Config{}), t.Context(), []xmlschema.URI{"sip:fa-1@mc.example.org"}
	c := s.client
	stores := &xmlschema.Configuration{NotReporting: &xmlschema.NotReporting{Store: xmlschema.StoreNever}}
	for what, err := range map[string]error{
		"subscription":  c.Watch(ctx, lmc.Watch{Targets: users(ana)}),
		"cancel":        errorOf(c.Cancel(ctx, users(ana), "")),
		"override":      errorOf(c.Override(ctx, users(ana), nil)),
		"history":       errorOf(c.HistoryStatus(ctx, users(ana), nil)),
		"temporary":     errorOf(c.Configure(ctx, lmc.Temporary{Targets: users(ana)})),
		"label":         errorOf(c.Locate(ctx, lmc.Query{Targets: xmlschema.Targets{Users: []xmlschema.TargetUser{{ID: ana, Label: "cab"}}}})),
		"beside":        errorOf(c.Locate(ctx, lmc.Query{Targets: xmlschema.Targets{Users: users(ana).Users, Aliases: aliases}})),
		"trigger on":    errorOf(c.Trigger(ctx, lmc.Trigger{Targets: xmlschema.Targets{Aliases: aliases}, Configuration: everyMinute})),
		"not-reporting": errorOf(c.Trigger(ctx, lmc.Trigger{Targets: users(ana), Configuration: stores})),
	} {
		failsWith(t, err, what)
		equal(t, errors.Is(err, lmc.ErrNotStandard), true)
	}
	equal(t, len(s.Requests()), 0)
}
