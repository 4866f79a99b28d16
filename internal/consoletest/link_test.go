package consoletest

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms"
)

func TestReconnectAfterARestart(t *testing.T) {
	t.Parallel()
	s := serve(t, "")
	s.report(fix{user: "ana", lat: 40, lon: 3}, fix{user: "ben", lat: 41, lon: 3})
	p := s.open("#fresh=300")
	p.excuse("net::ERR_", "status of 503")
	p.shows("#counts", "Fresh 2")

	s.Drain(t.Context())
	p.shows("#trouble", "not taking reports")
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	p.shows("#stale", `Positions are stale: .* Last known to be current at \d\d:`)
	p.shows("#counts", "Fresh 0")
	p.shows("#users .age", `^stale · .*\|stale · `)
	p.paints(`\|ana\|[^|]* stale\|`)

	if _, err := lms.Erase(s.config(""), "sip:ben@mc.example.org", zerolog.Nop()); err != nil {
		t.Fatal(err)
	}
	s.start("")
	s.report(fix{user: "cleo", lat: 42, lon: 3})
	p.lists("ana", "cleo")
	p.shows("#counts", "Fresh 2")
	p.hides("#stale, #trouble")
}

// muffled is a response that is lost on the way while a flag is set.
type muffled struct {
	io.ReadCloser
	silent *atomic.Bool
}

func (m muffled) Read(data []byte) (int, error) {
	for {
		if n, err := m.ReadCloser.Read(data); err != nil || !m.silent.Load() {
			return n, err
		}
	}
}

// The proxy also serves the console under a path of its own, which only relative URLs survive.
func TestSilentStreamBehindAProxy(t *testing.T) {
	t.Parallel()
	s := serve(t, "")
	s.report(fix{user: "ana", lat: 40, lon: 3})
	var silent atomic.Bool
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: (s.port + 1).Addr()})
	proxy.ErrorLog = log.New(io.Discard, "", 0)
	proxy.ModifyResponse = func(r *http.Response) error {
		if r.Request.URL.Path == "/v1/events" {
			r.Body = muffled{r.Body, &silent}
		}
		return nil
	}
	front := httptest.NewServer(http.StripPrefix("/lms", proxy))
	t.Cleanup(front.Close)
	p := newTab(t, front.URL+"/lms/")
	p.do(chromedp.Navigate(front.URL + "/lms/"))
	p.lists("ana")

	silent.Store(true)
	s.report(fix{user: "ben", lat: 41, lon: 3})
	p.shows("#stale", "Positions are stale: the server is silent")
	p.lists("ana")
	silent.Store(false)
	p.lists("ana", "ben")
	p.hides("#stale")
}

func TestToken(t *testing.T) {
	t.Parallel()
	const first, second = "the-first-token-0123", "the-second-token-012"
	s := serve(t, "web: {token: "+first+"}")
	s.report(fix{user: "ana", lat: 40, lon: 3})
	p := newTab(t, s.Console())
	p.excuse("status of 401")
	p.do(chromedp.Navigate(s.Console()))
	p.shows("#login", "needs its token")
	p.press("wrong" + kb.Enter)
	p.shows("#login .error", "did not accept")
	p.lists()
	p.press(first + kb.Enter)
	p.lists("ana")

	p.do(chromedp.Reload())
	p.lists("ana")
	p.matches("[Object.values(sessionStorage), localStorage.length, document.cookie]", "^"+first+",0,$")
	p.until("![location.href, ...performance.getEntries().map(({name}) => name)].join().includes('" + first + "')")

	if _, err := s.Reload(s.config("web: {token: " + second + "}")); err != nil {
		t.Fatal(err)
	}
	s.report(fix{user: "ben", lat: 41, lon: 3})
	p.shows("#login .error", "did not accept")
	p.press(second + kb.Enter)
	p.lists("ana", "ben")
}
