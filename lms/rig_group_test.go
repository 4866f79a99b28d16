package lms

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// rights lets desk and chief do all that is usual, chief override, and wall subscribe. The medic may have ana and the
// fire group and nothing else, the clerk ana and ben but no group, and the fitter may configure but not locate.
const rights = `
policy:
  - {who: ["sip:desk@mc.example.org", "sip:chief@mc.example.org"], may: [request, subscribe, configure], targets: ["sip:*@mc.example.org"]}
  - {who: ["sip:chief@mc.example.org"], may: [cancel-others, override], targets: ["sip:*@mc.example.org"]}
  - {who: ["sip:wall@mc.example.org"], may: [subscribe], targets: ["sip:*@mc.example.org"]}
  - {who: ["sip:medic@mc.example.org"], may: [request, subscribe, configure], targets: ["sip:ana@mc.example.org", "sip:grp-fire@mc.example.org"]}
  - {who: ["sip:clerk@mc.example.org"], may: [request, subscribe], targets: ["sip:ana@mc.example.org", "sip:ben@mc.example.org"]}
  - {who: ["sip:fitter@mc.example.org", "sip:clerk@mc.example.org"], may: [configure], targets: ["sip:*@mc.example.org"]}
`

// servers is the part of a file that makes this the owner of the groups and aliases.
func (o *owner) servers() string {
	return `servers: [{identity: "sip:mcs@mc.example.org", address: "` + o.peer.Address() +
		`", groups: ["sip:grp-*@mc.example.org"], aliases: ["sip:fa-*@mc.example.org"]}]` + "\n"
}

// file has no default triggers, so that a configuration holds only those of requesters.
func (o *owner) file() string { return o.servers() + rights + "reporting: {}\n" }

// grouped starts a server whose MC service server has a fire group of ana and ben, a rescue group of ben and cleo, an
// empty group, and ana as the driver.
func grouped(t testing.TB, more string) (*rig, *owner) {
	t.Helper()
	o := newOwner(t, "127.0.0.1:0", map[string][]string{
		"grp-fire": {"ana", "ben"}, "grp-rescue": {"ben", "cleo"}, "grp-empty": {}, "fa-driver": {"ana"},
	})
	return serve(t, o.file()+more), o
}

// reports has each of some users report, the first with the code 1 and so on.
func (r *rig) reports(names ...string) {
	r.t.Helper()
	for i, name := range names {
		r.agent(name).send(report(at(i + 1)))
	}
}

func (r *rig) knowsItsMembers() {
	r.t.Helper()
	r.until("every group and alias is known", func(s *Server) bool {
		for _, group := range s.groups.List() {
			if group.Result != xmlschema.ResultOK {
				return false
			}
		}
		return true
	})
}

func (r *rig) followsNothing(o *owner) {
	r.t.Helper()
	r.until("no membership is left", func(s *Server) bool { return s.groups.Len()+peek(s.groups, "byMember").Len() == 0 })
	o.serves()
}

// watch subscribes, and takes the state. How that is split depends on how soon the MC service server answers; what
// follows a watch of the same groups does not.
func (r *rig) watch(subscriber string, names ...string) *dialog {
	r.t.Helper()
	d := r.agent(subscriber).subscribe(subscribeTo(0, names...))
	r.knowsItsMembers()
	d.drain()
	return d
}

// drain takes NOTIFYs until the subscription is owed nothing.
func (d *dialog) drain() (lines []string) {
	d.rig.t.Helper()
	siptest.Eventually(d.rig.t, d.id+" is owed nothing", func() (done bool) {
		for len(d.Requests()) > 0 {
			lines = append(lines, gist(d.rig.t, d.Accept("NOTIFY"))...)
		}
		s := d.rig.server
		s.rt.Locked(func() {
			for _, sub := range peek(s.subscriptions, "byID").Seq2() {
				owed := peek(sub, "backlog.items").Len() > 0 || !peek(sub, "stateOwed").IsZero()
				done = done || peek(sub, "Dialog.CallID").String() == d.callID && !owed
			}
		})
		return done
	})
	return lines
}

// upTo takes what comes until a line does, and returns all of it.
func (a *agent) upTo(line string) (lines []string) {
	a.rig.t.Helper()
	for !slices.Contains(lines, line) {
		more, _ := a.take(1)
		lines = append(lines, more...)
	}
	return lines
}

// presence gives the members of a group, or the holders of an alias. Each has expired by our clock.
func presence(name string, members ...string) string {
	const expires = ` expires="2001-01-01T00:00:00Z"/>`
	var tuples strings.Builder
	for _, member := range members {
		if strings.HasPrefix(uri(name), "sip:fa-") {
			tuples.WriteString(`<f:functionalAlias user="` + uri(member) + `"` + expires)
		} else {
			tuples.WriteString(tuple(member, `<m:affiliation client="urn:uuid:1"`+expires))
		}
	}
	if strings.HasPrefix(uri(name), "sip:fa-") {
		return presenceOf(name, tuple(name, tuples.String()))
	}
	return presenceOf(name, tuples.String())
}

func tuple(name, status string) string {
	return `<tuple id="` + uri(name) + `"><status>` + status + `</status></tuple>`
}

func presenceOf(name string, tuples ...string) string {
	return `<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" ` +
		`xmlns:f="urn:3gpp:ns:mcpttPresInfoFA:1.0" entity="` + uri(name) + `">` + strings.Join(tuples, "") + `</presence>`
}

func every(id string, seconds int) string {
	return fmt.Sprintf(`<PeriodicReport TriggerId="%s">%d</PeriodicReport>`, id, seconds)
}

func onCellChange(id string) string {
	return `<CellChange><AnyCellChange TriggerId="` + id + `"/></CellChange>`
}

func configuration(scope, criteria string) body {
	return locationInfo(`<Configuration ConfigScope="` + scope + `"><TriggeringCriteria>` + criteria + `</TriggeringCriteria></Configuration>`)
}

func triggerOn(criteria string, names ...string) body {
	return profile("reporting-trigger", `id="t1"`, targets(names...)+configuration("Full", criteria).text)
}

func updateOn(criteria string, names ...string) body {
	return profile("reporting-trigger", `id="t1"`, targets(names...)+configuration("Update", criteria).text)
}

func overrideOn(criteria string, names ...string) body {
	return profile("trigger-override", `id="o1"`, targets(names...)+configuration("Full", criteria).text)
}

func liftFrom(names ...string) body { return profile("trigger-override", `id="o2"`, targets(names...)) }

// fired is a report that a trigger caused.
func fired(id string, code int, more ...string) body {
	return report("<TriggerId>"+id+"</TriggerId>", at(code), strings.Join(more, ""))
}

// orders sends a trigger or an override, and demands its outcome.
func (a *agent) orders(b body, statuses ...string) {
	a.rig.t.Helper()
	a.send(b)
	a.told(append([]string{"outcome"}, statuses...)...)
}

// radio registers a user's device.
func (r *rig) radio(name string) *agent {
	r.t.Helper()
	a := r.agent(name)
	a.register()
	return a
}

// runs demands that the next configuration has exactly these live criteria.
func (a *agent) runs(criteria ...string) {
	a.rig.t.Helper()
	standard, surplus, _ := strings.Cut(strings.Join(criteria, ""), "<anyExt>")
	if surplus != "" {
		surplus = "<anyExt>" + surplus
	}
	has(a.rig.t, a.configured().Body, "<TriggeringCriteria>"+standard+"<GeographicalAreaChange/>"+surplus+"</TriggeringCriteria>")
}
