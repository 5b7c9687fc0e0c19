package kernel

import (
	"github.com/terrafwi/terrafwi/internal/gll"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// slopes is the derivative of one component at a pencil's points, as pairs, and its jump across the face.
type slopes[T Float] struct {
	at   [gll.MaxOrder][2]vec[T]
	jump [2]vec[T]
}

func (g *portable[T]) stress(m []vec[T], a *cell.Args) {
	var s slopes[T]
	for _, axis := range [3]int{cell.Z, cell.X, cell.Y} {
		face, firstNode := g.p-1, 1
		if axis == cell.Z {
			face, firstNode = 0, 0
		}
		for n := range g.p * g.p {
			line := g.pencil(axis, n)
			for i := range 3 {
				if axis == cell.Z {
					g.slopesDown(&s, m, a, line, n, i)
				} else {
					g.slopesAcross(&s, m, a, line, axis, i)
				}
				storeJump(&s.jump, m, a, line.first+face*line.step, axis, i)
				for k := range g.p {
					point := line.first + k*line.step
					if a.Memory[axis] != 0 {
						stretch := m[a.Stretch[axis]+(firstNode+k)*cell.StretchSize:]
						highPass(&s.at[k], &m[a.Memory[axis]+3*point+i], stretch)
					}
					storeStrain(&s.at[k], m, a, point, axis, i)
				}
			}
		}
		if axis == cell.Z && a.Slopes != 0 {
			g.shear(m, a)
		}
	}
	for point := range g.p * g.p * g.p {
		hooke(m[a.Points+point*cell.PointSize:], m[a.Material+point*cell.MaterialSize:])
	}
}

// slopesAcross differentiates component i along x or y. On the face it averages the two elements' slopes.
func (g *portable[T]) slopesAcross(s *slopes[T], m []vec[T], a *cell.Args, line pencil, axis, i int) {
	p := g.p
	tile, stride := a.State[axis]+(line.y+1)*a.StrideY, a.StrideX
	if axis == cell.Y {
		tile, stride = a.State[axis]+(line.x+1)*a.StrideX, a.StrideY
	}
	for half := range 2 {
		var own, next element[T]
		first := tile + cell.Tile(p, half, i, line.z)
		for k := range p + 1 {
			own[k], next[k] = &m[first+k*stride], &m[first+(p+k)*stride]
		}
		for k := range p {
			g.apply(&s.at[k][half], &g.gradient[k+1], &own)
		}
		face, jump := &s.at[p-1][half], &s.jump[half]
		g.apply(jump, &g.gradient[0], &next)
		for l := range lanes {
			jump[l] -= face[l]
			face[l] += jump[l] / 2
		}
	}
}

// slopesDown differentiates component i along depth, for the n-th pencil.
func (g *portable[T]) slopesDown(s *slopes[T], m []vec[T], a *cell.Args, line pencil, n, i int) {
	p := g.p
	tile := a.State[cell.Z] + (line.x+1)*a.StrideX + (line.y+1)*a.StrideY
	above, below := &m[a.Stretch[cell.Z]+cell.Above], &m[a.Stretch[cell.Z]+cell.Below]
	for half := range 2 {
		var own element[T]
		first := tile + cell.Tile(p, half, i, 0)
		for k := range p {
			own[k] = &m[first+2*k]
		}
		bottom := deeper(own[0], &m[first+cell.TileSize(p)])
		own[p] = &bottom
		for k := range p {
			g.apply(&s.at[k][half], &g.gradient[k], &own)
		}
		var atBottom vec[T]
		g.apply(&atBottom, &g.gradient[p], &own)
		carry := &m[a.Carry[cell.Z]+n*cell.CarryZSize+cell.CarryZSlope+2*i+half]
		upper := shallower(carry, &atBottom)
		*carry = atBottom
		face, jump := &s.at[0][half], &s.jump[half]
		for l := range lanes {
			jump[l] = face[l] - upper[l]
			face[l] = above[l]*upper[l] + below[l]*face[l]
		}
	}
}

// storeJump takes the jump in the slope of component i. Under a slope, shear has begun those along x and y, and ends that along depth.
func storeJump[T Float](jump *[2]vec[T], m []vec[T], a *cell.Args, point, axis, i int) {
	out := pairAt(m, a.Points+point*cell.PointSize+cell.Jump(axis, i))
	if a.Slopes != 0 && axis != cell.Z {
		add(&jump[0], &out[0])
		add(&jump[1], &out[1])
	}
	if *out = *jump; a.Slopes == 0 || axis != cell.Z {
		jumpToFlux(m, a, point, axis, i)
	}
}

// jumpToFlux turns the jump in the slope of component i into one of flux.
func jumpToFlux[T Float](m []vec[T], a *cell.Args, point, axis, i int) {
	material := m[a.Material+point*cell.MaterialSize:]
	lambda, mu, share := &material[cell.Lambda], &material[cell.Mu], &m[a.JumpShare+3*point+axis]
	jump := pairAt(m, a.Points+point*cell.PointSize+cell.Jump(axis, i))
	for l := range lanes {
		modulus := mu[l]
		if i == axis {
			modulus += lambda[l] + mu[l]
		}
		modulus *= share[l]
		jump[0][l], jump[1][l] = modulus*jump[0][l], modulus*jump[1][l]
	}
}

// storeStrain leaves the engineering strain where the stress will be. Axes come in the order z, x, y.
func storeStrain[T Float](slope *[2]vec[T], m []vec[T], a *cell.Args, point, axis, i int) {
	out := pairAt(m, a.Points+point*cell.PointSize+cell.Stress(axis, i))
	if axis == cell.Z || a.Slopes == 0 && (i == axis || axis == cell.X && i == cell.Y) {
		*out = *slope
		return
	}
	for l := range lanes {
		out[0][l] += slope[0][l]
		out[1][l] += slope[1][l]
	}
}

// hooke turns the strain in a Point record into stress.
func hooke[T Float](point, material []vec[T]) {
	lambda, mu := &material[cell.Lambda], &material[cell.Mu]
	for half := range 2 {
		at := func(i, j int) *vec[T] { return &point[cell.Stress(i, j)+half] }
		xx, yy, zz := at(cell.X, cell.X), at(cell.Y, cell.Y), at(cell.Z, cell.Z)
		xy, xz, yz := at(cell.X, cell.Y), at(cell.X, cell.Z), at(cell.Y, cell.Z)
		for l := range lanes {
			mu, pressure := mu[l], lambda[l]*(xx[l]+yy[l]+zz[l])
			xx[l], yy[l], zz[l] = pressure+2*mu*xx[l], pressure+2*mu*yy[l], pressure+2*mu*zz[l]
			xy[l], xz[l], yz[l] = mu*xy[l], mu*xz[l], mu*yz[l]
		}
	}
}
