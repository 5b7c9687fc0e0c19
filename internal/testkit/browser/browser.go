// Package browser opens pages in headless Chromium, for tests.
package browser

import (
	"context"
	"flag"
	"fmt"
	"net/url"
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
)

var screenshots = flag.String("screenshots", "", "a folder in which to save each page as its test leaves it")

// Page is one that is open. Its test fails on any console message or request for another file.
type Page struct {
	*testing.T
	ctx context.Context
}

// Open takes the path of a page.
func Open(t *testing.T, path string) Page {
	t.Helper()
	absolute, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	// As root, chromedp turns off the sandbox itself.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU, chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, _ = chromedp.NewContext(ctx, chromedp.WithErrorf(func(string, ...any) {})) // it complains of events newer than itself
	b, address := Page{t, ctx}, (&url.URL{Scheme: "file", Path: absolute}).String()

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
			if wanted := e.Request.URL; wanted != address && !strings.HasPrefix(wanted, "data:") {
				complaints = append(complaints, "a request for "+wanted)
			}
		}
	})
	b.Do(chromedp.EmulateViewport(1200, 1400), chromedp.Navigate(address))
	t.Cleanup(func() {
		b.Expect(`[...document.images].filter((image) => !image.naturalWidth).length`, "0")
		b.screenshot("")
		_ = chromedp.Cancel(ctx) // lets Chromium close its files before they are removed
		lock.Lock()
		defer lock.Unlock()
		if len(complaints) > 0 {
			t.Errorf("the browser complained: %q", complaints)
		}
	})
	return b
}

// Do fails the test if an action does.
func (b Page) Do(actions ...chromedp.Action) {
	b.Helper()
	if err := chromedp.Run(b.ctx, actions...); err != nil {
		b.Fatalf("in Chromium, which must be on the PATH: %v", err)
	}
}

// Value is that of a JavaScript expression, as text.
func (b Page) Value(expression string) (text string) {
	b.Helper()
	b.Do(chromedp.Evaluate("String("+expression+")", &text))
	return text
}

// Expect compares the Value of an expression.
func (b Page) Expect(expression, want string) {
	b.Helper()
	if diff := cmp.Diff(want, b.Value(expression)); diff != "" {
		b.Errorf("%s (-want +got):\n%s", expression, diff)
	}
}

// ExpectText compares what a reader sees in an element, with any run of white space as one space.
func (b Page) ExpectText(selector, want string) {
	b.Helper()
	b.Expect(fmt.Sprintf(`document.querySelector(%q).innerText.replace(/\s+/g, " ").trim()`, selector), want)
}

// Press types into a control, as a reader would.
func (b Page) Press(id, keys string) {
	b.Helper()
	b.Do(chromedp.Focus(id, chromedp.ByID), chromedp.KeyEvent(keys))
}

func (b Page) screenshot(suffix string) {
	if *screenshots != "" {
		var picture []byte
		b.Do(chromedp.FullScreenshot(&picture, 100))
		b.keep(suffix+".png", picture)
	}
}

func (b Page) keep(suffix string, content []byte) {
	if *screenshots == "" {
		return
	}
	if err := os.WriteFile(filepath.Join(*screenshots, strings.ReplaceAll(b.Name(), "/", "-")+suffix), content, 0o644); err != nil {
		b.Error(err)
	}
}
