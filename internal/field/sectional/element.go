package sectional

import "github.com/terrafwi/terrafwi/internal/dense"

// A node moves along the line, across it and down. With the wavenumber k across the line, x and z go as cos ky, and y as sin ky.
// That keeps the matrix symmetric. The strains are
//
//	εxx = ∂x/∂x,  εyy = k·y,  εzz = ∂z/∂z,  γxz = ∂x/∂z + ∂z/∂x,  γxy = ∂y/∂x − k·x,  γyz = ∂y/∂z − k·z.
const (
	x = iota
	y
	z
	axes
)

const elementNodes = side * side

// block couples two nodes.
type block [axes][axes]complex128

// stiffness is an element's K + s²M for any k, with its nodes in the order of its front.
type stiffness struct {
	// blocks are the upper triangle, by rows. Their entries between y and the other axes are to be multiplied by k.
	blocks [elementNodes * (elementNodes + 1) / 2]block

	squared [elementNodes][axes]complex128 // on the diagonal, times k²
}

// at needs a ≤ b.
func (s *stiffness) at(a, b int) *block { return &s.blocks[a*(2*elementNodes-a-1)/2+b] }

// gradient is that of one node's basis function.
type gradient struct {
	node   int
	dx, dz complex128
}

// gradients lists those that are not zero at a node: of its row, and of the rest of its column.
func gradients(g metric, i, j int, places *[elementNodes]int) (list [2*side - 1]gradient) {
	n := side
	for k := range side {
		list[k].node = places[k*side+j]
		list[k].dx += scale(basis.Gradient[i][k], g.byXi)
		down := &list[i]
		if k != j {
			down = &list[n]
			down.node = places[i*side+k]
			n++
		}
		down.dx += scale(basis.Gradient[j][k], g.tilt)
		down.dz = scale(basis.Gradient[j][k], g.byEta)
	}
	return list
}

// fill sums over the element's nodes, which are its quadrature's too. The cells are those of its columns.
func (s *stiffness) fill(m *Mesh, f *front, cells [][]coefficients) {
	*s = stiffness{}
	for i := range side {
		for j := range side {
			g, c := m.metric(f.element, i, j), cells[order*f.element.column+i][side*f.element.row+j]
			for kind := range c {
				c[kind] *= g.area
			}
			s.addNode(f.ofElement[i*side+j], c, gradients(g, i, j, &f.ofElement))
		}
	}
}

func (s *stiffness) addNode(here int, c coefficients, list [2*side - 1]gradient) {
	c11, c12 := c[Areal]+c[C66], c[Areal]-c[C66]
	for _, a := range list {
		c11x, c13x, c55x, c66x := c11*a.dx, c[C13]*a.dx, c[C55]*a.dx, c[C66]*a.dx
		c13z, c33z, c55z := c[C13]*a.dz, c[C33]*a.dz, c[C55]*a.dz
		for _, b := range list {
			if a.node <= b.node {
				k, shear := s.at(a.node, b.node), c55z*b.dz
				k[x][x] += c11x*b.dx + shear
				k[y][y] += c66x*b.dx + shear
				k[z][z] += c55x*b.dx + c33z*b.dz
				k[x][z] += c13x*b.dz + c55z*b.dx
				k[z][x] += c13z*b.dx + c55x*b.dz
			}
		}
		s.couple(here, y, a.node, x, c12*a.dx)
		s.couple(here, y, a.node, z, c13z)
		s.couple(here, x, a.node, y, -c66x)
		s.couple(here, z, a.node, y, -c55z)
	}
	for axis, modulus := range [axes]complex128{x: c[C66], y: c11, z: c[C55]} {
		s.at(here, here)[axis][axis] += c[Density]
		s.squared[here][axis] = modulus
	}
}

// couple adds an entry and its mirror image.
func (s *stiffness) couple(a, axisOfA, b, axisOfB int, value complex128) {
	if a <= b {
		s.at(a, b)[axisOfA][axisOfB] += value
	}
	if b <= a {
		s.at(b, a)[axisOfB][axisOfA] += value
	}
}

// write puts the upper triangle for one wavenumber into a front.
func (s *stiffness) write(to dense.Rows[complex128], k complex128) {
	for a := range elementNodes {
		ofX, ofY, ofZ := to.Row(axes*a+x), to.Row(axes*a+y), to.Row(axes*a+z)
		for b := a; b < elementNodes; b++ {
			from := s.at(a, b)
			*(*[axes]complex128)(ofX[axes*b:]) = [axes]complex128{from[x][x], k * from[x][y], from[x][z]}
			*(*[axes]complex128)(ofY[axes*b:]) = [axes]complex128{k * from[y][x], from[y][y], k * from[y][z]}
			*(*[axes]complex128)(ofZ[axes*b:]) = [axes]complex128{from[z][x], k * from[z][y], from[z][z]}
		}
		for axis, modulus := range s.squared[a] {
			to.Row(axes*a + axis)[axes*a+axis] += k * k * modulus
		}
	}
}
