package cli

import (
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/format/table"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/testkit/browser"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
)

func TestNoise_inEachCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	basin, _ := fitted.Basin()
	if err := errors.Join(basin.Keep("line"), os.CopyFS(".", fitted.NoiseFolder(fitted.BasinNoise()))); err != nil {
		t.Fatal(err)
	}
	t.Run("inspect", func(t *testing.T) {
		text, err := execute(inspectCommand(), "--noise", "noise")
		if err != nil {
			t.Fatal(err)
		}
		wantAll(t, "the terminal", text, "7 stations", "a clear peak")
	})
	t.Run("dispersion", func(t *testing.T) {
		text, err := execute(dispersionCommand(), "--noise", "noise", "--at", "8")
		_, rows, readErr := table.ReadNumbers("output", []byte(text))
		if want := basin.Ground().Modes(8, false, 1)[0]; errors.Join(err, readErr) != nil || len(rows) != 1 || math.Abs(rows[0][1]/want-1) > 0.08 {
			t.Errorf("got %s, %v, %v; want %g", text, err, readErr, want)
		}
	})
	t.Run("init, and run with boreholes", func(t *testing.T) {
		if _, err := execute(initCommand(), "line", "--noise", "noise", "--name", "basin", "--out", "basin.yaml"); err != nil {
			t.Fatal(err)
		}
		spec := strings.Replace(textOf(t, "basin.yaml"), "  observations:\n",
			"  observations:\n    boreholes: [{name: BH1, at: [10, 0], rockDepth: 20}, {name: BH2, at: [12, 0], log: [{depth: 0, vs: 350}, {depth: 8, vs: 450}]}]\n", 1)
		if err := os.WriteFile("basin.yaml", []byte(spec), 0o644); err != nil {
			t.Fatal(err)
		}
		terminal, err := execute(runCommand(atomicfile.OS{}, report.Build), "basin.yaml")
		if err != nil {
			t.Fatal(err)
		}
		wantAll(t, "the terminal", terminal, "the noise's coherencies within", "contradict borehole BH2")
		wantAll(t, "the page", textOf(t, "runs/basin/report.html"), "BH1<td>binds the ground", "BH2<td>left out", "coherencies", "SESAME")
		page := browser.Open(t, "runs/basin/report.html")
		page.CheckLayouts("Site class", "Dispersion", "Method, assumptions and limits")
		page.Expect(`/noise was read from 1 array/.test(document.getElementById("method").innerText)`, "true")
		wantAll(t, "the dispersion images", textOf(t, "runs/basin/figures/dispersion.svg"), ">All shots<", ">Array noise<", ">Shot 2<", "their 90 % band")
		// 6 m at 170 m/s and 14 m at 230 m/s
		if period := decoded[v1alpha1.Progress](t, "runs/basin/status.json").Ground.Period; period == nil || !(period.Low <= 0.385 && 0.385 <= period.High && period.High < 1.3*period.Low) {
			t.Errorf("the period is %+v", period)
		}
		if rock := decoded[v1alpha1.Progress](t, "runs/basin/status.json").Ground.RockDepth; rock == nil || math.Abs(rock.Value-20) > 1 {
			t.Errorf("the rock is at %+v", rock)
		}
	})
}
