//go:build linux

package remote

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"dssihost/internal/test/testrig"
)

// page is the daemon's page in headless Chromium.
type page struct {
	*rig
	browser context.Context
}

// openBrowser starts Chromium. A script error or a breach of the page's policy fails the test.
func openBrowser(t *testing.T) context.Context {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testrig.Need(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	browser, stopBrowser := chromedp.NewContext(allocator)
	t.Cleanup(stopAllocator)
	testrig.Must(t, chromedp.Do(browser))

	messages, done := chromedp.Console(browser), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range messages {
			// Tests stop the daemon and send it wrong things, and the browser logs each such request.
			if err == nil && !strings.HasPrefix(message.Text, "Failed to load resource") &&
				(message.Type == chromedp.ConsoleError || message.Type == chromedp.ConsoleException) {
				t.Errorf("the page logged: %s", message.Text)
			}
		}
	}()
	t.Cleanup(func() {
		stopBrowser()
		<-done
	})
	return browser
}

func (p page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.browser, testrig.Timeout)
	defer cancel()
	testrig.Must(p.t, chromedp.Do(ctx, steps...))
}

// visit waits for the first paint, since Chromium drops all input until then.
func (p page) visit() {
	p.t.Helper()
	p.do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(p.HTTP))
	p.until("performance.getEntriesByName('first-contentful-paint').length")
}

func evaluate[T any](p page, script string) T {
	p.t.Helper()
	result, err := chromedp.Run(p.browser, chromedp.Evaluate[T](script))
	testrig.Must(p.t, err)
	return result
}

func (p page) until(condition string) {
	p.t.Helper()
	testrig.Eventually(p.t, condition, func() bool { return evaluate[bool](p, "Boolean("+condition+")") })
}

func element(selector string) string { return fmt.Sprintf("document.querySelector(%q)", selector) }

func labelled(label string) string { return fmt.Sprintf("[aria-label=%q]", label) }

func (p page) shows(selector, text string) {
	p.t.Helper()
	p.until(fmt.Sprintf("%s?.textContent.includes(%q)", element(selector), text))
}

// centre waits until an element is visible and uncovered, and returns its middle.
func (p page) centre(selector string) (x, y float64) {
	p.t.Helper()
	var point []float64
	testrig.Eventually(p.t, selector+" can be pressed", func() bool {
		point = evaluate[[]float64](p, `((it) => {
			if (!it) return [];
			it.scrollIntoView({block: 'nearest', inline: 'nearest'});
			const box = it.getBoundingClientRect(), point = [box.x + box.width / 2, box.y + box.height / 2];
			return it.contains(document.elementFromPoint(...point)) ? point : [];
		})(`+element(selector)+`)`)
		return len(point) == 2
	})
	return point[0], point[1]
}

func (p page) click(selector string) {
	p.t.Helper()
	p.do(chromedp.MouseClickXY(p.centre(selector)))
}

// press focuses an element and types on it.
func (p page) press(selector, keys string) {
	p.t.Helper()
	p.until(fmt.Sprintf("%[1]s?.focus() || document.activeElement === %[1]s", element(selector)))
	p.do(chromedp.KeyEvent(keys))
}

// unnamedControls returns those that a screen reader could not name.
func (p page) unnamedControls() []string {
	p.t.Helper()
	return evaluate[[]string](p, `[...document.querySelectorAll('button, input, select, [role=slider], [role=meter]')]
		.filter((each) => !(each.ariaLabel || each.labels?.length || each.textContent.trim())).map((each) => each.outerHTML)`)
}
