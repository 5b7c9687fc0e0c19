package kernel

import (
	"github.com/terrafwi/terrafwi/internal/gll"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// forces is the divergence of one component at an element's nodes, as pairs.
type forces[T Float] = [gll.MaxOrder + 1][2]vec[T]

func (g *portable[T]) advance(m []vec[T], a *cell.Args) {
	p := g.p
	var f forces[T]
	for _, axis := range [3]int{cell.Z, cell.X, cell.Y} {
		for n := range p * p {
			for i := range 3 {
				if axis == cell.Z {
					g.divergenceDown(&f, m, a, n, i)
				} else {
					g.divergenceAcross(&f, m, a, axis, n, i)
				}
			}
		}
	}
	for n := range p * p {
		face := a.Points + cell.Index(p, p-1, n/p, n%p)*cell.PointSize
		copy(m[a.Carry[cell.X]+n*cell.PointSize:], m[face:face+cell.CarryXStart])
	}
	for n := range p * p {
		line := g.pencil(cell.Z, n)
		for z := range p {
			g.update(m, a, line.first+z, a.State[0]+line.x*a.StrideX+line.y*a.StrideY+2*z)
		}
	}
}

// divergenceDown starts the force of component i on the n-th pencil along depth.
func (g *portable[T]) divergenceDown(f *forces[T], m []vec[T], a *cell.Args, n, i int) {
	p, line := g.p, g.pencil(cell.Z, n)
	above, below := &m[a.Stretch[cell.Z]+cell.Above], &m[a.Stretch[cell.Z]+cell.Below]
	own, next := m[a.Points+line.first*cell.PointSize:], m[a.NextPoints+line.first*cell.PointSize:]
	for half := range 2 {
		stress, jump := cell.FluxDown(i, a.Slopes != 0)+half, cell.Jump(cell.Z, i)+half
		var lower, upper vec[T] // the flux on each side of the top face
		for l := range lanes {
			lower[l], upper[l] = own[stress][l]+own[jump][l], own[stress][l]-own[jump][l]
		}
		bottom := deeper(&upper, &vec[T]{next[stress][0] - next[jump][0]})
		flux := element[T]{&lower}
		for k := 1; k < p; k++ {
			flux[k] = &own[k*cell.PointSize+stress]
		}
		flux[p] = &bottom
		for k := range p + 1 {
			g.apply(&f[k][half], &g.divergence[k], &flux)
		}
		carry := &m[a.Carry[cell.Z]+n*cell.CarryZSize+cell.CarryZPartial+2*i+half]
		partial, top := shallower(carry, &f[p][half]), &f[0][half]
		*carry = f[p][half]
		for l := range lanes {
			top[l] = 2 * (above[l]*partial[l] + below[l]*top[l])
		}
	}
	g.unstretchForces(f, m, a, line, cell.Z, i)
	for k := range p {
		*pairAt(own, k*cell.PointSize+cell.Force+2*i) = f[k]
	}
}

// divergenceAcross adds the divergence of component i along x or y to the force on the n-th pencil.
// The force arrives at points 1..p and leaves at nodes 0..p−1.
func (g *portable[T]) divergenceAcross(f *forces[T], m []vec[T], a *cell.Args, axis, n, i int) {
	p, line := g.p, g.pencil(axis, n)
	step := line.step * cell.PointSize
	force := m[a.Points+line.first*cell.PointSize+cell.Force+2*i:]
	carry := m[a.Carry[axis]+n*cell.CarryStride(axis)+2*i:]
	points := m[a.Points+line.first*cell.PointSize:]
	switch {
	case axis == cell.X:
		carry = carry[cell.CarryXStart:]
	case line.x == 0: // the flux at node x is that of the point before it
		points = m[a.Carry[cell.X]+line.z*cell.PointSize:]
	default:
		points = m[a.Points+(line.first-p*p)*cell.PointSize:]
	}
	for half := range 2 {
		flux := element[T]{&carry[cell.CarryFlux+half]}
		for k := range p {
			flux[k+1] = &points[k*step+cell.Stress(axis, i)+half]
		}
		var near, far vec[T] // the flux on each side of the face
		mean, jump := flux[p], &points[(p-1)*step+cell.Jump(axis, i)+half]
		for l := range lanes {
			near[l], far[l] = mean[l]-jump[l], mean[l]+jump[l]
		}
		flux[p] = &near
		for k := range p + 1 {
			g.apply(&f[k][half], &g.divergence[k], &flux)
		}
		carry[cell.CarryFlux+half] = far
		add(&f[0][half], &carry[cell.CarryPartial+half])
	}
	g.unstretchForces(f, m, a, line, axis, i)
	for half := range 2 {
		onFace, partial := force[(p-1)*step+half], &f[p][half]
		if a.Memory[axis] != 0 {
			apart, kept := &m[a.Stretch[axis]+p*cell.StretchSize+cell.Apart], &carry[cell.CarryForce+half]
			add(&f[0][half], kept)
			for l := range lanes {
				kept[l] = apart[l] * onFace[l]
				onFace[l] -= kept[l]
			}
		}
		add(partial, &onFace)
		carry[cell.CarryPartial+half] = *partial
		for k := p - 1; k > 0; k-- {
			add(&f[k][half], &force[(k-1)*step+half])
			force[k*step+half] = f[k][half]
		}
		force[half] = f[0][half]
	}
}

func (g *portable[T]) unstretchForces(f *forces[T], m []vec[T], a *cell.Args, line pencil, axis, i int) {
	if a.Memory[axis] == 0 {
		return
	}
	for k := range g.p {
		memory := &m[a.Memory[axis]+a.MemoryGap+3*(line.first+k*line.step)+i]
		highPass(&f[k], memory, m[a.Stretch[axis]+k*cell.StretchSize:])
	}
}

// update advances one node, whose x displacement is at the offset state.
func (g *portable[T]) update(m []vec[T], a *cell.Args, node, state int) {
	step := m[a.Step:]
	linear, quadratic := step[cell.Linear][0], step[cell.Quadratic][0]
	mobility := &m[a.Material+node*cell.MaterialSize+cell.Mobility]
	var drag vec[T]
	if a.Drag != 0 {
		drag = m[a.Drag+node]
	}
	for i := range 3 {
		force := pairAt(m, a.Points+node*cell.PointSize+cell.Force+2*i)
		if a.Relaxation != 0 {
			attenuate(force, m[a.Relaxation+(3*node+i)*cell.Mechanisms:], step)
		}
		u, v := &m[state+cell.Tile(g.p, 0, i, 0)], &m[state+cell.Tile(g.p, 1, i, 0)]
		for l := range lanes {
			acceleration := mobility[l]*force[0][l] + drag[l]*v[l]
			jerk := mobility[l]*force[1][l] + drag[l]*acceleration
			u[l] += linear*v[l] + quadratic*acceleration
			v[l] += linear*acceleration + quadratic*jerk
		}
	}
}

// attenuate multiplies a pair by 1 + Σ strength·s/(s + rate), and advances the mechanisms' memory.
func attenuate[T Float](pair *[2]vec[T], memory, step []vec[T]) {
	in := *pair
	for k := range cell.Mechanisms {
		filtered := in
		highPass(&filtered, &memory[k], step[cell.Relax+k*cell.FilterSize:])
		add(&pair[0], &filtered[0])
		add(&pair[1], &filtered[1])
	}
}

func add[T Float](sum, v *vec[T]) {
	for l := range lanes {
		sum[l] += v[l]
	}
}
