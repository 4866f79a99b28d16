package lms

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// watched starts a server on which desk follows ana at interval 0.
func watched(t *testing.T) (r *rig, ana *agent, desk *dialog) {
	t.Helper()
	r = serve(t, usual)
	desk = r.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok")
	return r, r.agent("ana"), desk
}

func TestReportIsRelayedWithItsCodes(t *testing.T) {
	t.Parallel()
	const set = `<CurrentLocation>` + cell + `<CurrentCoordinate>` +
		`<longitude type="Normal"><threebytes>106931</threebytes></longitude>` +
		`<latitude type="Normal"><threebytes>4553932</threebytes></latitude>` +
		`<anyExt><altitude type="Normal"><twobytes>-12</twobytes></altitude></anyExt></CurrentCoordinate>` +
		`<anyExt><locTimestamp>1999-03-01T09:30:00Z</locTimestamp></anyExt></CurrentLocation>`
	for _, transport := range []string{"udp", "tcp"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			r := serve(t, usual)
			desk := r.agentOn(siptest.New(t, transport), "desk").subscribe(subscribeTo(0, "ana"))
			desk.told("ana ok")
			r.agentOn(siptest.New(t, transport), "ana").send(report("<TriggerId>t1</TriggerId>", set))
			has(t, desk.told("ana 4553932").Body,
				`<notification xmlns="urn:x-mcxloc:1" subscriber="sip:desk@mc.example.org">`+
					`<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Report ReportType="NonEmergency">`+
					`<TriggerId>t1</TriggerId><mcptt-reporting-uri>sip:ana@mc.example.org</mcptt-reporting-uri>`+
					set+`</Report></location-info></notification>`)
			lacks(t, r.log.String(), "4553932")
		})
	}
}

func TestWhichReportIsTheLatest(t *testing.T) {
	t.Parallel()
	const minute, year = time.Minute, 365 * 24 * time.Hour
	good := report(aged(1, 10*minute))
	for name, c := range map[string]struct {
		reports  []body
		notified []string
		latest   string
	}{
		"later":          {[]body{good, report(aged(2, minute))}, []string{"ana 1", "ana 2"}, "ana 2"},
		"same time":      {[]body{good, good}, []string{"ana 1", "ana 1"}, "ana 1"},
		"no time":        {[]body{good, report(at(2))}, []string{"ana 1", "ana 2"}, "ana 2"},
		"late":           {[]body{good, report(aged(2, 20*minute))}, []string{"ana 1", "ana 2 late"}, "ana 1"},
		"future":         {[]body{good, report(aged(2, -3*year))}, []string{"ana 1", "ana 2 late"}, "ana 1"},
		"future first":   {[]body{report(aged(2, -3*year)), good}, []string{"ana 2", "ana 1"}, "ana 1"},
		"clock put back": {[]body{report(aged(1, -4*minute)), report(at(2))}, []string{"ana 1", "ana 2"}, "ana 2"},
		"late after a fast clock": {
			[]body{report(aged(1, -4*minute)), report(aged(2, 10*minute))}, []string{"ana 1", "ana 2 late"}, "ana 1",
		},
		"empty":       {[]body{good, report(location())}, []string{"ana 1"}, "ana 1"},
		"no location": {[]body{good, report()}, []string{"ana 1"}, "ana 1"},
		"0, 0":        {[]body{good, report(at(0))}, []string{"ana 1"}, "ana 1"},
		"cell only":   {[]body{good, report(location(cell))}, []string{"ana 1", "ana -"}, "ana 1"},
		"rollover":    {[]body{good, report(aged(2, 1024*7*24*time.Hour+minute))}, []string{"ana 1", "ana 2"}, "ana 2"},
		"history": {
			[]body{good, report(at(2), `<history-indicator xmlns="urn:x-mcxloc:1"/>`)}, []string{"ana 1"}, "ana 1",
		},
		"late emergency": {
			[]body{good, emergency(aged(2, 20*minute))}, []string{"ana 1", "ana 2 emergency late", "ana 1"}, "ana 1",
		},
		"future emergency": {
			[]body{good, emergency(aged(2, -year))}, []string{"ana 1", "ana 2 emergency late", "ana 1"}, "ana 1",
		},
		"empty emergency": {[]body{good, emergency()}, []string{"ana 1", "ana - emergency"}, "ana 1 emergency"},
		"emergency in the info body": {
			[]body{multipart(info(`<emergency-ind><mcpttBoolean>true</mcpttBoolean></emergency-ind>`), good)},
			[]string{"ana 1 emergency"}, "ana 1 emergency",
		},
	} {
		// A checkpoint packs the held fix, and the next report may then be judged without unpacking it.
		for form, packed := range map[string]bool{"open": false, "packed": true} {
			t.Run(name+"/"+form, func(t *testing.T) {
				t.Parallel()
				r, ana, desk := watched(t)
				for _, b := range c.reports {
					if ana.send(b); !packed {
						continue
					}
					if _, err := r.server.checkpoint(); err != nil {
						t.Fatal(err)
					}
				}
				r.holds("ana", c.latest)
				if stored := r.stored(); len(stored) != len(c.reports) {
					t.Errorf("of %d reports, these are stored: %v", len(c.reports), stored)
				}
				ana.send(report(at(99), label("marker")))
				desk.told(slices.Concat(c.notified, []string{"ana/marker 99"})...)
			})
		}
	}
}

