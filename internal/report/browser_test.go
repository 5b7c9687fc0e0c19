package report

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

var screenshots = flag.String("screenshots", "", "a folder in which to save each page as its test leaves it")

// browser is a report open in headless Chromium. Its test fails on any console message or request for another file.
type browser struct {
	*testing.T
	ctx context.Context
}

func openPage(t *testing.T, dir string) browser {
	t.Helper()
	// As root, chromedp turns off the sandbox itself.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU, chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, _ = chromedp.NewContext(ctx, chromedp.WithErrorf(func(string, ...any) {})) // it complains of events newer than itself
	b, address := browser{t, ctx}, "file://"+filepath.Join(dir, protocol.PageFile)

	var lock sync.Mutex
	var complaints []string
	chromedp.ListenTarget(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			complaints = append(complaints, e.ExceptionDetails.Error())
		case *runtime.EventConsoleAPICalled:
			complaints = append(complaints, "console."+e.Type.String())
		case *log.EventEntryAdded:
			complaints = append(complaints, e.Entry.Text)
		case *network.EventRequestWillBeSent:
			if url := e.Request.URL; url != address && !strings.HasPrefix(url, "data:") {
				complaints = append(complaints, "a request for "+url)
			}
		}
	})
	b.do(chromedp.EmulateViewport(1200, 1400), chromedp.Navigate(address))
	t.Cleanup(func() {
		b.expect(`[...document.images].filter((image) => !image.naturalWidth).length`, "0")
		if *screenshots != "" {
			var picture []byte
			b.do(chromedp.FullScreenshot(&picture, 100))
			if err := os.WriteFile(filepath.Join(*screenshots, t.Name()+".png"), picture, 0o644); err != nil {
				t.Error(err)
			}
		}
		_ = chromedp.Cancel(ctx) // lets Chromium close its files before they are removed
		lock.Lock()
		defer lock.Unlock()
		if len(complaints) > 0 {
			t.Errorf("the browser complained: %q", complaints)
		}
	})
	return b
}

func (b browser) do(actions ...chromedp.Action) {
	b.Helper()
	if err := chromedp.Run(b.ctx, actions...); err != nil {
		b.Fatalf("in Chromium, which must be on the PATH: %v", err)
	}
}

// value is that of a JavaScript expression, as text.
func (b browser) value(expression string) (text string) {
	b.Helper()
	b.do(chromedp.Evaluate("String("+expression+")", &text))
	return text
}

func (b browser) expect(expression, want string) {
	b.Helper()
	if diff := cmp.Diff(want, b.value(expression)); diff != "" {
		b.Errorf("%s (-want +got):\n%s", expression, diff)
	}
}

// expectText compares what a reader sees in an element, with any run of white space as one space.
func (b browser) expectText(selector, want string) {
	b.Helper()
	b.expect(fmt.Sprintf(`document.querySelector(%q).innerText.replace(/\s+/g, " ").trim()`, selector), want)
}

// press types into a control, as a reader would.
func (b browser) press(id, keys string) {
	b.Helper()
	b.do(chromedp.Focus(id, chromedp.ByID), chromedp.KeyEvent(keys))
}

// point moves the mouse to fractions of the width and height of the result's picture, and returns the colour there.
func (b browser) point(right, down float64) (rgb [3]int) {
	b.Helper()
	var at struct {
		X, Y float64
		RGB  [3]int
	}
	b.do(chromedp.Evaluate(fmt.Sprintf(`{
		const canvas = document.querySelector("#panels canvas:last-child");
		canvas.scrollIntoView({ block: "center" });
		const box = canvas.getBoundingClientRect();
		const x = MARGIN.left + %g * (box.width - MARGIN.left - MARGIN.right), y = MARGIN.top + %g * (box.height - MARGIN.top - MARGIN.bottom);
		const copy = new OffscreenCanvas(1, 1).getContext("2d");
		copy.drawImage(canvas, -Math.floor(x), -Math.floor(y));
		({ X: box.left + x, Y: box.top + y, RGB: [...copy.getImageData(0, 0, 1, 1).data.slice(0, 3)] });
	}`, right, down), &at))
	b.do(chromedp.MouseEvent("mouseMoved", at.X, at.Y))
	return at.RGB
}
