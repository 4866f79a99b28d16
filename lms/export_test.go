package lms

import (
	"fmt"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

func TestAuditRecord(t *testing.T) {
	t.Parallel()
	r, data := serveOnDisk(t, usual)
	r.agent("desk").send(request("ana", "sip:eve@other.example.net"))
	r.agent("ben").ask(403, "MESSAGE", request("ana"))
	r.agent("desk").subscribe(subscribeTo(0, "ana", "ben"))
	r.agent("mcs").subscribe(subscribeTo(0, "ana"), "Expires: 0")
	r.agent("ben").dialog().refresh(403, subscribeTo(0, "ana"))
	r.agent("chief").send(cancelFor("desk", "ana"))
	r.agent("ben").ask(403, "MESSAGE", cancelFor("desk", "ben"))
	r.agent("desk").send(cancelOwn("ben"))
	r.stop()

	var got []string
	err := ReadAudit(data, func(e AuditEntry) error {
		if e.Time.IsZero() {
			t.Errorf("%+v has no time", e)
		}
		got = append(got, fmt.Sprintf("%s %s(%s) %v %v", shortName(string(e.Requester)), e.Action, e.Owner, e.Allowed, e.Refused))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	same(t, got,
		"desk request() [sip:ana@mc.example.org] [sip:eve@other.example.net]",
		"ben request() [] [sip:ana@mc.example.org]",
		"desk subscribe() [sip:ana@mc.example.org sip:ben@mc.example.org] []",
		"mcs subscribe() [sip:ana@mc.example.org] []",
		"ben subscribe() [] [sip:ana@mc.example.org]",
		"chief cancel-others(sip:desk@mc.example.org) [sip:ana@mc.example.org] []",
		"ben cancel-others(sip:desk@mc.example.org) [] [sip:ben@mc.example.org]",
		"desk cancel() [sip:ben@mc.example.org] []")
	has(t, r.log.String(),
		`"requester":"sip:ben@mc.example.org","action":"request","refused":["sip:ana@mc.example.org"],"message":"audit"`)
}

func TestReadFixes(t *testing.T) {
	t.Parallel()
	r, data := serveOnDisk(t, usual)
	ana := r.agent("ana")
	ana.send(report(aged(1, time.Minute)))
	r.agent("ben").send(report(at(2)))
	ana.send(report(aged(3, -time.Hour)))
	ana.send(report(aged(4, time.Hour)))
	r.stop()
	read := func(user sip.Identity) (got []string) {
		err := ReadFixes(data, user, func(f Fix) error {
			got = append(got, fmt.Sprintf("%s %d %t", f.User.User(), f.Report.Location.Point.Latitude, !f.Claimed.IsZero()))
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		return got
	}
	same(t, read(""), "ana 1 false", "ben 2 false", "ana 3 true", "ana 4 false")
	same(t, read("sip:ana@mc.example.org"), "ana 4 false", "ana 1 false", "ana 3 true")
	has(t, fmt.Sprint(ReadFixes(t.TempDir(), "", nil)), "it holds no store")
}
