package layered

import (
	"math"
	"testing"
)

// On a half-space of Poisson's ratio 0.25, the Rayleigh wave takes 67.4 % of a vertical force's power (Miller and Pursey 1955), and in
// a diffuse field both horizontals together move 1.33 times as much as the vertical (Sánchez-Sesma and others 2011).
func TestRadiation_ofAHalfSpace(t *testing.T) {
	const vs, frequency, rayleigh, smoothing = 200, 10, 0.9194, 0.02
	g := Ground{Slabs: []Slab{{5, [2]float64{vs, vs}, [2]float64{vs * math.Sqrt(3), vs * math.Sqrt(3)}, 1800, 10}}, Reference: frequency}
	const phase = 29.05 // a crest of J₀, far enough out for the body waves to have died away
	k := 2 * math.Pi * frequency / (rayleigh * vs)
	radiated := NewRadiation(Sampling{Frequency: frequency, Damping: smoothing * 2 * math.Pi * frequency, Slowest: 130, Readings: []Reading{
		{{Offset: AtSource, Vertical: 1}}, {{Offset: AtSource, Radial: 1, Transverse: 1}}, {{Offset: phase / k, Vertical: 1}},
	}}).Respond(&Workspace{}, g, nil)[0]
	if ratio := math.Sqrt(radiated[1] / radiated[0]); math.Abs(ratio/1.33-1) > 0.02 {
		t.Errorf("H/V is %.3f", ratio)
	}
	faded := 2*math.Exp(-smoothing*phase) - math.Exp(-2*smoothing*phase)
	if share := radiated[2] / radiated[0] / (math.J0(phase) * faded); math.Abs(share-0.674) > 0.03 {
		t.Errorf("the Rayleigh wave has %.3f of the power", share)
	}
}

func TestMode_isThatOfFineElements(t *testing.T) {
	g, _ := benchGround(5)
	for _, frequency := range []float64{4, 15, 60} {
		for _, love := range []bool{false, true} {
			for mode, want := range g.Modes(frequency, love, 2) {
				if got, _ := g.Mode(frequency, love, mode, nil); math.Abs(got/want-1) > 0.005 {
					t.Errorf("mode %d at %g Hz, Love %t: got %.1f m/s, want %.1f", mode, frequency, love, got, want)
				}
			}
		}
	}
}
