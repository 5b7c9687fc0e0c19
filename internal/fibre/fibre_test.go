package fibre

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// Ground that swells alike in all directions stretches any fibre by as much, and ground that moves as one stretches none.
func TestPulls_readAUniformStrainAlongAnyCable(t *testing.T) {
	var hills Surface = func(x, y float64) float64 { return 2*math.Sin(x/3) + y/4 }
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 1))
		var path [][3]float64
		for k := range 2 + random.IntN(30) {
			path = append(path, [3]float64{3 * float64(k), 2 * random.NormFloat64(), random.Float64()})
		}
		cable := Lay(path, hills, 0.2)
		length := cable.Distance(len(path) - 1)
		gauge := length * (0.05 + 0.9*random.Float64())
		corners, strain := cable.Gauge(gauge/2+random.Float64()*(length-gauge), gauge), 0.0
		for k, pull := range Pulls(corners, hills) {
			x, y, down := corners[k][0], corners[k][1], corners[k][2]-hills(corners[k][0], corners[k][1])
			strain += floats.Dot(pull[:], []float64{5 + 0.1*x - 0.3*y, 0.1*y + 0.3*x + down, 0.1*down - y})
		}
		if !(math.Abs(strain-0.1) < 1e-9) || len(corners) > mostCorners || cable.Gauge(length, 1) != nil {
			t.Errorf("seed %d: got %g from %d corners", seed, strain, len(corners))
		}
	}
}

func TestCable_isMeasuredAlongTheSurface(t *testing.T) {
	cable := Lay([][3]float64{{0, 0, 0}, {8, 0, 0}, {8, 0, 5}}, func(x, _ float64) float64 { return 0.75 * x }, 0.3)
	if at := cable.At(5); !floats.EqualApprox(append(at[:], cable.Distance(2)), []float64{4, 0, 0, 15}, 1e-9) || len(cable.Gauge(4, 6)) != 2 || len(cable.Gauge(10, 6)) != 3 {
		t.Errorf("5 m along lies at %v, and the end at %g m", at, cable.Distance(2))
	}
}
