package consoletest

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp/kb"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestTables(t *testing.T) {
	t.Parallel()
	s := serve(t, "")
	p := s.open("#tab=subscriptions")
	p.excuse("status of 400")
	p.shows("#subscriptions .empty", "Nobody is subscribed")
	s.subscribe(200, "desk", "ana")
	s.subscribe(200, "desk", "ben")
	p.shows("#subscriptions caption", "^2 subscriptions$")
	p.enter("#subscriptions input", "ben")
	p.shows("#subscriptions tbody tr", `^desk ben 1 every 30 s mcptt \d+ min 0 [^|]*$`)
	p.enter("#subscriptions input", "sip:@")
	p.shows("#subscriptions .error", "user: ")

	p.click("#tab-partners", "")
	p.shows("#partners .empty", "No partner system")
	partner := siptest.New(t, "tcp").Address()
	other := serve(t, `partners: [{domain: partner.example.net, identity: "sip:lms@partner.example.net", address: "`+partner+
		`", may: [request, history], targets: ["sip:*@mc.example.org"]}]`)
	other.open("#tab=partners").shows("#partners tbody tr", "^partner.example.net sip:lms@partner.example.net "+partner+" request, history 0$")
}

func TestAuditLog(t *testing.T) {
	t.Parallel()
	s := serve(t, "")
	for i := range 60 {
		s.subscribe(200, "desk", fmt.Sprint("unit", i))
	}
	s.subscribe(403, "eve", "unit7")
	p := s.open("#tab=audit")
	p.shows("#audit tbody tr", `HTTP from 127\.0\.0\.1 read-events.*eve subscribe refused unit7\|.*desk subscribe unit59\|`)
	p.enter("#audit input", "desk")
	p.shows("#audit td:nth-child(4)", `^unit59\|.*\|unit10$`)
	p.click("#older", "")
	p.shows("#audit td:nth-child(4)", `^unit9\|.*\|unit0$`)
	p.matches("one('#older').ariaDisabled", "true")
	p.click("#newer", "")
	p.shows("#audit td:nth-child(4)", `^unit59\|`)
	p.enter("#audit input", "unit7")
	p.shows("#audit td:nth-child(2)", `^eve\|desk$`)
}

func TestTrace(t *testing.T) {
	t.Parallel()
	s := serve(t, "")
	p := s.open("#tab=trace")
	const arrows = "all('#ladder [role=option]').map((e) => e.ariaLabel.replace(/, [\\d:.]+$/, '')).join('|')"
	p.shows("#ladder-empty", "Tracing is off")
	p.click("#tracing", "")
	p.shows("#ladder-empty", "Tracing is on")
	p.matches("one('#tracing').ariaChecked", "true")

	s.report(fix{user: "ana", lat: 40, lon: 3})
	s.subscribe(403, "eve", "ana")
	dialog := s.subscribe(200, "desk", "ben")
	odd := strings.NewReplacer("<threebytes>", "", "</threebytes>", "").Replace(fix{user: "cleo", lat: 1, lon: 1}.xml())
	s.peer.Ask(s.port.Addr(), 200, head("MESSAGE", "cleo", locationType), odd)
	p.shows("#lanes b", `^lms\|ana\|eve\|desk\|cleo$`)
	p.matches(arrows, `^MESSAGE[^|]* from ana[^|]*\|200 OK to ana\|SUBSCRIBE[^|]* from eve[^|]*\|403 Forbidden to eve, refused\|.*from cleo, \d deviation`)
	p.until(`((arrow, lane) => Math.abs(arrow.right - lane.x - lane.width / 2) < 2)(
		one('.refusal .arrow').getBoundingClientRect(), all('#lanes > div')[2].getBoundingClientRect())`)

	p.click("#problems", "")
	p.matches(arrows, `403 Forbidden.*from cleo`)
	p.until("!/ OK to ana|NOTIFY/.test(" + arrows + ")")
	p.click("#ladder [role=option]", "from cleo")
	p.shows("#decoded", `⚠ .*longitude.*Clause .*CONTENT report`)
	p.shows("#raw", `^MESSAGE sip:lms@mc\.example\.org SIP/2\.0 Via: .*`+regexp.QuoteMeta(odd)+"$")
	p.until("one('#decoded').getBoundingClientRect().right <= one('#raw').getBoundingClientRect().left")
	p.press(kb.Escape)
	p.hides("#message")
	p.click("#problems", "")

	p.enter("#trace-user input", "ana")
	p.shows("#lanes b", `^lms\|ana\|eve$`)
	p.enter("#trace-user input", "")
	p.enter("#trace-call input", dialog)
	p.shows("#lanes b", `^lms\|desk$`)
	p.matches(arrows, "NOTIFY[^|]* to desk")
	p.enter("#trace-call input", "")

	var crowd []fix
	for i := range 200 {
		crowd = append(crowd, fix{user: fmt.Sprint("unit", i), lat: 1, lon: 1})
	}
	s.flood(crowd)
	s.report(fix{user: "zoe", lat: 1, lon: 1})
	p.matches(arrows, "200 OK to zoe$")
	p.shows("#lanes b", `\|165 others$`)
	p.until("all('#ladder [role=option]').length < 40")
	if _, err := s.Erase("sip:zoe@mc.example.org"); err != nil {
		t.Fatal(err)
	}
	p.shows("#ladder-empty", "Tracing is on")
	s.peer.Ask(s.port.Addr(), 404, strings.ReplaceAll(head("MESSAGE", "eve", locationType), uri("eve"), "sip:lms@other.example.net"), odd)
	p.shows("#lanes b", `^lms\|lms@other\.example\.net$`)
	p.click("#tracing", "")
	p.shows("#ladder-empty", "Tracing is off")
	p.hides("#ladder")
}

func TestKeyboardAlone(t *testing.T) {
	t.Parallel()
	s := serve(t, "")
	s.report(fix{user: "ana", lat: 40, lon: 3}, fix{user: "ben", lat: 41, lon: 3}, fix{user: "bea", lat: 42, lon: 3})
	p := s.open("")
	p.lists("ana", "bea", "ben")
	// KeyEvent would type the slash even though the page takes the key.
	call(p, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "keyDown", Key: "/", Text: "/"})
	p.press("be" + kb.ArrowDown + kb.ArrowDown)
	p.matches("document.getElementById(document.activeElement.getAttribute('aria-activedescendant'))?.textContent", "^ben")
	p.press(kb.Enter)
	p.shows("#users [aria-selected=true] .name, #details-title", `^ben\|ben$`)
	p.viewIs(41, 3, 15)
	p.tabTo("#canvas")
	p.press("-")
	p.viewIs(41, 3, 14)
	p.tabTo("#downloads a")
	p.press(kb.Escape)
	p.hides("#details")
	p.matches("document.activeElement.id", "^users$")

	p.tabTo("#tab-map")
	p.press(kb.ArrowRight)
	p.shows("[role=tab][aria-selected=true]", "^Subscriptions$")
	p.press(kb.End)
	p.shows("#ladder-empty", "Tracing is off")
	p.tabTo("#tracing")
	p.press(" ")
	p.shows("#ladder-empty", "Tracing is on")
	s.report(fix{user: "ana", lat: 40, lon: 3})
	p.shows("#trace-tally", "^2 messages")
	p.tabTo("#ladder")
	p.press(kb.End + kb.Enter)
	p.shows("#raw", `^SIP/2\.0 200 OK`)
	p.tabTo("#raw")
	p.press(kb.Escape)
	p.matches("document.activeElement.id", "^ladder$")
}
