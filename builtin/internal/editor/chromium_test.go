package editor_test

import (
	"context"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// chromium starts the browser, or skips the test if there is none.
func chromium(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("USHER_REQUIRE_CHROMIUM") == "" {
		t.Skip("chromium is not installed")
	}
	must(t, err)
	opts := append(chromedp.DefaultExecAllocatorOptions[:], // these turn background networking off
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.StartTimeout(2*time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("accept-lang", "en-US"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // as root it does not start otherwise
	)
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), opts...)
	t.Cleanup(stopAllocator)
	browser, stop := chromedp.NewContext(allocator)
	t.Cleanup(stop)
	must(t, chromedp.Do(browser))
	return browser
}

// tab is a window with cookies of its own.
type tab struct {
	t   *testing.T
	ctx context.Context

	mu     sync.Mutex
	alerts []string
}

func newTab(browser context.Context, t *testing.T) *tab {
	ctx, closeTab := chromedp.NewContext(browser, chromedp.WithNewBrowserContext())
	t.Cleanup(closeTab)
	b := &tab{t: t}
	must(t, chromedp.Listen(ctx, func(event any) {
		if opened, ok := event.(*page.EventJavascriptDialogOpening); ok {
			b.mu.Lock()
			defer b.mu.Unlock()
			b.alerts = append(b.alerts, opened.Message)
		}
	}))
	ctx, cancel := context.WithTimeout(ctx, 5*time.Minute)
	t.Cleanup(cancel)
	b.ctx = ctx
	b.do(chromedp.EmulateViewport(1280, 800))
	return b
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	must(b.t, chromedp.Do(b.ctx, steps...))
}

// load runs a step that leads to another page, and returns that page's status.
func (b *tab) load(step chromedp.Action[chromedp.Void]) int {
	b.t.Helper()
	response, err := chromedp.RunResponse(b.ctx, step)
	must(b.t, err)
	return int(response.Status)
}

func (b *tab) open(address string) int {
	b.t.Helper()
	return b.load(chromedp.Navigate(address))
}

// press clicks a link or a form's button.
func (b *tab) press(selector string) int {
	b.t.Helper()
	return b.load(chromedp.Click(chromedp.CSS(selector)))
}

func (b *tab) signIn(link string) int {
	b.t.Helper()
	b.open(link)
	return b.press("button.primary")
}

func (b *tab) fill(selector, text string) {
	b.t.Helper()
	b.do(chromedp.SendKeys(chromedp.CSS(selector), text))
}

func evaluate[T any](b *tab, script string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script))
	must(b.t, err)
	return value
}

func (b *tab) text() string { return evaluate[string](b, "document.body.innerText") }

// await waits until an element has a text.
func (b *tab) await(selector, text string) {
	b.t.Helper()
	script := "document.querySelector(" + strconv.Quote(selector) + ").textContent.includes(" + strconv.Quote(text) + ")"
	if _, err := chromedp.Run(b.ctx, chromedp.Poll[bool](script, chromedp.WithPollingMutation())); err != nil {
		b.t.Fatalf("%s never had %q: %v\n%s", selector, text, err, b.text())
	}
}

func cellAt(node, who string) string { return `[id="` + node + "|" + who + `"]` }
