package terrain

import (
	"math"
	"math/rand/v2"
	"testing"
)

func mustJoin(t *testing.T, points [][3]float64) Terrain {
	t.Helper()
	surface, err := FromPoints(points)
	if err != nil {
		t.Fatal(err)
	}
	return surface
}

func TestFromPoints_keepsAnyPlane(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 1))
		a, b, east, north := random.NormFloat64(), random.NormFloat64(), 5e5*random.Float64(), 7e6*random.Float64()
		var points [][3]float64
		for k := range 4 + random.IntN(300) {
			x, y := 100*random.Float64(), 40*random.Float64()
			if k < 4 {
				x, y = 140*float64(k%2)-20, 140*float64(k/2)-50
			}
			points = append(points, [3]float64{east + x, north + y, a*x + b*y})
		}
		surface := mustJoin(t, points)
		for range 50 {
			x, y := 100*random.Float64(), 40*random.Float64()
			if got, outside := surface(east+x, north+y); !(math.Abs(got-a*x-b*y) < 1e-6) || outside != 0 {
				t.Fatalf("seed %d at %g, %g: got %g, %g m outside", seed, x, y, got, outside)
			}
		}
	}
}

// Geophones planted a little out of line must leave no cliff at the edge of their grid, nor steps along a single line.
func TestFromPoints_followsAnEmbankmentBeyondThem(t *testing.T) {
	embankment := func(x float64) float64 { return min(max(5-math.Abs(x-12)/2, 0), 4) }
	for _, rows := range []int{1, 2, 7} {
		random := rand.New(rand.NewPCG(uint64(rows), 2))
		var points [][3]float64
		for k := range 13 * rows {
			x := 2*float64(k%13) + 0.05*random.NormFloat64()
			points = append(points, [3]float64{x, 2*float64(k/13) + 0.05*random.NormFloat64(), embankment(x)})
		}
		surface := mustJoin(t, points)
		for x := 0.0; x <= 24; x += 0.25 {
			for y := -2.0; y <= 2*float64(rows); y += 0.125 {
				if got, _ := surface(x, y); !(math.Abs(got-embankment(x)) < 0.15) {
					t.Fatalf("%d rows: at %g, %g got %g, want %g", rows, x, y, got, embankment(x))
				}
			}
		}
	}
}

const smallRaster = "ncols 3\nnrows 2\nxllcenter 10\nyllcenter 20\ncellsize 2\nnodata_value -9999\n1 2 -9999\n5 6 7,5\n"

func TestReadRaster(t *testing.T) {
	surface, err := ReadRaster(smallRaster)
	if err != nil {
		t.Fatal(err)
	}
	for at, want := range map[[2]float64][2]float64{{10, 22}: {1, 0}, {11, 21}: {3.5, 0}, {14, 20}: {7.5, 0}, {14, 21}: {7.5, 0}, {10, 12}: {5, 7}} {
		if elevation, outside := surface(at[0], at[1]); [2]float64{elevation, outside} != want {
			t.Errorf("at %v: got %g and %g m outside, want %v", at, elevation, outside, want)
		}
	}
}

func FuzzReadRaster(f *testing.F) {
	f.Add(smallRaster)
	f.Fuzz(func(t *testing.T, text string) {
		if surface, err := ReadRaster(text); err == nil {
			if _, outside := surface(11, 21); outside < 0 {
				t.Errorf("the place lies %g m outside", outside)
			}
		}
	})
}
