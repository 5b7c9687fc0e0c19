package browser

import (
	"bytes"
	"context"
	"os/exec"
	"strings"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// strays lists what reaches beyond the window, but for what lies in a box that scrolls.
const strays = `[...document.body.querySelectorAll("*")].filter((e) => {
	for (let box = e.parentElement; box; box = box.parentElement) {
		if (getComputedStyle(box).overflowX != "visible") return false;
	}
	return e.getBoundingClientRect().right > document.documentElement.clientWidth + 1;
}).map((e) => e.id || e.tagName).slice(0, 5)`

// CheckLayouts fails if anything runs off a phone, a laptop, or A4 or Letter paper, or if a template has left a gap in the text.
// Each printed copy must have some words.
func (b Page) CheckLayouts(words ...string) {
	b.Helper()
	b.Expect(`document.body.innerText.match(/NaN|\bInf\b|%!|<nil>|<no value>|ZgotmplZ/)`, "null")
	for name, width := range map[string]int64{"phone": 390, "laptop": 1280} {
		b.Do(chromedp.EmulateViewport(width, 800))
		b.Expect(strays, "")
		b.Expect(`document.documentElement.scrollWidth <= window.innerWidth`, "true")
		b.screenshot("-" + name)
	}
	for name, inches := range map[string][2]float64{"A4": {8.27, 11.69}, "Letter": {8.5, 11}} {
		const margins, pixels = 28 / 25.4, 96 // inches, and in an inch
		b.Do(emulation.SetEmulatedMedia().WithMedia("print"), chromedp.EmulateViewport(int64((inches[0]-margins)*pixels), 800))
		b.Expect(strays, "")
		b.checkPrint(name, inches, words)
	}
	b.Do(emulation.SetEmulatedMedia(), chromedp.EmulateViewport(1200, 1400))
}

func (b Page) checkPrint(paper string, inches [2]float64, words []string) {
	b.Helper()
	var pdf []byte
	b.Do(chromedp.ActionFunc(func(ctx context.Context) (err error) {
		pdf, _, err = page.PrintToPDF().WithPaperWidth(inches[0]).WithPaperHeight(inches[1]).Do(ctx)
		return err
	}))
	b.keep("-"+paper+".pdf", pdf)
	read := exec.CommandContext(b.ctx, "pdftotext", "-", "-")
	read.Stdin = bytes.NewReader(pdf)
	output, err := read.Output()
	if err != nil {
		b.Fatalf("this needs Debian's poppler-utils: %v", err)
	}
	text := strings.Join(strings.Fields(string(output)), " ")
	for _, want := range append(words, "Page 1 of") {
		if !strings.Contains(text, want) {
			b.Errorf("on %s the page lacks %q", paper, want)
		}
	}
}
