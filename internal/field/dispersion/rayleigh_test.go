package dispersion

import (
	"math"
	"math/rand"
	"testing"
	"testing/quick"

	"gonum.org/v1/gonum/mat"
)

func TestRayleighVelocity_halfSpace(t *testing.T) {
	// For Poisson's ratios of ¼ and 0, Rayleigh's equation has closed-form roots.
	for vpRatio, want := range map[float64]float64{math.Sqrt(3): math.Sqrt(2 - 2/math.Sqrt(3)), math.Sqrt2: math.Sqrt(3 - math.Sqrt(5))} {
		layer := Layer{40, 200, 200 * vpRatio, 1800}
		for _, frequency := range []float64{0.1, 20, 500} {
			if got, ok := RayleighVelocity([]Layer{layer, layer, layer}, frequency); !ok || !(math.Abs(got/200-want) <= 1e-9) {
				t.Errorf("Vp/Vs %.3f, %v Hz: got %v, want %v", vpRatio, frequency, got, 200*want)
			}
		}
	}
}

// lowestFrequencyByElements solves the same problem another way: the least eigenvalue, at one wavenumber, of the
// strain and kinetic energy of linear elements with lumped masses over a deep rigid base.
func lowestFrequencyByElements(t *testing.T, layers []Layer, wavenumber float64, refinement int) float64 {
	var elements []Layer
	add := func(l Layer, thickness float64, count int) {
		for l.Thickness = thickness / float64(count); count > 0; count-- {
			elements = append(elements, l)
		}
	}
	for _, layer := range layers[:len(layers)-1] {
		add(layer, layer.Thickness, refinement*int(math.Ceil(3*wavenumber*layer.Thickness)))
	}
	for i := range 16 {
		add(layers[len(layers)-1], 0.3*math.Pow(1.25, float64(i))/wavenumber, refinement)
	}
	size := 2 * len(elements)
	stiffness, mass := mat.NewSymDense(size, nil), make([]float64, size+2)
	for e, l := range elements {
		mu := l.Density * l.Vs * l.Vs
		lambda, h := l.Density*l.Vp*l.Vp-2*mu, l.Thickness
		for _, s := range []float64{0.5 - 0.5/math.Sqrt(3), 0.5 + 0.5/math.Sqrt(3)} {
			// Strains of u = U sin kx and w = W cos kx, for U and W at the element's top and bottom.
			xx := [4]float64{wavenumber * (1 - s), 0, wavenumber * s, 0}
			zz := [4]float64{0, -1 / h, 0, 1 / h}
			xz := [4]float64{-1 / h, -wavenumber * (1 - s), 1 / h, -wavenumber * s}
			for i := range 4 {
				mass[2*e+i] += l.Density * h / 4
				for j := i; j < 4 && 2*e+j < size; j++ {
					energy := lambda*(xx[i]+zz[i])*(xx[j]+zz[j]) + 2*mu*(xx[i]*xx[j]+zz[i]*zz[j]) + mu*xz[i]*xz[j]
					stiffness.SetSym(2*e+i, 2*e+j, stiffness.At(2*e+i, 2*e+j)+energy*h/2)
				}
			}
		}
	}
	for i := range size {
		for j := i; j < size; j++ {
			stiffness.SetSym(i, j, stiffness.At(i, j)/math.Sqrt(mass[i]*mass[j]))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(stiffness, false) {
		t.Fatal("no eigenvalues")
	}
	return math.Sqrt(eigen.Values(nil)[0]) / (2 * math.Pi)
}

func TestRayleighVelocity_agreesWithFiniteElements(t *testing.T) {
	for name, layers := range map[string][]Layer{
		"soil over rock": {{3, 120, 300, 1600}, {5, 250, 600, 1900}, {0, 900, 1700, 2300}},
		"soft interbed":  {{2, 260, 500, 1900}, {3, 140, 450, 1600}, {0, 350, 700, 2000}},
	} {
		for _, wavelength := range []float64{5, 12, 40} {
			k := 2 * math.Pi / wavelength
			// The elements' error falls with the square of their size, so two sizes cancel it to about 3e-6.
			frequency := (4*lowestFrequencyByElements(t, layers, k, 4) - lowestFrequencyByElements(t, layers, k, 2)) / 3
			if got, ok := RayleighVelocity(layers, frequency); !ok || !(math.Abs(got/(frequency*wavelength)-1) <= 3e-5) {
				t.Errorf("%s, %v m: got %v, want %v", name, wavelength, got, frequency*wavelength)
			}
		}
	}
}

func TestRayleighVelocity_splittingALayerChangesNothing(t *testing.T) {
	property := func(a, b, c uint8) bool {
		top, base, frequency := Layer{10, 80 + float64(a), 700, 1700}, Layer{0, 500, 1500, 2100}, 1+float64(b)
		upper, lower := top, top
		upper.Thickness = 10 * float64(c) / 255
		lower.Thickness -= upper.Thickness
		whole, ok := RayleighVelocity([]Layer{top, base}, frequency)
		split, _ := RayleighVelocity([]Layer{upper, lower, base}, frequency)
		return ok && math.Abs(split/whole-1) < 2e-9 // each root is bracketed to 1e-9
	}
	if err := quick.Check(property, &quick.Config{Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
}

func TestRayleighVelocity_leaksUnderAStiffCrust(t *testing.T) {
	if got, ok := RayleighVelocity([]Layer{{5, 600, 1200, 2000}, {0, 150, 400, 1800}}, 100); ok {
		t.Errorf("got %v", got)
	}
}
