package layered

import (
	"math"
	"slices"
)

// rule is a quadrature over wavenumbers.
type rule struct {
	accuracy
	wavenumbers, widths []float64 // 1/m
	last                float64   // 1/m: the slowest wave's
	leastOffset         float64   // m: a nearer reading fades as one there does
	origin              float64   // 1/m²: Euler and Maclaurin's correction for the integrand's slope at 0
}

// end is the wavenumber at which the fade for an offset is complete.
func (r rule) end(offset float64) float64 { return r.last + 2*r.fadeEdge*r.fadeWidth/offset }

// weights are those of one kernel in a row of readings, or nil if it has no part in them.
func (r rule) weights(row []Reading, kernel int) []weightRow {
	type part struct {
		reading, count int // of wavenumbers
		offset         float64
		factors        [3]float64
	}
	parts, longest := make([]part, 0, rowReadings), 0
	for n, reading := range row {
		for _, term := range reading {
			if factors := term.factors()[kernel]; factors != [3]float64{} {
				count, _ := slices.BinarySearch(r.wavenumbers, r.end(max(term.Offset, r.leastOffset)))
				parts, longest = append(parts, part{n, count, term.Offset, factors}), max(longest, count, 1)
			}
		}
	}
	if len(parts) == 0 {
		return nil
	}
	weights := make([]weightRow, (longest+lanes-1)/lanes)
	j0, j1, fade := besselJ0(), besselJ1(), fadeOut()
	for _, p := range parts {
		perWidth := max(p.offset, r.leastOffset) / r.fadeWidth
		for j, k := range r.wavenumbers[:p.count] {
			x := k * p.offset
			weight := p.factors[0] * j0.at(x)
			if kernel != ww {
				weight += (p.factors[1] + p.factors[2]/x) * j1.at(x)
			}
			if into := (k-r.last)*perWidth - r.fadeEdge + fadeStart; into > 0 {
				weight *= fade.at(into)
			}
			weights[j/lanes][j%lanes][p.reading] += weight * k * r.widths[j] * (1 / (2 * math.Pi))
		}
		weights[0][0][p.reading] += (p.factors[0] + p.factors[2]/2) * r.origin / (2 * math.Pi)
	}
	return weights
}

// hankel gives the weights of 1/2π ∫ f(k)·Jₙ(k·offset)·k dk, for n from 0 to 3. They fade as they would at an offset of least, or more.
func (r rule) hankel(offset, least float64) (weights [4][]float64) {
	count, _ := slices.BinarySearch(r.wavenumbers, r.end(max(offset, least)))
	j0, j1, fade := besselJ0(), besselJ1(), fadeOut()
	for j, k := range r.wavenumbers[:max(count, 1)] {
		weight := k * r.widths[j] / (2 * math.Pi)
		if into := (k-r.last)*max(offset, least)/r.fadeWidth - r.fadeEdge + fadeStart; into > 0 {
			weight *= fade.at(into)
		}
		x := k * offset
		bessel := [4]float64{j0.at(x), j1.at(x)}
		for n := 2; n < len(bessel); n++ {
			if x < 2 { // the recurrence would magnify the tables' error
				bessel[n] = math.Jn(n, x)
			} else {
				bessel[n] = float64(2*n-2)/x*bessel[n-1] - bessel[n-2]
			}
		}
		for n := range weights {
			weights[n] = append(weights[n], weight*bessel[n])
		}
	}
	weights[0][0] += r.origin / (2 * math.Pi)
	return weights
}