func TestTimeThatIsPassedOn(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	ana.send(report(location(point(1), "<anyExt><locTimestamp>2999-01-01T00:00:00Z</locTimestamp></anyExt>")))
	future := desk.told("ana 1").Body
	has(t, future, "time-of-receipt")
	lacks(t, future, "2999-")
	has(t, r.log.String(), "a report is dated in the future")

	truly := time.Now().Add(-time.Hour)
	ana.send(report(location(point(2), measured(truly.UTC().AddDate(0, 0, -1024*7)))))
	rolled := desk.told("ana 2").Body
	has(t, rolled, "<locTimestamp>"+stamp(truly))
	lacks(t, rolled, "time-of-receipt")

	ana.send(report(at(3)))
	has(t, desk.told("ana 3").Body, "time-of-receipt", "<locTimestamp>", "<TriggerId>unspecified</TriggerId>")
}

func TestCellGoesBesideTheLastPosition(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana, desk := r.agent("ana"), r.agent("desk")
	ana.send(report(at(1)))
	ana.send(report(location(cell, point(0))))
	desk.send(request("ana"))
	_, further, _ := strings.Cut(desk.told("ana 1").Body, "earlier")
	has(t, further, ecgi)
	lacks(t, further, "CurrentCoordinate")

	ana.send(report(at(2)))
	desk.send(request("ana"))
	lacks(t, desk.told("ana 2").Body, ecgi)
}

func TestEmptyEmergencyKeepsTheCell(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	ana.send(report(location(cell)))
	ana.send(emergency())
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"))
	has(t, desk.told("ana ok", "ana - emergency").Body, ecgi)
}

func TestLatestMeasuredSetGoesInFront(t *testing.T) {
	t.Parallel()
	_, ana, desk := watched(t)
	ana.send(report(aged(1, time.Hour), earlier(aged(2, time.Minute), aged(3, -time.Hour), location(cell), at(0))))
	_, further, _ := strings.Cut(desk.told("ana 2").Body, "earlier")
	has(t, further, point(1), point(3), ecgi)
	lacks(t, further, point(2), point(0))
}

func TestVeryManySets(t *testing.T) {
	t.Parallel()
	const count = 1000
	r, ana, desk := watched(t)
	now := time.Now()
	var sets []string
	for i := range count {
		code := i*7%count + 1 // in no order
		sets = append(sets, location(point(code), measured(now.Add(time.Duration(code-count)*time.Minute))))
	}
	ana.send(report(sets[0], earlier(sets[1:]...)))
	var all string
	for lines := []string(nil); !slices.Contains(lines, "ana 1000"); {
		m := desk.Accept("NOTIFY")
		lines, all = gist(t, m), all+m.Body
	}
	for code := 1; code <= count; code++ {
		if n := strings.Count(all, point(code)); n != 1 {
			t.Fatalf("set %d was notified %d times", code, n)
		}
	}
	r.holds("ana", "ana 1000")
}

