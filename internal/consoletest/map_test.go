package consoletest

import (
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	devtools "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// centre returns the middle of the canvas in the window.
func (p *tab) centre() (x, y float64) {
	p.t.Helper()
	p.numbers("((b) => [b.x + b.width / 2, b.y + b.height / 2])(one('#canvas').getBoundingClientRect())", &x, &y)
	return x, y
}

// viewIs waits until the address names this centre and zoom.
func (p *tab) viewIs(lat, lon, zoom float64) {
	p.t.Helper()
	p.matches(fmt.Sprintf("param('at').split(',').every((n, i) => n && Math.abs(n - [%f, %f, %f][i]) < 0.003) || param('at')", lat, lon, zoom), "^true$")
}

// pixel is an expression for the colour at an offset from the canvas's middle.
func pixel(dx, dy int) string {
	return fmt.Sprintf(`((c) => c.getContext('2d').getImageData(c.width / 2 + %d * devicePixelRatio, c.height / 2 + %d * devicePixelRatio, 1, 1).data)(one('#canvas'))`, dx, dy)
}

const freshColour = "^10,122,85,255$"

func TestPanAndZoom(t *testing.T) {
	t.Parallel()
	s := serve(t, "")
	p := s.open("#at=0,0,10")
	const degree = 256 * 1024 / 360.0 // in pixels
	p.shows("#scale", "^20 km$")
	p.matches("one('#scale').offsetWidth", "^131$")
	p.paints(`\|0\.2° W\|0\.0° E\|0\.2° E\|.*\|0\.2° S\|0\.0° N\|0\.2° N\|`)

	x, y := p.centre()
	mouse := func(kind input.DispatchMouseEventType, x, y, wheel float64) {
		call(p, input.DispatchMouseEvent, input.DispatchMouseEventParams{Type: kind, X: x, Y: y, DeltaX: wheel, DeltaY: wheel, Button: "left", Buttons: 1, ClickCount: 1})
	}
	mouse("mousePressed", x, y, 0)
	mouse("mouseMoved", x-80, y+160, 0)
	mouse("mouseReleased", x-80, y+160, 0)
	p.viewIs(160/degree, 80/degree, 10)
	p.press(kb.ArrowLeft + kb.ArrowDown + kb.ArrowDown + "++-")
	p.viewIs(0, 0, 11)
	p.click("#zoom-out", "")
	p.viewIs(0, 0, 10)
	mouse("mouseWheel", x+200, y, -200)
	p.viewIs(0, 100/degree, 11)

	touch := func(kind input.DispatchTouchEventType, offsets ...float64) {
		points := []*input.TouchPoint{}
		for i, dx := range offsets {
			points = append(points, &input.TouchPoint{X: x + dx, Y: y, ID: new(float64(i))})
		}
		call(p, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: points})
	}
	touch("touchStart", -100)
	touch("touchMove", 100)
	touch("touchEnd")
	p.viewIs(0, 0, 11)
	touch("touchStart", -50, 50)
	touch("touchMove", -200, 200)
	touch("touchEnd")
	p.viewIs(0, 0, 13)
	p.do(chromedp.Reload())
	p.shows("#scale", "^2 km$")
}

func TestMarkersAcrossTheAntimeridian(t *testing.T) {
	t.Parallel()
	s := serve(t, "")
	s.report(fix{user: "west", lat: -17, lon: 179.99}, fix{user: "mid", lat: -17, lon: -180, accuracy: 34, bearing: 180, kmh: 9}, fix{user: "east", lat: -17, lon: -179.99})
	p := s.open("#theme=light&fresh=300")
	p.do(chromedp.EmulateViewport(1200, 720, chromedp.EmulateScale(2)))
	p.until("one('#canvas').width === 2 * one('#canvas').clientWidth")
	p.paints(`° E\|.*° W\|`)
	p.shows("#scale", "^[25]00 m$")
	p.matches("painted.filter(({text}) => /^[a-z]+$/.test(text)).sort((a, b) => a.x - b.x).map(({text}) => text)", "^west,mid,east$")
	p.matches(pixel(0, 0), freshColour)
	p.matches(pixel(0, 12), freshColour)                // the bearing
	p.matches(pixel(-30, -30)+"[3]", `^2\d$`)           // within the accuracy of 245 m
	p.matches(pixel(-70, -70)+"[3]", `^(0|1\d\d|255)$`) // beyond it: nothing, or the graticule

	x, y := p.centre()
	p.do(chromedp.MouseClickXY(x, y))
	p.shows("#details-title", "^mid$")
	p.press(kb.Escape + strings.Repeat(kb.ArrowUp, 12))
	p.until("!painted.some(({text}) => text === 'mid')")
	p.click("#fit", "")
	p.matches(pixel(0, 0), freshColour)
}

