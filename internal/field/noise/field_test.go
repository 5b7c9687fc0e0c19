package noise_test

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/noise"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
)

// published visits the first two numbers of each row of a file.
func published(t *testing.T, fsys fs.FS, name string, visit func(frequency, value float64)) {
	t.Helper()
	text, err := fs.ReadFile(fsys, name)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		var frequency, value float64
		if _, err := fmt.Sscan(line, &frequency, &value); err == nil {
			visit(frequency, value)
		}
	}
}

func TestThorndon_hasGeopsysRatio(t *testing.T) {
	fsys := os.DirFS(fielddata.Surveys(t))
	n, err := noise.Read(fsys, []string{"thorndon"})
	if err != nil {
		t.Fatal(err)
	}
	if p := n.Ratio.Peak; !p.Clear || math.Abs(p.Frequency/0.7076-1) > 0.03 || math.Abs(p.Amplitude/4.337-1) > 0.03 {
		t.Errorf("got %v", p)
	}
	published(t, fsys, "thorndon/UT_STN11_c050.hv", func(frequency, want float64) {
		if got := n.Ratio.At(frequency); frequency <= 10 && math.Abs(got/want-1) > 0.05 {
			t.Errorf("at %g Hz: got %.3f, want %.3f", frequency, got, want)
		}
	})
}

// Above 9 Hz the arrays give speeds 6 to 8 % over the published ones, which have the hammer's records in them too.
func TestWGHS_hasThePublishedCurveAndNoClearPeak(t *testing.T) {
	fsys := os.DirFS(fielddata.Surveys(t))
	n, err := noise.Read(fsys, []string{"wghs-noise/c50", "wghs-noise/bigx"})
	if err != nil {
		t.Fatal(err)
	}
	if _, reaches := n.Curve.At(12); n.Ratio.Peak.Clear || !reaches {
		t.Errorf("got %v, and the curve %v", n.Ratio.Peak, n.Curve)
	}
	published(t, fsys, "wghs-noise/nz_wghs_rayleigh_0.txt", func(frequency, slowness float64) {
		if got, _ := n.Curve.At(frequency); frequency >= 3 && frequency <= 9 && math.Round(1e3*math.Abs(got*slowness-1)) > 50 {
			t.Errorf("at %.3g Hz: got %.0f m/s, want %.0f", frequency, got, 1/slowness)
		}
	})
}