func TestEncryptedValuesAreRelayed(t *testing.T) {
	t.Parallel()
	sealed := func(name, cipher string) string {
		return `<` + name + ` type="Encrypted"><EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#">` +
			`<CipherData><CipherValue>` + cipher + `</CipherValue></CipherData></EncryptedData></` + name + `>`
	}
	coordinate := "<CurrentCoordinate>" + sealed("longitude", "QUJD") + sealed("latitude", "REVG") + "</CurrentCoordinate>"
	r, ana, desk := watched(t)
	ana.send(report(at(1)))
	ana.send(report(location(coordinate)))
	has(t, desk.told("ana 1", "ana -").Body, coordinate)

	r.crash(usual)
	chief := r.agent("chief")
	chief.send(request("ana"))
	has(t, chief.told("ana -").Body, coordinate)
}

func TestReportOnlyForOneself(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	ana.ask(403, "MESSAGE", report("<mcptt-reporting-uri>sip:ben@mc.example.org</mcptt-reporting-uri>", at(1)))
	ana.ask(403, "MESSAGE", report(at(2), `<reporter xmlns="urn:x-mcxloc:1"><user id="sip:ben@mc.example.org"/></reporter>`))
	r.agent("mcs").ask(403, "MESSAGE", report(at(3)))
	ana.send(report("<mcptt-reporting-uri>sip:ana@MC.example.org</mcptt-reporting-uri>", at(4)))
	same(t, r.stored(), "4")
}

func TestThousandReportsArriveInOrder(t *testing.T) {
	t.Parallel()
	_, ana, desk := watched(t)
	ana.burst(1000)
	desk.told(numbered("ana ", 1, 1000)...)
	ana.accepted(1000)
}

func TestEachPartyGetsItsOwnService(t *testing.T) {
	t.Parallel()
	for service, other := range map[string]string{"mcptt": "mcdata", "mcdata": "mcvideo", "mcvideo": "mcptt"} {
		t.Run(service, func(t *testing.T) {
			t.Parallel()
			icsi := func(service string) string { return "urn:urn-7:3gpp-service.ims.icsi." + service }
			isIn := func(service string, m *siptest.Message) {
				t.Helper()
				has(t, m.String(), "P-Asserted-Service: "+icsi(service), "application/vnd.3gpp."+service+"-location-info+xml",
					`xmlns="urn:3gpp:ns:`+service+`LocationInfo:1.0"`)
			}
			r := serve(t, usual)
			ana, desk := r.agent("ana"), r.agent("desk")
			isIn(service, ana.register("P-Preferred-Service: "+icsi(service)))
			chief := r.agent("chief").subscribe(subscribeTo(0, "ana"), "P-Asserted-Service: "+icsi(other))
			chief.told("ana ok")
			chief.refresh(200, subscribeTo(0, "ana"))
			chief.told("ana ok")

			desk.send(freshRequest("ana").in(other))
			id, asked := ana.asked()
			isIn(service, asked)
			ana.send(answerTo(id, at(1)).in(service))
			isIn(other, desk.told("ana 1"))
			has(t, chief.told("ana 1").Body, "<"+other+"-reporting-uri>", "<TriggerId>on-demand</TriggerId>")
		})
	}
}

// BenchmarkDurableReport goes from a loopback socket to a real disk and back, so it includes the peer's own work.
func BenchmarkDurableReport(b *testing.B) {
	for _, c := range []struct {
		name     string
		inFlight int
	}{{"alone", 1}, {"256-in-flight", 256}} {
		b.Run(c.name, func(b *testing.B) {
			r, _ := serveOnDisk(b, usual)
			ana := r.agent("ana")
			b.ReportAllocs()
			b.ResetTimer()
			for sent := 0; sent < b.N; sent += c.inFlight {
				count := min(c.inFlight, b.N-sent)
				ana.burst(count)
				ana.accepted(count)
			}
		})
	}
}

func TestAnOldFixWhoseTimeHasASpaceIsStillOld(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	r.agent("ana").send(report(at(1)))
	r.agent("ana").send(report(regexp.MustCompile(`(\d)T(\d)`).ReplaceAllString(aged(2, time.Hour), "$1 $2")))
	r.holds("ana", "ana 1")
}
