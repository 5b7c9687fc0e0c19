package kernel

import "github.com/terrafwi/terrafwi/solver/internal/kernel/cell"

// correlate relies on unit material: a normal stress is then twice the strain, and a shear stress the shear strain.
func (t *twin[T]) correlate(m []vec[T], a *cell.Args) {
	p := t.p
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
			line := t.pencil(axis, n)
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

func (t *twin[T]) blend(m []vec[T], a *cell.Blend) {
	half := cell.TileSize(t.p) / 2
	for chunk := range a.Chunks {
		for k := range half {
			at := 2*half*chunk + k
			m[a.Target+at] = m[a.Snapshot+half*chunk+k]
			w := (*[cell.BlendWeights]vec[T])(m[a.Weights+chunk*a.WeightStride+k%t.p*cell.BlendWeights:])
			u, v, once, twice := &m[a.State+at], &m[a.State+at+half], &m[a.Sums+at], &m[a.Sums+at+half]
			out := &m[a.Target+at+half]
			for l := range lanes {
				out[l] = w[0][l]*u[l] + w[1][l]*v[l] + w[2][l]*once[l] + w[3][l]*twice[l]
			}
		}
	}
}

func (t *twin[T]) sum(m []vec[T], a *cell.Sum) {
	half := cell.TileSize(t.p) / 2
	for tile := range a.Tiles {
		for k := range half {
			at := 2*half*tile + k
			add(&m[a.Sums+at], &m[a.State+at])
			add(&m[a.Sums+at+half], &m[a.Sums+at])
		}
	}
}
