package consoletest

import (
	"context"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// patience is long, since the browser shares the machine with other packages' tests.
const patience = 90 * time.Second

var shared struct {
	once    sync.Once
	browser context.Context
	stop    func()
	err     error
}

func TestMain(m *testing.M) {
	m.Run()
	if shared.stop != nil {
		shared.stop()
	}
}

// browser returns the one Chromium of the package. It can resolve no name, and reach no address but 127.0.0.1.
func browser(t *testing.T) context.Context {
	path := testprog.Require(t, "chromium", "chromium")
	shared.once.Do(func() { shared.browser, shared.stop, shared.err = launch(path) })
	if shared.err != nil {
		t.Fatal(shared.err)
	}
	return shared.browser
}

func launch(path string) (_ context.Context, stop func(), _ error) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("no-pings", true),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-domain-reliability", true),
		chromedp.Flag("disable-features", "Translate,MediaRouter,OptimizationHints,DnsOverHttps,AutofillServerCommunication,NetworkTimeServiceQuerying"),
	)
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, cancel := chromedp.NewContext(allocator)
	return ctx, func() { cancel(); release() }, chromedp.Do(ctx)
}
