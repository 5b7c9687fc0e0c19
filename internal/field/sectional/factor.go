package sectional

import (
	"math/cmplx"
	"slices"

	"github.com/terrafwi/terrafwi/internal/dense"
)

type rows = dense.Rows[complex128]

// factors are the matrix of one wavenumber as UᵀU, without conjugates. Loss keeps the pivots away from zero, so none is chosen.
type factors struct {
	upper    []complex128
	inverses []inverse      // of U's blocks on the diagonal, in the order of elimination
	levels   [][]complex128 // a front's matrix or its motions, for each level of the dissection
}

// inverse is negated, since the products subtract.
type inverse [axes * axes]complex128

func (i *inverse) rows() rows { return rows{Data: i[:], Stride: axes} }

func resized[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

// level returns memory that may hold anything.
func (u *factors) level(level, count, stride int) rows {
	for len(u.levels) <= level {
		u.levels = append(u.levels, nil)
	}
	u.levels[level] = resized(u.levels[level], count*stride)
	return rows{Data: u.levels[level], Stride: stride}
}

func (u *factors) rowsOf(f *front) rows { return rows{Data: u.upper[f.storage:], Stride: f.stride()} }

// factorise returns a front's matrix after its pivots are eliminated. Only the upper triangle of its other nodes means anything.
func (u *factors) factorise(d *dissection, f *front, level int, elements []stiffness, k complex128) rows {
	matrix := u.level(level, f.size(), f.stride())
	for row := range f.size() {
		clear(matrix.Row(row)[row-row%axes:])
	}
	if f.halves == nil {
		elements[d.index(f.element)].write(matrix, k)
		for _, t := range f.taps {
			column := axes*slices.Index(f.nodes, d.loadNode(t.load)) + t.load%axes
			matrix.Row(axes*f.ofElement[t.node] + t.axis)[column] += complex(t.weight, 0)
		}
	}
	for _, half := range f.halves {
		addRuns(matrix, u.factorise(d, half, level+1, elements, k), half.runs)
	}
	u.eliminate(f, matrix)
	return matrix
}

func addRuns(parent, half rows, runs []run) {
	for n, down := range runs {
		for k := range down.count {
			from, to := half.Row(down.from+k), parent.Row(down.to+k)
			skipped := k - k%axes // the lower triangle
			for _, along := range runs[n:] {
				terms := from[along.from+skipped : along.from+along.count]
				sums := to[along.to+skipped:][:len(terms)]
				for j, term := range terms {
					sums[j] += term
				}
				skipped = 0
			}
		}
	}
}

// eliminate takes one node's rows at a time, and subtracts all the pivots above them at once.
func (u *factors) eliminate(f *front, matrix rows) {
	upper := u.rowsOf(f)
	for node := range f.nodes {
		row := axes * node
		here, width := matrix.From(row, row), f.size()-row
		above := upper.From(0, row)
		dense.SubtractComplex(here, above.Transposed(), above, axes*min(node, f.pivots), width)
		if node < f.pivots {
			pivot := &u.inverses[f.first+node]
			pivot.invertRoot(here)
			for k := range axes {
				clear(upper.Row(row + k)[row:])
			}
			dense.SubtractComplex(upper.From(row, row), pivot.rows().Transposed(), here, axes, width)
		}
	}
}

// invertRoot finds the upper triangle T for which TᵀT is a symmetric block, and keeps −T⁻¹.
func (i *inverse) invertRoot(a rows) {
	a0, a1, a2 := a.Data, a.Data[a.Stride:], a.Data[2*a.Stride:]
	by0 := inverseRoot(a0[0])
	t01, t02 := a0[1]*by0, a0[2]*by0
	by1 := inverseRoot(a1[1] - t01*t01)
	t12 := (a1[2] - t01*t02) * by1
	by2 := inverseRoot(a2[2] - t02*t02 - t12*t12)
	*i = inverse{
		-by0, by0 * t01 * by1, by0 * (t02 - t01*by1*t12) * by2,
		0, -by1, by1 * t12 * by2,
		0, 0, -by2,
	}
}

func inverseRoot(z complex128) complex128 { return reciprocal(cmplx.Sqrt(z)) }

// substitute finds the motions of a front's pivots from those of its other nodes, and goes on down to the elements.
// The field has a row for each motion of the mesh's nodes, and a column for each load.
func (u *factors) substitute(f *front, level int, motions, field rows) {
	upper, width := u.rowsOf(f), motions.Stride
	sums := u.level(level+1, axes, width)
	for node := f.pivots - 1; node >= 0; node-- {
		row, next := axes*node, axes*(node+1)
		clear(sums.Data)
		dense.SubtractComplex(sums, upper.From(row, next).Plain(), motions.From(next, 0), f.size()-next, width)
		found := motions.Data[row*width : next*width]
		clear(found)
		dense.SubtractComplex(motions.From(row, 0), u.inverses[f.first+node].rows().Plain(), sums, axes, width)
		copy(field.From(axes*f.nodes[node], 0).Data, found)
	}
	for _, half := range f.halves {
		ofHalf := u.level(level+1, half.size(), width)
		for _, r := range half.runs {
			copy(ofHalf.From(r.from, 0).Data, motions.From(r.to, 0).Data[:r.count*width])
		}
		u.substitute(half, level+1, ofHalf, field)
	}
}
