package layered

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// randomGround has gradients, reversals and water tables, with Vs from 100 m/s up.
func randomGround(seed uint64) Ground {
	random := rand.New(rand.NewPCG(seed, 1))
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, random.Float64()) }
	g := Ground{Reference: 20}
	firstWet := random.IntN(7)
	for k := range 2 + random.IntN(3) {
		vs, gain, ratio := between(110, 250*float64(k+1)), between(0.92, 1.3), between(1.6, 2.4)
		slab := Slab{between(1, 3*float64(k+1)), [2]float64{vs, vs * gain}, [2]float64{ratio * vs, ratio * vs * gain}, between(1500, 2200), between(8, 50)}
		if k >= firstWet {
			slab.Vp = [2]float64{max(slab.Vp[0], 1500), max(slab.Vp[1], 1500)}
		}
		g.Slabs = append(g.Slabs, slab)
	}
	return g
}

// finest is the reference for the other accuracies.
var finest = accuracy{
	decays: 18, distance: 3.5, fastest: 10000, growth: 0.05, tail: 0.03, fadeWidth: 9, fadeEdge: 4, refinement: 4, depth: 16,
}

// kinds are the terms of each pure reading, without an offset.
var kinds = []Term{{Vertical: 1}, {Crossed: 1}, {Radial: 1}, {Transverse: 1}}

func readings(kind Term, offsets ...float64) (list []Reading) {
	for _, kind.Offset = range offsets {
		list = append(list, Reading{kind})
	}
	return list
}

func sampling(frequency float64, kind Term) Sampling {
	return Sampling{Frequency: frequency, Damping: 2.5, Slowest: 80, Readings: readings(kind, floats.Span(make([]float64, 27), 3, 55)...)}
}

func respond(c Sampling, g Ground, directions ...Direction) []Response {
	return NewTransform(c).Respond(&Workspace{}, g, directions)
}

// difference is relative, with the spreading of surface waves taken out so that far offsets count.
func difference(c Sampling, got, want []complex128) float64 {
	got, want = slices.Clone(got), slices.Clone(want)
	for n, r := range c.Readings {
		got[n], want[n] = scale(math.Sqrt(r[0].Offset), got[n]), scale(math.Sqrt(r[0].Offset), want[n])
	}
	return cmplxs.Distance(got, want, 2) / cmplxs.Norm(want, 2)
}

func TestRespond_tendsToTheStaticSolutionsOfBoussinesqAndCerruti(t *testing.T) {
	const vs, vp, density, poisson = 200.0, 400.0, 1800.0, 1.0 / 3
	g := Ground{Slabs: []Slab{{7, [2]float64{vs, vs}, [2]float64{vp, vp}, density, 1e9}}, Reference: 1}
	for k, share := range []float64{1 - poisson, poisson - 0.5, 1, 1 - poisson} {
		c := Sampling{Frequency: 1e-4, Damping: 1e-4, Slowest: 100, Readings: readings(kinds[k], 2, 5, 20)}
		for n, got := range respond(c, g)[0].Motion {
			want := share / (2 * math.Pi * density * vs * vs * c.Readings[n][0].Offset)
			if e := cmplx.Abs(got/complex(want, 0) - 1); !(e < 2e-3) {
				t.Errorf("%+v: got %g, want %g", c.Readings[n], got, want)
			}
		}
	}
}

func TestRespond_isWithinOnePerCentOfAFinerSampling(t *testing.T) {
	worst := 0.0
	for seed := range uint64(40) {
		for k, frequency := range []float64{6, 12, 25, 50, 6, 12, 25, 50} {
			c, g := sampling(frequency, kinds[k/4*(1+int(seed)%3)]), randomGround(seed)
			e := difference(c, respond(c, g)[0].Motion, newTransform(c, finest, 0).Respond(&Workspace{}, g, nil)[0].Motion)
			if worst = max(worst, e); !(e < 0.01) {
				t.Errorf("seed %d at %g Hz: %.2g", seed, frequency, e)
			}
		}
	}
	t.Logf("the worst difference is %.2g", worst)
}

func TestRespond_givesExactDerivatives(t *testing.T) {
	const step = 1e-6
	for seed := range uint64(16) {
		c, g, random := sampling(8+2.5*float64(seed), kinds[seed%4]), randomGround(seed), rand.New(rand.NewPCG(seed, 2))
		up, down := g, g
		up.Slabs, down.Slabs = slices.Clone(g.Slabs), slices.Clone(g.Slabs)
		nudge := func(up, down *float64) {
			factor := math.Exp(step * random.NormFloat64())
			*up, *down = *up*factor, *down/factor
		}
		for k := range g.Slabs {
			u, d := &up.Slabs[k], &down.Slabs[k]
			nudge(&u.Thickness, &d.Thickness)
			nudge(&u.Q, &d.Q)
			nudge(&u.Density, &d.Density)
			for end := range 2 {
				nudge(&u.Vs[end], &d.Vs[end])
				nudge(&u.Vp[end], &d.Vp[end])
			}
		}
		got, above, below := respond(c, g, g.Towards(up, step))[1], respond(c, up)[0], respond(c, down)[0]
		cmplxs.Sub(above.Motion, below.Motion)
		cmplxs.ScaleReal(0.5/step, above.Motion)
		wave := c.Readings[0].Wave()
		slope, high, low := got.Waves[wave], above.Waves[wave], below.Waves[wave]
		errors := []float64{
			difference(c, got.Motion, above.Motion),
			slope.Wavenumber - (high.Wavenumber-low.Wavenumber)/(2*step), (slope.Excitation - (high.Excitation-low.Excitation)/(2*step)) / 10,
		}
		if !(floats.Norm(errors, 1) < 2e-6) {
			t.Errorf("seed %d: the derivatives of the motion, the wavenumber and the excitation are off by %.2g", seed, errors)
		}
	}
}
