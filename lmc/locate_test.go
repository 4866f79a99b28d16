package lmc_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// locating is a client in Locate, whose request is not yet answered.
type locating struct {
	*server
	request *siptest.Message
	id      string
	ended   <-chan error
	located []xmlschema.URI
	silent  []xmlschema.Status
}

func locate(ctx context.Context, t *testing.T, query lmc.Query) *locating {
	t.Helper()
	return locateAt(ctx, newServer(t, "tcp", lmc.Config{User: desk}), query)
}

func locateAt(ctx context.Context, s *server, query lmc.Query) *locating {
	s.t.Helper()
	l := &locating{server: s}
	query.OnReport = func(report *xmlschema.Report) { l.located = append(l.located, report.User) }
	l.ended = l.call(func() (err error) {
		l.silent, err = l.client.Locate(ctx, query)
		return err
	})
	l.register()
	l.request = l.Request("MESSAGE")
	l.id = l.find(`RequestId="(\w+)"`, l.request.Body)
	return l
}

func (l *locating) returns(want string) {
	l.t.Helper()
	equal(l.t, next(l.t, l.ended), nil)
	equal(l.t, fmt.Sprint(l.located, l.silent), want)
}

func TestLocateEndsWithTheOutcome(t *testing.T) {
	t.Parallel()
	l := locate(t.Context(), t, lmc.Query{Targets: users(ana, ben), Refresh: true})
	equal(t, l.request.Start, "MESSAGE sip:lms@mc.example.org SIP/2.0")
	equal(t, l.request.Header("Accept"), profileType)
	contains(t, l.request.Header("Accept-Contact"), `+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"`)
	contains(t, l.request.Body, "application/resource-lists+xml", `<entry uri="`+ana+`"/>`, `<entry uri="`+ben+`"/>`, `refresh="true"`)
	lacks(t, l.request.Body, "mcxloc")

	l.request.Reply(200, "Accept: "+profileType)
	l.tell(200, locationType, relayed(l.id, ana, 1, ""))
	l.tell(481, locationType, relayed("another", cleo, 1, ""))
	l.tell(200, locationType, relayed(l.id, ana, 2, ""))
	l.tell(200, profileType, `<outcome xmlns="urn:x-mcxloc:1" id="`+l.id+`">`+status(ben, "refused")+`</outcome>`)
	l.returns("[" + ana + " " + ana + "] [{" + ben + " refused}]")
	l.tell(481, locationType, relayed(l.id, ben, 3, ""))
}

func TestLocateWaitsForAPromisedOutcome(t *testing.T) {
	t.Parallel()
	l := locate(t.Context(), t, lmc.Query{Targets: users(ana)})
	l.request.Reply(200, "Accept: "+profileType)
	l.tell(200, locationType, relayed(l.id, ana, 1, ""))
	l.tell(200, locationType, relayed(l.id, ana, 2, ""))
	l.tell(200, profileType, `<outcome xmlns="urn:x-mcxloc:1" id="`+l.id+`"/>`)
	l.returns("[" + ana + " " + ana + "] []")
}

func TestLocateWithoutAnOutcomeEndsWhenAllHaveAnswered(t *testing.T) {
	t.Parallel()
	l := locate(t.Context(), t, lmc.Query{Targets: users(ana, "sip:ben@MC.example.org")})
	l.Send(l.contact, head("MESSAGE", locationType), relayed(l.id, ben, 1, "")) // it may overtake the 200
	l.request.Reply(200)
	l.Response(200)
	l.tell(200, locationType, relayed(l.id, ana, 1, ""))
	l.returns("[" + ben + " " + ana + "] []")
}

func TestLocateCountsTheSilentAsTimedOut(t *testing.T) {
	t.Parallel()
	ctx, pass := newDeadline(t)
	l := locate(ctx, t, lmc.Query{Targets: users(ana, ben)})
	l.request.Reply(200)
	l.tell(200, locationType, relayed(l.id, ana, 1, ""))
	pass()
	l.returns("[" + ana + "] [{" + ben + " timeout}]")
}

func TestCancelledLocateIsNoTimeout(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	l := locate(ctx, t, lmc.Query{Targets: users(ana, ben)})
	l.request.Reply(200)
	l.tell(200, locationType, relayed(l.id, ana, 1, ""))
	cancel()
	if err := next(t, l.ended); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestRefusedLocate(t *testing.T) {
	t.Parallel()
	l := locate(t.Context(), t, lmc.Query{Targets: users(ana)})
	l.request.Reply(403)
	refusedWith(t, next(t, l.ended), sip.StatusForbidden)
}

func TestLocateNamesOtherTargets(t *testing.T) {
	t.Parallel()
	const alias = "sip:fa-driver@mc.example.org"
	byAlias := locate(t.Context(), t, lmc.Query{Targets: xmlschema.Targets{Aliases: []xmlschema.URI{alias}}})
	contains(t, byAlias.request.Body, "location-of-functional-alias-URI", alias)
	lacks(t, byAlias.request.Body, "mcxloc")

	byLabel := locate(t.Context(), t, lmc.Query{Targets: xmlschema.Targets{Users: []xmlschema.TargetUser{{ID: ana, Label: "cab"}}}})
	equal(t, byLabel.request.Header("Content-Type"), locationType)
	contains(t, byLabel.request.Body, `user id="`+ana+`" label="cab"`)
}

func TestAGroupIsOpenUntilTheOutcome(t *testing.T) {
	t.Parallel()
	ctx, pass := newDeadline(t)
	l := locate(ctx, t, lmc.Query{Targets: xmlschema.Targets{Groups: []xmlschema.URI{fire}}, Filter: &xmlschema.AreaFilter{Area: "yard"}})
	contains(t, l.request.Body, `<entry uri="`+fire+`"/>`, "<AreaIdentifier>yard</AreaIdentifier><AreaIn>false</AreaIn>")
	l.request.Reply(200, "Accept: "+profileType)
	l.tell(200, locationType, relayed(l.id, ana, 1, `<reporter xmlns="urn:x-mcxloc:1"><group id="`+fire+`"/></reporter>`))
	pass()
	l.returns("[" + ana + "] [{" + fire + " timeout}]")
}
