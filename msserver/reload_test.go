package msserver

import (
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"testing"

	"github.com/mcxloc/mcxloc/sip"
)

func (r *rig) reload() {
	r.t.Helper()
	deferred, err := r.server.Reload(r.config)
	equal(r.t, fmt.Sprint(deferred, err), "[] <nil>")
}

func (r *rig) reloadFails(cause string) {
	r.t.Helper()
	_, err := r.server.Reload(r.config)
	contains(r.t, fmt.Sprint(err), cause)
}

func TestReloadTakesAwayWhatIsNoLongerAllowed(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(r *rig) { r.config.Users = []User{{Identity: id("cleo"), Password: "correct-horse"}} })
	operator := r.party("mcs")
	operator.publish(200, joins("ana", "radio", "all", "fire"))
	operator.publish(200, joins("ben", "radio", "fire"))
	lms, own := r.watch("lms", about("fire", typeAffiliation)), r.watch("ana", about("ana"))
	lms.sees("ana[radio] ben[radio]")
	own.sees("radio[all:affiliated fire:affiliated]")
	reasons := map[*watch]string{
		r.watch("ana", about("fire")):                   "rejected",
		r.watch("gms", about("ben")):                    "rejected",
		r.watch("cleo", about("all")):                   "rejected",
		r.watch("lms", about("staff", typeAffiliation)): "noresource",
	}
	for w := range reasons {
		w.take().Reply(200)
	}

	r.config.Servers, r.config.Users = nil, nil
	r.config.Groups = []Group{{ID: id("all")}, {ID: id("fire"), Members: only("ben")}, {ID: id("new")}}
	r.reload()
	lms.sees("ben[radio]")
	own.sees("radio[all:affiliated]")
	for w, reason := range reasons {
		state, bodies := w.last()
		equal(t, state+bodies, "terminated;reason="+reason)
	}
	r.party("ana").publish(403, joins("ana", "phone", "fire"))
	r.party("ben").publish(200, joins("ben", "phone", "new"))

	r.config = testConfig()
	r.restart()
	equal(t, r.fetch(about("fire")), "ben[radio]")
}

func TestReloadTellsOfImplicitMembers(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	lms, chief := r.watch("lms", about("staff", typeAffiliation)), r.watch("chief", about("chief"))
	lms.sees("chief[chief]")
	chief.sees("chief[staff:affiliated]")
	r.config.Groups = []Group{{ID: id("staff"), Implicit: []sip.Identity{id("ben")}}}
	r.reload()
	lms.sees("ben[ben]")
	chief.sees("")
}

func TestReloadOfTrustAndPasswords(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana, file := r.party("ana"), filepath.Join(t.TempDir(), "ana")
	r.config.Trusted = []netip.Prefix{netip.MustParsePrefix("127.0.0.2/32")}
	r.config.Users = []User{{Identity: id("ana"), PasswordFile: file}}
	r.reloadFails("users: sip:ana@mc.example.org: password-file:")
	ana.publish(200, joins("ana", "radio", "fire"))

	equal(t, os.WriteFile(file, []byte("correct-horse\n"), 0o600), nil)
	r.reload()
	ana.publish(401, joins("ana", "radio", "fire"))
	r.party("ben").publish(403, joins("ben", "radio", "fire"))
}
