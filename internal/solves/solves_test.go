package solves

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
)

func TestKept_solvesOnlyWhatTheStoreLacks(t *testing.T) {
	dir := t.TempDir()
	store, solved, lost := runfolder.At(atomicfile.OS{}, dir), 0, errors.New("a node is lost")
	b := &Batch{Highest: 30, Duration: 0.1, Sensors: make([]Load, 2), Mu: []float64{1e8}}
	loads := []Load{{{At: [3]float64{1}}}, {{At: [3]float64{2}}}, {{At: [3]float64{3}}}}
	run := func(limit int) (firsts [3]float32, err error) {
		solved = 0
		solve := func(_ context.Context, b *Batch, loads []Load, use func(int, Response) error) error {
			for k := len(loads) - 1; k >= 0; k-- {
				if solved == limit {
					return lost
				}
				r := make(Response, b.ResponseLen())
				r[0], solved = float32(loads[k][0].At[0]), solved+1
				if err := use(k, r); err != nil {
					return err
				}
			}
			return nil
		}
		err = Kept(solve, store)(t.Context(), b, loads, func(k int, r Response) error { firsts[k] = r[0]; return nil })
		return firsts, err
	}
	expect := func(when string, solves int) {
		t.Helper()
		if got, err := run(-1); err != nil || solved != solves || !reflect.DeepEqual(got, [3]float32{1, 2, 3}) {
			t.Errorf("%s: got %v in %d solves, %v", when, got, solved, err)
		}
	}
	if _, err := run(2); !errors.Is(err, lost) {
		t.Fatal(err)
	}
	expect("after a loss", 1)
	expect("again", 0)

	files, _ := filepath.Glob(filepath.Join(dir, Folder, "*"))
	damaged, _ := os.ReadFile(files[0])
	damaged[17] ^= 1
	if err := os.WriteFile(files[0], damaged, 0o644); err != nil {
		t.Fatal(err)
	}
	expect("after damage", 1)
	b.Mu[0]++
	expect("on other ground", 3)
	if err := Forget(store); err != nil {
		t.Fatal(err)
	}
	expect("once they are forgotten", 3)
}

func TestWeights_takeOutThePulse(t *testing.T) {
	const delay = 0.083
	b := &Batch{Highest: 40, Duration: 0.3}
	for _, frequency := range []float64{6, 21, 40} {
		s, got := complex(9, 2*math.Pi*frequency), complex(0, 0)
		for n, weight := range b.Weights(s) {
			got += weight * complex(b.Pulse(float64(n)*b.Interval()-delay), 0)
		}
		if want := cmplx.Exp(-s * delay); !(cmplx.Abs(got/want-1) < 1e-3) {
			t.Errorf("at %g Hz a delay gives %v, want %v", frequency, got, want)
		}
	}
}

func TestEllipsoid_sharesAddUpToItsVolume(t *testing.T) {
	m, e := Mesh{ElementSize: 0.8, Elements: [3]int{14, 14, 8}}, Ellipsoid{[3]float64{5.3, 5.9, 3.1}, [3]float64{2.5, 1.8, 1.5}, 0.4}
	got := 0.0
	for n := range m.Whole().Columns() {
		for ; n[2] <= m.Whole().High[2]; n[2]++ {
			got += m.Volume(n) * e.Share(m.Position(n), WallNodes*m.ElementSize/2)
		}
	}
	if want := 4 * math.Pi / 3 * 2.5 * 1.8 * 1.5 / math.Sqrt(1-0.4*0.4); math.Abs(got/want-1) > 0.03 {
		t.Errorf("got %g m³, want %g", got, want)
	}
}
