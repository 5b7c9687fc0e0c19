package report

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/testkit/fixture"
)

const (
	panelTitles  = `[...document.querySelectorAll("#panels canvas")].map((canvas) => canvas.ariaLabel).join(" | ")`
	shownGathers = `[...document.querySelectorAll("#gathers img")].filter((image) => image.offsetHeight).map((image) => image.alt)`
)

func scaleColour(step int) [3]int {
	c := figure.Colours()[step]
	return [3]int{int(c.R), int(c.G), int(c.B)}
}

func TestPage_controlsMoveThroughTheVolume(t *testing.T) {
	r := fixture.Block(4, 4)
	r.Model = fixture.Ground(r.Model.X, r.Model.Y, r.Model.Depth, func(x, y, depth float64) float64 { return 300 + x + 2*y + 4*depth })
	b := openPage(t, build(t, r))
	b.Expect(panelTitles, "Target, y = -5 m | Result, y = -5 m")
	point(b, 0.75, 0.5)
	b.ExpectText("#readout", "x 10 m, y -5 m, depth 18 m: Vs 372 m/s, target 408 m/s")

	b.Press("plane", kb.ArrowRight+kb.ArrowRight)
	b.Expect(panelTitles, "Target, y = 0 m | Result, y = 0 m")
	b.Press("property", kb.ArrowDown)
	point(b, 0.25, 0.25)
	b.ExpectText("#readout", "x -10 m, y 0 m, depth 9 m: Vp 652 m/s, target 472 m/s")

	b.Press("cut", kb.ArrowDown)
	b.ExpectText("#position", "x = 10 m")
	b.Press("property", kb.ArrowDown)
	point(b, 0.875, 0.25)
	b.ExpectText("#readout", "x 10 m, y 15 m, depth 9 m: λ 565.5 MPa, target 222.8 MPa")

	b.Press("cut", kb.ArrowDown)
	b.Press("plane", kb.Home)
	b.Press("property", kb.ArrowDown)
	point(b, 0.25, 0.25)
	b.ExpectText("#readout", "x -10 m, y 10 m, depth 0 m: μ 192.2 MPa, target 80 MPa")

	// μ is 180 MPa in the middle of the surface.
	for _, c := range []struct {
		low, high string
		step      int
	}{{"200", "300", 0}, {"10", "100", 255}, {"0", "9000", 5}} {
		for id, text := range map[string]string{"low": c.low, "high": c.high} {
			b.Press(id, kb.End+kb.Backspace+kb.Backspace+kb.Backspace+kb.Backspace+kb.Backspace+text)
		}
		if got, want := point(b, 0.5, 0.5), scaleColour(c.step); got != want {
			t.Errorf("on a scale from %s to %s the colour is %v, want %v", c.low, c.high, got, want)
		}
	}

	b.Press("property", kb.ArrowDown)
	b.Expect(panelTitles, "Result, depth = 0 m")
	point(b, 0.5, 0.5)
	b.ExpectText("#readout", "x 0 m, y 0 m, depth 0 m: Sensitivity 1")
	b.Press("property", kb.Home)
}

func TestPage_lineSurvey(t *testing.T) {
	b := openPage(t, build(t, fixture.Line()))
	b.Expect(panelTitles, "Result, y = 0 m")
	b.ExpectText("#status", "Succeeded All iterations were spent: finished after 30 iterations. The model is that of stage 3 of 3.")
	b.ExpectText("#vs30 strong", "Not given")
	b.ExpectText("#correlation", "Correlation with the records 0.920 Withheld shots: 0.840.")
	b.ExpectText("#stages tbody tr:nth-child(2)", "2 hammer 5 to 25 Hz 10 2 0.697 0.349 All iterations were spent")
	b.ExpectText("#shots .withheld", "east withheld 56 0 0.16 0.840")

	b.Expect(shownGathers, "Recorded and computed traces of shot west")
	b.Press("gather", kb.ArrowDown)
	b.Expect(shownGathers, "Recorded and computed traces of shot east")

	lit, dark := point(b, 0.5, 0.05), point(b, 0.05, 0.9)
	b.Expect(`document.getElementById("readout").innerText.endsWith("(not illuminated)")`, "true")
	b.Do(chromedp.Click("hatch", chromedp.ByID))
	if point(b, 0.5, 0.05) != lit || point(b, 0.05, 0.9) == dark {
		t.Error("turning off the hatching should change the dark ground, and only that")
	}
	b.Do(chromedp.Click("hatch", chromedp.ByID))

	b.CheckLayouts()
}

func TestPage_usersTextStaysText(t *testing.T) {
	const markup = `</script></pre><img src=x onerror="window.ran=1"><b>{{.}}</b> &amp; $\x$ <!-- 'ß'`
	r := graded(40, 0, 20, 40)
	r.Manifest.Name, r.Warnings, r.Phase = markup, []string{markup}, v1alpha1.Phase(markup)
	r.Manifest.Spec.Continuation[0].Pulse = markup
	r.Manifest.Spec.Report = &v1alpha1.Report{Cover: &v1alpha1.Cover{Project: markup}}
	r.Fits[0].Shot, r.Fits[2].Shot = markup, "=1+1"
	b := openPage(t, build(t, r))
	for _, selector := range []string{"h1", ".phase", "#warnings > div:last-child li", "#cover dd", "#shots td", "#gather option", "#stages td:nth-child(2)"} {
		b.Expect(fmt.Sprintf("document.querySelector(%q).textContent", selector), markup)
	}
	b.Expect(shownGathers, "Recorded and computed traces of shot "+markup)
	b.ExpectText("#shots .withheld td", "=1+1")
	b.Expect(`document.getElementById("spec").textContent.includes("</pre><img")`, "true")
	b.Expect(`[window.ran, document.querySelectorAll("b, img[onerror]").length, document.scripts.length]`, ",0,2")
	b.ExpectText("#average", "Time-averaged Vs 167 m/s Range: 167 to 167 m/s. Over the top 40 m.")
	b.ExpectText("#vs30", "Vs30 143 m/s Range: 143 to 143 m/s.")
}

func TestPage_nothingToShow(t *testing.T) {
	r := graded(-1, 0, 20, 40)
	r.Fits, r.History = r.Fits[1:2], r.History[:1]
	b := openPage(t, build(t, r))
	b.ExpectText("#average", "Time-averaged Vs Not given No depth is resolved.")
	b.ExpectText("#basis", "The data illuminate no part of the surface.")
	b.Expect(panelTitles, "Result, y = 2 m")
}

func TestPage_showsTrueElevations(t *testing.T) {
	r := fixture.Line()
	r.Elevation = hillside
	dir := build(t, r)
	b := openPage(t, dir)
	// The section runs from x = −16 to 64, and from 116 m down to 72.
	if sky, ground := point(b, 0.1, 0.1), point(b, 0.9, 0.25); sky != [3]int{} || ground == [3]int{} {
		t.Errorf("above the slope the picture is %v, and under it %v", sky, ground)
	}
	b.Expect(`element("readout").textContent.split(":")[0]`, "x 56 m, y 0 m, depth 8.69 m, elevation 105.31 m")
	text, err := os.ReadFile(filepath.Join(dir, "profiles/columns.csv"))
	if lines := strings.Split(string(text), "\n"); err != nil || !strings.HasSuffix(lines[0], ",elevation") || !strings.HasSuffix(lines[3], ",98") {
		t.Errorf("got %.200q and the error %v", text, err)
	}
}
