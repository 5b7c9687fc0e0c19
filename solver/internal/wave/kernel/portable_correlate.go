package kernel

import "github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"

// correlate relies on unit material: a normal stress is then twice the strain, and a shear stress the shear strain.
func (g *portable[T]) correlate(m []vec[T], a *cell.Args) {
	p := g.p
	sums := func(point int) (lambda, mu *vec[T]) {
		return &m[a.Gradient+2*point+cell.Lambda], &m[a.Gradient+2*point+cell.Mu]
	}
	for point := range p * p * p {
		at := func(i, j int) *[2]vec[T] { return pairAt(m, a.Points+point*cell.PointSize+cell.Stress(i, j)) }
		xx, yy, zz := at(cell.X, cell.X), at(cell.Y, cell.Y), at(cell.Z, cell.Z)
		xy, xz, yz := at(cell.X, cell.Y), at(cell.X, cell.Z), at(cell.Y, cell.Z)
		lambda, mu := sums(point)
		for l := range lanes {
			lambda[l] += (xx[0][l] + yy[0][l] + zz[0][l]) * (xx[1][l] + yy[1][l] + zz[1][l]) / 4
			mu[l] += (xx[0][l]*xx[1][l]+yy[0][l]*yy[1][l]+zz[0][l]*zz[1][l])/2 +
				xy[0][l]*xy[1][l] + xz[0][l]*xz[1][l] + yz[0][l]*yz[1][l]
		}
	}
	for axis := range 3 {
		for n := range p * p {
			line := g.pencil(axis, n)
			point := line.first
			if axis != cell.Z {
				point += (p - 1) * line.step
			}
			at := func(i int) *[2]vec[T] { return pairAt(m, a.Points+point*cell.PointSize+cell.Jump(axis, i%3)) }
			normal, first, second := at(axis), at(axis+1), at(axis+2)
			lambda, mu := sums(point)
			for l := range lanes {
				product := normal[0][l] * normal[1][l]
				lambda[l] += product / 4
				mu[l] += product/2 + first[0][l]*first[1][l] + second[0][l]*second[1][l]
			}
		}
	}
}

func (g *portable[T]) blend(m []vec[T], a *cell.Blend) {
	pairs := cell.TileSize(g.p) / 2
	for chunk := range a.Chunks {
		for k := range pairs {
			n := pairs*chunk + k
			w := (*[cell.BlendWeights]vec[T])(m[a.Weights+chunk*a.WeightStride+k%g.p*cell.BlendWeights:])
			state, sums, out := pairAt(m, a.State+2*n), pairAt(m, a.Sums+2*n), pairAt(m, a.Target+2*n)
			out[0] = m[a.Snapshot+n]
			for l := range lanes {
				out[1][l] = w[0][l]*state[0][l] + w[1][l]*state[1][l] + w[2][l]*sums[0][l] + w[3][l]*sums[1][l]
			}
		}
	}
}

func keep[T Float](m []vec[T], a *cell.Run) {
	for n := range a.Pairs {
		m[a.Target+n] = m[a.State+2*n]
	}
}

func sum[T Float](m []vec[T], a *cell.Run) {
	decay := m[a.Decay][0]
	for n := range a.Pairs {
		state, sums := &m[a.State+2*n], pairAt(m, a.Target+2*n)
		for l := range lanes {
			sums[0][l] = decay*sums[0][l] + state[l]
			sums[1][l] = decay*sums[1][l] + sums[0][l]
		}
	}
}
