package lmc_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// cancel has cleo cancel ana and ben. The statuses are set once the call has ended.
func cancel(ctx context.Context, t *testing.T, owner sip.Identity, statuses *[]xmlschema.Status) (*server, <-chan error) {
	t.Helper()
	s := newServer(t, "tcp", lmc.Config{User: cleo})
	ended := s.call(func() (err error) {
		*statuses, err = s.client.Cancel(ctx, users(ana, ben), owner)
		return err
	})
	s.register()
	return s, ended
}

func TestCancel(t *testing.T) {
	t.Parallel()
	var statuses []xmlschema.Status
	s, ended := cancel(t.Context(), t, desk, &statuses)
	m := s.Accept("MESSAGE")
	equal(t, m.Header("Content-Type"), profileType)
	contains(t, m.Body, "<cancel-subscription ", `owner="`+desk+`"`, `<user id="`+ana+`"/><user id="`+ben+`"/>`)
	s.tell(200, profileType, `<cancel-subscription-response xmlns="urn:x-mcxloc:1" id="`+s.find(` id="(\w+)"`, m.Body)+`">`+
		status(ana, "ok")+status(ben, "refused")+`</cancel-subscription-response>`)
	equal(t, next(t, ended), nil)
	equal(t, fmt.Sprint(statuses), "[{"+ana+" ok} {"+ben+" refused}]")
}

func TestRefusedCancel(t *testing.T) {
	t.Parallel()
	s, ended := cancel(t.Context(), t, desk, new([]xmlschema.Status))
	s.Request("MESSAGE").Reply(403)
	refusedWith(t, next(t, ended), sip.StatusForbidden)
}

func TestCancelWithoutItsResponseIsNoSuccess(t *testing.T) {
	t.Parallel()
	ctx, pass := newDeadline(t)
	s, ended := cancel(ctx, t, "", new([]xmlschema.Status))
	m := s.Accept("MESSAGE")
	lacks(t, m.Body, "owner")
	// Another flow with the same ID is not the response. Its 200 shows that the client is waiting.
	s.tell(200, profileType, `<outcome xmlns="urn:x-mcxloc:1" id="`+s.find(` id="(\w+)"`, m.Body)+`"/>`)
	pass()
	failsWith(t, next(t, ended), "its response did not come")
}
