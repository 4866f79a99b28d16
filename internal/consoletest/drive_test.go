package consoletest

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// eval returns the value of an expression as text.
func (p *tab) eval(expression string) string {
	p.t.Helper()
	return run(p, chromedp.Evaluate[string]("String("+expression+")"))
}

func poll(holds func() bool) bool {
	tick := time.Tick(40 * time.Millisecond)
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); <-tick {
		if holds() {
			return true
		}
	}
	return false
}

// matches waits until the value of an expression matches a pattern.
func (p *tab) matches(expression, pattern string) {
	p.t.Helper()
	var got string
	if re := regexp.MustCompile(pattern); !poll(func() bool { got = p.eval(expression); return re.MatchString(got) }) {
		p.t.Fatalf("%s is %.2000q, want %q", expression, got, pattern)
	}
}

func (p *tab) until(condition string) {
	p.t.Helper()
	p.matches(condition, "^true$")
}

func quoted(text string) string {
	out, _ := json.Marshal(text)
	return string(out)
}

// textOf is an expression for the texts of the visible elements that a selector picks, with "|" between them.
func textOf(selector string) string {
	return "all(" + quoted(selector) + `).map((e) => e.innerText.replace(/\s+/g, ' ').trim()).join('|')`
}

// shows waits until the visible elements' text matches a pattern.
func (p *tab) shows(selector, pattern string) {
	p.t.Helper()
	p.matches(textOf(selector), pattern)
}

func (p *tab) hides(selector string) {
	p.t.Helper()
	p.until("!all(" + quoted(selector) + ").length")
}

// lists waits until the list of devices has exactly these names.
func (p *tab) lists(names ...string) {
	p.t.Helper()
	p.shows("#users .name", "^"+regexp.QuoteMeta(strings.Join(names, "|"))+"$")
}

// paints waits until the canvas's texts, with "|" around each, match a pattern.
func (p *tab) paints(pattern string) {
	p.t.Helper()
	p.matches("'|' + painted.map(({text}) => text).join('|') + '|'", pattern)
}

func (p *tab) numbers(expression string, into ...*float64) {
	p.t.Helper()
	text := p.eval(expression)
	for i, field := range strings.SplitN(text, ",", len(into)) {
		if _, err := fmt.Sscan(field, into[i]); err != nil {
			p.t.Fatalf("%s is %q", expression, text)
		}
	}
}

// click clicks the first visible element that a selector picks and that holds a text.
func (p *tab) click(selector, text string) {
	p.t.Helper()
	element := "all(" + quoted(selector) + ").find((e) => e.textContent.includes(" + quoted(text) + "))"
	p.until("Boolean(" + element + ")")
	var x, y float64
	p.numbers(`((e) => { e.scrollIntoView({block: 'nearest'}); const b = e.getBoundingClientRect();
		return [b.x + Math.min(b.width / 2, 300), b.y + b.height / 2]; })(`+element+")", &x, &y)
	p.do(chromedp.MouseClickXY(x, y))
}

func (p *tab) press(keys string) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(keys))
}

// enter replaces a field's text by typing, and presses Enter.
func (p *tab) enter(selector, text string) {
	p.t.Helper()
	p.eval("one(" + quoted(selector) + ").focus(), document.activeElement.select()")
	if text == "" {
		text = kb.Backspace
	}
	p.press(text + kb.Enter)
}

// tabTo presses Tab until an element has the focus, and demands that the focus can be seen at each stop.
func (p *tab) tabTo(selector string) {
	p.t.Helper()
	for range 60 {
		p.press(kb.Tab)
		if p.eval("document.activeElement !== document.body && getComputedStyle(document.activeElement).outlineStyle === 'none'") == "true" {
			p.t.Fatalf("the focus cannot be seen on %s", p.eval("document.activeElement.outerHTML"))
		}
		if p.eval("document.activeElement.matches("+quoted(selector)+")") == "true" {
			return
		}
	}
	p.t.Fatalf("Tab does not reach %s", selector)
}
