package wave

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// Ground that no wave from the load has reached is at rest, and ground from which none can reach a receiver in time
// no longer matters. So a solve sweeps only what lies within two cones in space and time: one that opens from the load,
// and one that closes on the receivers. For the adjoint field they swap roles, and the gradient is nil outside them.

// margins widen the opening cone and the closing one: by a lead in elements, and by a factor on the speed. The mesh's
// shortest waves outrun the true ones, and the closing cone's edge stirs them up. Traces then change by about 10⁻⁶ of their peak.
var margins = [2]struct{ lead, factor float64 }{{3, 1.1}, {4, 1.9}}

// cones are those of one shot. The zero value holds the whole mesh at all times.
type cones struct {
	speed float64 // elements per time step
	steps int

	// The squared distances along each axis from the load and from the receivers, in elements, by the mesh's cell
	// in x and y, and by chunk in depth.
	gaps [3][][2]float64
}

func newCones(s Scheme, shot Shot) cones {
	if shot.Fastest == 0 || len(shot.Load) == 0 {
		return cones{}
	}
	m, slope := s.Mesh, s.Mesh.Relief().Steepest()
	sheared := slope/2 + math.Hypot(1, slope/2) // the most by which a distance in the mesh exceeds the true one
	c := cones{speed: shot.Fastest * math.Sqrt(s.Attenuation.unrelaxed()) * sheared * s.TimeStep / m.ElementSize, steps: s.Steps}
	ends := [2][3][2]float64{extent(m, shot.Load), extent(m, shot.Receivers...)}
	for axis := range c.gaps {
		count, first, width := partition.Cells(m, axis), -1-m.PMLElements, 1
		if axis == cell.Z {
			count, first, width = s.Chunks(), 0, s.Path.Lanes()
		}
		c.gaps[axis] = make([][2]float64, count)
		for n := range count {
			lo, hi := s.stretchedPlace(axis, first+n*width), s.stretchedPlace(axis, first+(n+1)*width)
			for k, end := range ends {
				gap := max(lo-end[axis][1], end[axis][0]-hi, 0)
				c.gaps[axis][n][k] = gap * gap
			}
		}
	}
	return c
}

// extent is the least and the greatest place of some taps along each axis, in elements. It reaches up to the surface.
func extent(m mesh.Mesh, channels ...mesh.Channel) [3][2]float64 {
	e := [3][2]float64{{math.Inf(1), math.Inf(-1)}, {math.Inf(1), math.Inf(-1)}, {0, 0}}
	for _, channel := range channels {
		for _, tap := range channel {
			for axis, node := range [3]int{tap.X, tap.Y, tap.Z} {
				place := float64(node) / float64(m.Order)
				e[axis] = [2]float64{min(e[axis][0], place), max(e[axis][1], place)}
			}
		}
	}
	return e
}

// stretchedPlace is where a face between elements lies for a wave, which the PML slows by α. Faces count from the box's first.
func (s Scheme) stretchedPlace(axis, face int) float64 {
	thickness, power := float64(s.Mesh.PMLElements), float64(s.PML.Exponent+1)
	beyond := float64(face - min(max(face, 0), s.Mesh.Elements[axis]))
	if beyond == 0 {
		return float64(face)
	}
	return float64(face) + math.Copysign(s.PML.Alpha*thickness/power*math.Pow(min(math.Abs(beyond)/thickness, 1), power), beyond)
}

// gap takes any cell along x or y. One beyond the mesh is like the last.
func (c *cones) gap(axis, n int) [2]float64 { return c.gaps[axis][min(max(n, 0), len(c.gaps[axis])-1)] }

// slice is a row of cells within the cones, at one time.
type slice struct {
	*cones
	room [2]float64 // what the row's distance leaves of each squared radius
}

// at takes the mesh's row, and the time step of the forward solve.
func (c *cones) at(row, step int) slice {
	s := slice{cones: c}
	if c.speed == 0 {
		return s
	}
	for k, steps := range [2]int{step + 1, c.steps - step} {
		radius := margins[k].lead + margins[k].factor*c.speed*float64(steps)
		s.room[k] = radius*radius - c.gap(cell.Y, row)[k]
	}
	return s
}

// depth is how many of all its chunks are swept in the mesh's column, from the top.
func (s *slice) depth(column, chunks int) int {
	if s.speed == 0 {
		return chunks
	}
	gap, down := s.gap(cell.X, column), s.gaps[cell.Z]
	for chunks > 0 && (gap[0]+down[chunks-1][0] > s.room[0] || gap[1]+down[chunks-1][1] > s.room[1]) {
		chunks--
	}
	return chunks
}

// nodesInUse gives the columns of nodes on a row's new lines that the cones' cells read, from the first to before the end.
// The next block's cells count too, so that no sum depends on the cuts.
func (b *block[T]) nodesInUse(row, step int) (first, end int) {
	first = b.columns(cell.X)
	for reader := row; reader <= row+2; reader++ {
		within := b.cones.at(b.first[1]+reader, step)
		for column := range b.cells[0] + 2 {
			if within.depth(b.first[0]+column, 1) > 0 {
				first, end = min(first, column*b.p), max(end, column*b.p+b.patchSide())
			}
		}
	}
	end = min(end, b.columns(cell.X))
	return min(first, end), end
}

// SweptShare is the time of a shot's solve, relative to one that sweeps the whole mesh. Blocks wait for the busiest.
func SweptShare(s Scheme, d partition.Decomposition, shot Shot) float64 {
	const times = 16
	c, chunks := newCones(s, shot), s.Chunks()
	busiest := func(c *cones, step int) float64 {
		return d.Busiest(s.Mesh, func(column, row int) float64 {
			within := c.at(row, step)
			return float64(within.depth(column, chunks))
		})
	}
	sum := 0.0
	for k := range times {
		sum += busiest(&c, (2*k+1)*s.Steps/(2*times))
	}
	return sum / times / busiest(&cones{}, 0)
}