func TestTiles(t *testing.T) {
	t.Parallel()
	var asked sync.Map
	tiles := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked.Store(r.URL.Path, true)
		if !strings.HasPrefix(r.URL.Path, "/3/") {
			http.NotFound(w, r)
			return
		}
		_ = png.Encode(w, image.NewPaletted(image.Rect(0, 0, 256, 256), color.Palette{color.Gray{Y: 200}}))
	}))
	t.Cleanup(tiles.Close)
	s := serve(t, `web: {tiles: "`+tiles.URL+`/{z}/{x}/{y}.png", attribution: "<i>Made-up</i> tiles"}`)
	p := newTab(t, s.Console(), tiles.URL+"/")
	p.excuse("status of 404")
	p.before(`{ const pen = CanvasRenderingContext2D.prototype, { drawImage } = pen;
		pen.drawImage = function (image, ...box) { painted.push({ text: new URL(image.src).pathname }); drawImage.call(this, image, ...box); }; }`)
	p.do(chromedp.Navigate(s.Console() + "#at=10,180,3"))
	p.paints(`^[^°]*\|/3/7/3\.png\|/3/0/3\.png\|[^°]*$`)
	p.shows("#attribution", "^<i>Made-up</i> tiles$")

	p.click("#zoom-in", "")
	p.shows("#attribution", "^Some tiles did not load")
	p.paints(`\|/3/7/3\.png\|.*° E\|`)
	if _, ok := asked.Load("/4/15/7.png"); !ok {
		t.Error("the finer tile was not asked for")
	}
}

func TestTrackAndDownloads(t *testing.T) {
	t.Parallel()
	const token = "a token of some length"
	s := serve(t, "web: {token: "+token+"}")
	at := func(step int) fix {
		return fix{user: "ana", lat: 40 + math.Sin(float64(step))/2000, lon: 3 + float64(step)/1000, age: time.Duration(10-step) * 20 * time.Second}
	}
	s.report(fix{user: "ana", lat: 39, lon: 3, age: 48 * time.Hour}, at(1), at(2), at(6))
	s.upload(at(5), at(4), at(3))
	p, folder := newTab(t, s.Console()), t.TempDir()
	p.excuse("status of 401")
	p.do(chromedp.Navigate(s.Console() + "#theme=light&user=" + uri("ana")))
	p.shows("#login", "needs its token")
	p.press(token + kb.Enter)
	p.shows("#track-summary", "^6 fixes, 3 recovered")
	s.report(at(7))
	p.shows("#track-summary", "^7 fixes, 3 recovered")
	p.click("#track-fit", "")
	for _, colour := range []string{"0xffd16317", "0xffcf3485"} { // live and recovered, as ABGR
		p.until("((c) => new Uint32Array(c.getContext('2d').getImageData(0, 0, c.width / 2, c.height).data.buffer))(one('#canvas')).includes(" + colour + ")")
	}
	p.eval("one('#span').focus()")
	p.press(kb.End)
	p.shows("#track-summary", "^8 fixes")

	if _, err := chromedp.CallBrowser(p.ctx, devtools.SetDownloadBehavior, devtools.SetDownloadBehaviorParams{
		Behavior: "allow", DownloadPath: folder, BrowserContextID: chromedp.FromContext(p.ctx).BrowserContextID,
	}); err != nil {
		t.Fatal(err)
	}
	for name, each := range map[string]string{"GPX": "<trkpt", "CSV": uri("ana"), "GeoJSON": `"Point"`} {
		p.click("#downloads a", name)
		var text []byte
		if !poll(func() bool {
			text, _ = os.ReadFile(filepath.Join(folder, "ana."+strings.ToLower(name)))
			return strings.Count(string(text), each) == 8
		}) {
			t.Fatalf("the %s has:\n%s", name, text)
		}
	}
}

func TestDarkAndNarrow(t *testing.T) {
	t.Parallel()
	s := serveTraced(t)
	s.report(fix{user: "ana", lat: 40, lon: 3})
	p := s.open("#fresh=300&message=1&user=" + uri("ana"))
	call(p, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: "dark"}}})
	p.matches(pixel(0, 0), "^62,211,154,255$")
	p.click("#theme", "")
	p.matches(pixel(0, 0), freshColour)

	p.do(chromedp.EmulateViewport(360, 640))
	for _, view := range [][2]string{{"audit", "#audit table"}, {"trace", "#raw"}, {"map", "#details"}} {
		p.click("#tab-"+view[0], "")
		p.shows(view[1], "ana")
		p.matches("document.documentElement.scrollWidth", "^360$")
	}
	p.until("one('#canvas').clientWidth > 340 && one('#canvas').clientHeight > 200")
}
