package lms

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
)

var contactHost = regexp.MustCompile(`@([0-9.:]+)`)

// bound demands whose contacts a query of the registrations gives.
func (a *agent) bound(devices ...*agent) {
	a.rig.t.Helper()
	var got, want []string
	for _, contact := range a.askToRegister(200, "Contact").Headers("Contact") {
		got = append(got, contactHost.FindStringSubmatch(contact)[1])
	}
	for _, device := range devices {
		want = append(want, device.Addr())
	}
	same(a.rig.t, got, want...)
}

// cannotReach demands that the server knows no way to a user.
func (r *rig) cannotReach(name string) {
	r.t.Helper()
	desk := r.agent("desk")
	desk.send(freshRequest(name), wantOutcome)
	desk.told("outcome", name+" unreachable")
}

func TestRegisterGrantsAnExpiry(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		lines []string
		want  int
	}{
		"none asked":   {nil, 3600},
		"header":       {[]string{"Expires: 600"}, 600},
		"parameter":    {[]string{"Expires: 600", "Contact: [contact];expires=300"}, 300},
		"the standard": {[]string{"Expires: 4294967295"}, 3600},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ana := serve(t, usual).agent("ana")
			contact := ana.askToRegister(200, c.lines...).Header("Contact")
			var left int // which counts down
			_, err := fmt.Sscanf(contact, "<sip:peer@"+ana.Addr()+";transport=tcp>;expires=%d", &left)
			if err != nil || left > c.want || left < c.want-int(siptest.Patience.Seconds()) {
				t.Errorf("Contact: %s, want an expiry of %d", contact, c.want)
			}
		})
	}
}

func TestRegisterAddsAndRemoves(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	first, second, third := r.agent("ana"), r.agent("ana"), r.agent("ana")
	first.bound()
	first.register()
	second.register()
	third.register()
	first.bound(first, second, third)
	second.askToRegister(200, "Expires: 0")
	first.bound(first, third)
	first.askToRegister(400, "Contact: *")
	first.askToRegister(200, "Contact: *", "Expires: 0")
	first.bound()
	r.cannotReach("ana")
}

func TestInstanceReplacesItsOldContact(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	old, moved := r.agent("ana"), r.agent("ana")
	old.register(instance("aa"))
	moved.register(instance("aa"))
	old.bound(moved)
}

func TestOvertakenRegisterChangesNothing(t *testing.T) {
	t.Parallel()
	ana := serve(t, usual).agent("ana")
	ana.register("Call-ID: one", "CSeq: 5 REGISTER")
	ana.askToRegister(200, "Call-ID: one", "CSeq: 4 REGISTER", "Expires: 0")
	ana.bound(ana)
}

func TestRegistrationExpires(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	ana.askToRegister(200, "Expires: 1")
	r.skip(time.Second)
	r.until("the registration has run out", func(s *Server) bool {
		return len(fixes.LiveBindings(s.users.Known("sip:ana@mc.example.org").Bindings, s.rt.Now())) == 0
	})
	ana.bound()
	r.cannotReach("ana")
}

func TestRegisterIsRefused(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	ana.askToRegister(403, "To: <sip:ben@mc.example.org>")
	ana.askToRegister(403, "P-Asserted-Identity")
	ana.askToRegister(400, "Expires: soon")
	ana.askToRegister(413, "Contact: <"+strings.Join(numbered("sip:[local];n=", 0, core.MaxDevices), ">, <")+">")
	r.cannotReach("ana")
	r.cannotReach("ben")
}
