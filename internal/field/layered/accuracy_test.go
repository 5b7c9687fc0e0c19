package layered

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var families = []string{"jumps", "pavement", "rock", "saturated", "deep"}

// hardCase draws a ground of one family, and a survey on it.
func hardCase(family string, seed uint64) (Ground, Sampling) {
	random := rand.New(rand.NewPCG(seed, 3))
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, random.Float64()) }
	g, slowest := Ground{Reference: 20}, math.Inf(1)
	add := func(thickness, vs, gain, leastVp float64) {
		ratio := between(1.6, 2.4)
		vp := [2]float64{max(ratio*vs, leastVp), max(ratio*vs*gain, leastVp)}
		g.Slabs = append(g.Slabs, Slab{thickness, [2]float64{vs, vs * gain}, vp, between(1500, 2400), between(3, 100)})
		slowest = min(slowest, vs, vs*gain)
	}
	switch family {
	case "jumps":
		vs := between(50, 1000)
		for k := range 2 + random.IntN(7) {
			add(between(0.3, 3*float64(k+1)), vs, between(0.9, 1.3), 0)
			vs = between(max(vs/10, 50), min(vs*10, 3000))
		}
	case "pavement":
		add(between(0.1, 0.3), between(1500, 2500), 1, 0)
		add(between(1, 8), between(60, 250), between(1, 1.5), 0)
		add(between(2, 20), between(150, 600), between(1, 1.3), 0)
	case "rock":
		add(between(0.7, 1.5), between(80, 300), between(1, 1.5), 0)
		add(between(2, 30), between(1000, 2500), between(1, 1.2), 0)
	case "saturated":
		add(between(0.3, 2), between(50, 150), 1, 0)
		add(between(3, 15), between(50, 120), between(1, 2), 1500)
		add(between(2, 20), between(150, 600), 1, 1600)
	case "deep":
		add(between(1, 5), between(80, 250), between(1, 2), 0)
		add(between(10, 40), between(300, 800), between(1, 1.5), 0)
		add(between(50, 200), between(1000, 2500), between(1, 1.2), 0)
	}
	nearest, offsets := between(0.25, 5), make([]float64, 24)
	spacing := nearest * between(0.5, 1)
	for n := range offsets {
		offsets[n] = nearest + float64(n)*spacing
	}
	kind := kinds[max(int(seed%6)-2, 0)]
	return g, Sampling{Frequency: between(3, 150), Damping: between(2, 8), Slowest: slowest * between(0.5, 0.7), Readings: readings(kind, offsets...)}
}

// localDifference is the root mean square of errors relative to the motion at neighbouring offsets, as a fit weighs them.
// Motion below a hundredth of the strongest, without spreading, counts as that much: records lose it in noise.
func localDifference(c Sampling, got, want []complex128) float64 {
	const neighbours, floor = 2, 0.01
	power := func(n int, z complex128) float64 {
		return c.Readings[n][0].Offset * (real(z)*real(z) + imag(z)*imag(z))
	}
	var strongest, sum float64
	for n, z := range want {
		strongest = max(strongest, power(n, z))
	}
	for n := range want {
		first, end, local := max(n-neighbours, 0), min(n+neighbours+1, len(want)), 0.0
		for k := first; k < end; k++ {
			local += power(k, want[k]) / float64(end-first)
		}
		sum += power(n, got[n]-want[n]) / max(local, floor*floor*strongest)
	}
	return math.Sqrt(sum / float64(len(want)))
}

func TestRespond_isAccurateOnHardGround(t *testing.T) {
	const cases = 60
	var ws Workspace
	for _, family := range families {
		var fineErrors, roughErrors []float64
		for seed := range uint64(cases) {
			g, c := hardCase(family, 1000+seed)
			want := newTransform(c, finest, 0).Respond(&ws, g, nil)[0].Motion
			fineErrors = append(fineErrors, localDifference(c, respond(c, g)[0].Motion, want))
			c.Rough = true
			roughErrors = append(roughErrors, localDifference(c, respond(c, g)[0].Motion, want))
		}
		check := func(name string, errors []float64, most, all float64) {
			worst := slices.Max(errors)
			slices.Sort(errors)
			usual := errors[cases*9/10]
			t.Logf("%s, %s: nine in ten err by under %.2f %%, and all by under %.2f %%", family, name, 100*usual, 100*worst)
			if !(usual < most && worst < all) {
				t.Errorf("want %g %% and %g %%", 100*most, 100*all)
			}
		}
		check("fine", fineErrors, 0.005, 0.015)
		check("rough", roughErrors, 0.06, 0.2)
	}
}

func TestRespond_worksLittleMoreForAThickFastSlab(t *testing.T) {
	transform := NewTransform(sampling(150, kinds[0]))
	work := func(slabs ...Slab) (eliminations int) {
		var ws Workspace
		transform.Respond(&ws, Ground{slabs, 20}, nil)
		for ks := range slices.Chunk(transform.wavenumbers, chunk) {
			eliminations += len(ks) * len(ws.reached(ks[0][0], transform.depth))
		}
		return eliminations
	}
	soil := Slab{3, [2]float64{120, 120}, [2]float64{240, 240}, 1800, 20}
	rock := Slab{300, [2]float64{2000, 2000}, [2]float64{4000, 4000}, 2400, 50}
	if alone, both := work(soil), work(soil, rock); both > 2*alone {
		t.Errorf("3 m of soil take %d eliminations, and with 300 m of rock %d", alone, both)
	}
}
