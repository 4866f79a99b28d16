package consoletest

import (
	"context"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// probe runs before the console. It keeps the texts of the canvas's last frame, and gives the tests some shorthand.
const probe = `{
  const pen = CanvasRenderingContext2D.prototype, { clearRect, fillText } = pen;
  window.painted = [];
  pen.clearRect = function (...box) { painted = []; clearRect.apply(this, box); };
  pen.fillText = function (text, x, y) { painted.push({ text, x, y }); fillText.call(this, text, x, y); };
  window.one = (selector) => document.querySelector(selector);
  window.all = (selector) => [...document.querySelectorAll(selector)].filter((element) => element.checkVisibility());
  window.param = (key) => new URLSearchParams(location.hash.slice(1)).get(key) ?? '';
}`

// tab is the console in a window of its own. The test fails if it logs an error or asks another origin for anything.
type tab struct {
	t   *testing.T
	ctx context.Context

	mu      sync.Mutex
	origins []string
	excused []string // parts of errors that the test brings about
}

// newTab opens an empty window that may use the origins.
func newTab(t *testing.T, origins ...string) *tab {
	t.Helper()
	ctx, cancel := chromedp.NewContext(browser(t), chromedp.WithNewBrowserContext())
	p := &tab{t: t, ctx: ctx, origins: origins}
	var watchers sync.WaitGroup
	t.Cleanup(func() { cancel(); watchers.Wait() })
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(1200, 720)); err != nil {
		t.Fatal(err)
	}
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	watchers.Go(func() {
		for m, err := range messages {
			if err == nil && (m.Type == chromedp.ConsoleError || m.IsException()) && !p.excuses(m.Text) {
				t.Errorf("the page logs: %s (%s:%d)", m.Text, m.URL, m.Line+1)
			}
		}
	})
	watchers.Go(func() {
		for r, err := range requests {
			if err == nil && strings.HasPrefix(r.Request.URL, "http") &&
				!slices.ContainsFunc(p.origins, func(origin string) bool { return strings.HasPrefix(r.Request.URL, origin) }) {
				t.Errorf("the page asks for %s", r.Request.URL)
			}
		}
	})
	p.before(probe)
	return p
}

// open shows the server's console with a hash, and waits until it is live.
func (s *server) open(hash string) *tab {
	s.t.Helper()
	p := newTab(s.t, s.Console())
	p.do(chromedp.Navigate(s.Console() + hash))
	p.shows("#link", "Live")
	return p
}

func (p *tab) excuse(parts ...string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.excused = append(p.excused, parts...)
}

func (p *tab) excuses(text string) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.ContainsFunc(p.excused, func(part string) bool { return strings.Contains(text, part) })
}

func run[T any](p *tab, action chromedp.Action[T]) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		p.t.Fatal(err)
	}
	return value
}

// call sends a command of the DevTools protocol.
func call[P, R any](p *tab, command cdp.Command[P, R], params P) {
	p.t.Helper()
	if _, err := chromedp.Call(p.ctx, command, params); err != nil {
		p.t.Fatal(err)
	}
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	run(p, chromedp.Steps(steps...))
}

// before has a script run ahead of each page's own.
func (p *tab) before(script string) {
	p.t.Helper()
	call(p, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
}
