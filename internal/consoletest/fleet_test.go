package consoletest

import (
	"fmt"
	"regexp"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestAgesAreByTheServersClock(t *testing.T) {
	t.Parallel()
	s := serve(t, "")
	p := newTab(t, s.Console())
	p.before("{ const now = Date.now; Date.now = () => now() - 3 * 3600e3; }")
	p.do(chromedp.Navigate(s.Console() + "#fresh=300"))
	p.shows("#users-empty", "Nobody has reported")
	s.report(
		fix{user: "ana", lat: 40.41, lon: -3.70, accuracy: 12, bearing: 90, kmh: 50},
		fix{user: "ben", lat: 40.42, lon: -3.71, age: 10 * time.Minute},
		fix{user: "cleo", lat: 40.43, lon: -3.69, age: 2 * time.Hour},
		fix{user: "dev"},
	)
	p.shows("#users [role=option]", `^ana \d+ (s|min) ±21 m · 50 km/h E\|ben 1\d min .*\|cleo old · 2 h \d min .*\|dev .* no position · cell 214`)
	p.matches("all('#users .mark').map((e) => e.classList[1])", "^fresh,ageing,old,unplaced$")
	p.paints(`\|cleo\|2 h \d min old\|`)
	age := textOf("#users [aria-posinset='1'] .age")
	p.until(age + " !== " + quoted(p.eval(age)))

	p.click("#counts button", "Old 1")
	p.lists("cleo")
	p.click("#counts button", "All 4")
	p.enter("#search", "BE")
	p.lists("ben")
	p.shows("#headline", `^Ageing: 1\d min ago$`)
	p.eval("location.hash = 'user=" + uri("ben") + "'")
	p.shows("#headline", "^Old: ")

	// A cell alone must not make the position look new.
	s.report(fix{user: "ben"})
	p.shows("#facts", `^Old: 1\d min ago A newer report, .* has no position, only the cell 214.* 40\.4200\d° N, 3\.710\d\d° W`)
	if _, err := s.Erase("sip:cleo@mc.example.org"); err != nil {
		t.Fatal(err)
	}
	p.lists("ana", "ben", "dev")
}

func TestEmergenciesAndLateReports(t *testing.T) {
	t.Parallel()
	s := serve(t, "")
	s.report(fix{user: "ana", lat: 40.41, lon: -3.70}, fix{user: "ben", lat: 40.42, lon: -3.71}, fix{user: "zoe", lat: 40.43, lon: -3.72})
	p := s.open("#user=" + uri("ana"))
	p.lists("ana", "ben", "zoe")
	p.hides("#emergencies")

	s.report(fix{user: "ana", lat: 41, lon: -3, age: time.Hour}, fix{user: "zoe", lat: 50, lon: 10, emergency: true})
	p.lists("zoe", "ana", "ben")
	p.matches("one('[aria-live=assertive]').textContent", `^Emergency: zoe\.$`)
	p.matches("document.title", "1 emergency")
	p.paints(`\|EMERGENCY zoe\|[^|]*out of view\|`)
	p.shows("#facts", `Position 40\.4(1000|0999)° N`)

	s.report(fix{user: "ana", lat: 42, lon: -3, age: time.Hour, emergency: true})
	p.matches("one('[aria-live=assertive]').textContent", `^Late emergency: ana\.$`)
	p.shows("#facts", `Late emergency, with a fix 1 h \d min old at 4[12]\.\d+° N.* Position 40\.4(1000|0999)° N`)
	p.paints(`\|LATE EMERGENCY ana\|1 h`)

	// One that ends while nobody is looking stays until it is dismissed, on whichever tab.
	p.click("#tab-audit", "")
	s.report(fix{user: "zoe", lat: 50.1, lon: 10})
	p.shows("#emergencies", "Late emergency: ana.*Ended emergency: zoe")
	p.click("#emergencies a", "zoe")
	p.shows("#details-title", "^zoe$")
	p.click("#dismiss", "")
	p.hides("#emergencies")
	p.lists("ana", "ben", "zoe")
}

func TestFilterByGroup(t *testing.T) {
	t.Parallel()
	o := &owner{Peer: siptest.New(t, "tcp")}
	s := serve(t, o.yaml())
	s.report(fix{user: "ana", lat: 1, lon: 1}, fix{user: "ben", lat: 1, lon: 2}, fix{user: "cleo", lat: 2, lon: 1})
	p := s.open("#tab=groups")
	p.excuse("status of 404")
	p.shows("#groups .empty", "No group or alias is followed")
	p.click("#tab-map", "")

	p.enter("#filter input", "sip:grp-fire@elsewhere.example.net")
	p.shows("#standing", "is no user, group or alias of this system")
	p.lists()

	p.enter("#filter input", "grp-fire")
	o.accept()
	p.shows("#standing", "grp-fire is pending")
	o.tell("grp-fire", "ana", "ben")
	p.shows("#standing", "^Only grp-fire")
	p.lists("ana", "ben")
	o.tell("grp-fire", "ben", "cleo")
	p.lists("ben", "cleo")

	p.click("#tab-groups", "")
	p.shows("#groups tbody tr", "^grp-fire group ok .* 2 ben cleo$")
	p.do(chromedp.Evaluate[chromedp.Void]("history.back()"))
	p.click("#filter input", "")
	p.matches("[...one('#filter input').list.options].map((o) => o.value)", "^"+uri("grp-fire")+"$")
	p.enter("#filter input", "")
	p.lists("ana", "ben", "cleo")
}

func TestMarkupStaysText(t *testing.T) {
	t.Parallel()
	const label, user = `<img src=x id=planted>&amp;`, `%3Cb%20id=planted%3E&lt'`
	s := serveTraced(t)
	s.report(fix{user: user, label: label, lat: 1, lon: 1, emergency: true})
	p := s.open("")
	literal := regexp.QuoteMeta(label)
	check := func(selector, pattern string) {
		t.Helper()
		p.shows(selector, pattern)
		if p.eval("one('#planted, main img, #emergencies img')") != "null" {
			t.Fatalf("a peer's text became an element beside %s", selector)
		}
	}
	p.click("#users [role=option]", "")
	check("#users .name", "id=planted.*&lt' · "+literal)
	check("#details-title", literal)
	check("#emergencies", "&lt'")
	check("#facts", "Device "+literal)
	p.click("#facts a", "Audit")
	check("#audit tbody", "read-history .*id=planted")
	p.click("#tab-trace", "")
	p.click("#ladder [role=option]", "")
	check("#lanes", "id=planted")
	check("#decoded", literal)
	check("#raw", "<location-info xmlns")
}

func TestTenThousandUsers(t *testing.T) {
	s := serve(t, "")
	fleet := make([]fix, 10_000)
	for i := range fleet {
		fleet[i] = fix{user: fmt.Sprint("unit", i), lat: 40 + float64(i/100)/100, lon: -4 + float64(i%100)/100}
	}
	s.flood(fleet[:8000])
	p := s.open("")
	s.flood(fleet[6000:])
	s.report(fix{user: "unit5050", lat: 40.5, lon: -3.5, emergency: true})
	p.shows("#counts", "^All 10,000 Emergency 1 ")
	p.shows("#users .name", `^unit5050\|unit0\|unit1\|unit2\|`)
	p.paints(`\|EMERGENCY unit5050\|`)
	// Each of the others is in a cluster, or alone in its cell.
	p.matches("painted.reduce((sum, {text}) => sum + (Number(text) || 0), 0)", `^99\d\d$`)

	p.eval("one('#users').focus()")
	p.press(kb.End + kb.Enter)
	p.shows("#details-title", "^unit9999$")
	p.shows("#users [aria-posinset='10000'][aria-setsize='10000']", "^unit9999")
	p.until("document.querySelectorAll('*').length < 600")
	p.enter("#search", "unit1234")
	p.lists("unit1234")
	p.paints(`\|unit1234\|`)
}
