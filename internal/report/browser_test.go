package report

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/testkit/browser"
)

func openPage(t *testing.T, dir string) browser.Page {
	t.Helper()
	return browser.Open(t, filepath.Join(dir, protocol.PageFile))
}

// point moves the mouse to fractions of the width and height of the result's picture, and returns the colour there.
func point(b browser.Page, right, down float64) (rgb [3]int) {
	b.Helper()
	var at struct {
		X, Y float64
		RGB  [3]int
	}
	b.Do(chromedp.Evaluate(fmt.Sprintf(`{
		const canvas = document.querySelector("#panels canvas:last-child");
		canvas.scrollIntoView({ block: "center" });
		const box = canvas.getBoundingClientRect();
		const x = MARGIN.left + %g * (box.width - MARGIN.left - MARGIN.right), y = MARGIN.top + %g * (box.height - MARGIN.top - MARGIN.bottom);
		const copy = new OffscreenCanvas(1, 1).getContext("2d");
		copy.drawImage(canvas, -Math.floor(x), -Math.floor(y));
		({ X: box.left + x, Y: box.top + y, RGB: [...copy.getImageData(0, 0, 1, 1).data.slice(0, 3)] });
	}`, right, down), &at))
	b.Do(chromedp.MouseEvent("mouseMoved", at.X, at.Y))
	return at.RGB
}
