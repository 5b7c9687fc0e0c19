package kernel

import "github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"

// Each column of the mesh hangs from the surface, whose elevation has the gradient a. A horizontal derivative is then the
// mesh's own plus a times that along depth, and the flux along depth is σ·n, with n = (a, 1). Volumes do not change.
//
// A jump j across a level has the energy of a plane wave along n. Its parts n·j and j − a·j_depth take the places that
// the normal and the two shear components have under a level surface.

// shear follows the slopes along depth. It starts each strain, and each jump along x and y, with their share of it.
func (g *portable[T]) shear(m []vec[T], a *cell.Args) {
	g.eachColumn(m, a, func(point []vec[T], surface *[cell.SlopeSize]vec[T], at [3]int, half int) {
		strain := func(i, j int) *vec[T] { return &point[cell.Stress(i, j)+half] }
		down := [3]vec[T]{*strain(cell.X, cell.Z), *strain(cell.Y, cell.Z), *strain(cell.Z, cell.Z)}
		*strain(cell.X, cell.X), *strain(cell.Y, cell.Y), *strain(cell.X, cell.Y) = vec[T]{}, vec[T]{}, vec[T]{}
		for axis := range 2 {
			for i := range 3 {
				addProduct(strain(axis, i), 1, &surface[cell.Rise+axis], &down[i])
				if jump := &point[cell.Jump(axis, i)+half]; at[axis] == g.p-1 {
					*jump = vec[T]{}
					addProduct(jump, 2, &surface[cell.Kink+axis], &down[i])
				}
			}
		}
		if at[cell.Z] == 0 {
			turnJump(point[half:], surface, 1)
		}
	})
	for n := range g.p * g.p {
		for i := range 3 {
			jumpToFlux(m, a, n*g.p, cell.Z, i)
		}
	}
}

// tilt is the transpose of shear.
func (g *portable[T]) tilt(m []vec[T], a *cell.Args) {
	g.eachColumn(m, a, func(point []vec[T], surface *[cell.SlopeSize]vec[T], at [3]int, half int) {
		for i := range 3 {
			flux := &point[cell.FluxDown(i, true)+half]
			*flux = point[cell.Stress(cell.Z, i)+half]
			for axis := range 2 {
				addProduct(flux, 1, &surface[cell.Rise+axis], &point[cell.Stress(axis, i)+half])
				if at[axis] == g.p-1 {
					addProduct(flux, 1, &surface[cell.Kink+axis], &point[cell.Jump(axis, i)+half])
				}
			}
		}
		if at[cell.Z] == 0 {
			turnJump(point[half:], surface, -1)
		}
	})
}

// eachColumn visits both halves of every Point record, with the surface above it.
func (g *portable[T]) eachColumn(m []vec[T], a *cell.Args, visit func(point []vec[T], surface *[cell.SlopeSize]vec[T], at [3]int, half int)) {
	for point := range g.p * g.p * g.p {
		column := point / g.p
		for half := range 2 {
			visit(m[a.Points+point*cell.PointSize:], (*[cell.SlopeSize]vec[T])(m[a.Slopes+column*cell.SlopeSize:]), [3]int{column / g.p, column % g.p, point % g.p}, half)
		}
	}
}

// turnJump takes the jump along depth to the sloping level's axes. With the sign −1 it is the transpose.
func turnJump[T Float](point []vec[T], surface *[cell.SlopeSize]vec[T], sign T) {
	normal := &point[cell.Jump(cell.Z, cell.Z)]
	down := *normal
	for axis := range 2 {
		along := &point[cell.Jump(cell.Z, axis)]
		addProduct(normal, sign, &surface[cell.Rise+axis], along)
		addProduct(along, -sign, &surface[cell.Rise+axis], &down)
	}
}

func addProduct[T Float](sum *vec[T], factor T, a, b *vec[T]) {
	for l := range lanes {
		sum[l] += factor * a[l] * b[l]
	}
}
