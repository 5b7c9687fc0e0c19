package wave

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// place is where a node lies along one axis.
type place int

const (
	inPML place = iota
	onInterface
	inBox
)

func (s *shape) place(axis, n int) place {
	node, last := s.boxNode(axis, n), s.mesh.Nodes(axis)-1
	switch {
	case node < 0 || node > last:
		return inPML
	case node == last || (node == 0 && axis != cell.Z):
		return onInterface
	}
	return inBox
}

// level is how many nodes into the PML the block's n-th node lies along an axis.
// Padding beyond the outer boundary has levels() or more.
func (s *shape) level(axis, n int) int {
	node := s.boxNode(axis, n)
	return max(-node, node-s.mesh.Nodes(axis)+1, 0)
}

// A cell's kind along x or y is the place of its inner points and of its face.
var kinds = [...][2]place{{inPML, inPML}, {inPML, onInterface}, {inBox, inBox}, {inBox, onInterface}}

const cellKinds = len(kinds)

func (s *shape) kind(axis, n int) int {
	places := [2]place{s.place(axis, n*s.p+1), s.place(axis, (n+1)*s.p)}
	for kind := range kinds {
		if kinds[kind] == places {
			return kind
		}
	}
	panic("wave: a cell straddles the interface")
}

// jumpShares is where the jump shares of a cell's first chunk lie within their table.
func (s *shape) jumpShares(kindX, kindY int) int {
	return (kindY*cellKinds + kindX) * s.chunks * 3 * s.points
}

// jumpShare is the fraction of the stiffness against a jump in slope along an axis that acts at a node.
//
// Each element of the box uses its own slope at a node, whereas the PML's elements there share their mean
// slope. Relative to the mean over all elements, the box's fraction φ of them adds φ times the jump's energy.
// Across the interface, the PML's mean differs too, and the two add up to φ/(1 − φ).
//
// That is the published layer. In a stabilized one, an element shares its slope only along an axis that it stretches.
func (p PML) jumpShare(axis int, places [3]place) float64 {
	if !p.published() {
		if places[axis] == inPML {
			return 0
		}
		return 1
	}
	fraction := 1.0
	for _, at := range places {
		switch at {
		case inPML:
			return 0
		case onInterface:
			fraction /= 2
		}
	}
	if places[axis] == onInterface {
		return fraction / (1 - fraction)
	}
	return fraction
}

// depthNode is the node that a lane holds.
func (s *shape) depthNode(chunk, lane, z int) int { return (chunk*s.lanes+lane)*s.p + z }

// fillTables writes the Stretch records and jump shares for the sweep of a factor. With none, the tables are plain:
// they leave the PML's memory as it is, stretch half 0 only, and give each half the square root of a jump's share.
func (b *block[T]) fillTables(t tables, factor *quadratic) {
	for axis := range 2 {
		for n := range b.cells[axis]*b.p + 1 {
			for entry, value := range b.stretchRecord(axis, n, factor) {
				b.fill(t.stretch[axis]+n*cell.StretchSize+entry, value)
			}
		}
	}
	for chunk := range b.chunks {
		for z := range b.p {
			for lane := range b.lanes {
				n := b.depthNode(chunk, lane, z)
				for entry, value := range b.stretchRecord(cell.Z, n, factor) {
					b.vector(t.stretch[cell.Z] + (chunk*b.p+z)*cell.StretchSize + entry)[lane] = T(value)
				}
				b.fillJumpShares(t.jumpShare+chunk*3*b.points, n, lane, factor == nil)
			}
		}
	}
}

func (b *block[T]) stretchRecord(axis, n int, factor *quadratic) (record [cell.StretchSize]float64) {
	level, outermost := b.level(axis, n), b.levels()-1
	if level > outermost {
		return record
	}
	oneSided := 1.0
	if level == outermost && axis != cell.Z {
		oneSided = 2 // the kernels average the slope with that of the padding, which is zero
	}
	filter := b.unstretchFilter(level, oneSided, factor)
	copy(record[:], filter[:])
	switch {
	case axis != cell.Z:
		record[cell.Apart] = float64(min(level, 1))
	case n == 0:
		record[cell.Below] = 1
	case level == outermost:
		record[cell.Above] = 1
	default:
		record[cell.Above], record[cell.Below] = 0.5, 0.5
	}
	return record
}

// fillJumpShares writes one lane's shares at depth node n, for every kind of cell.
func (b *block[T]) fillJumpShares(table, n, lane int, plain bool) {
	p := b.p
	for kinds2D := range cellKinds * cellKinds {
		kindX, kindY := kinds2D%cellKinds, kinds2D/cellKinds
		for pencil := range p * p {
			x, y := pencil/p, pencil%p
			places := [3]place{kinds[kindX][(x+1)/p], kinds[kindY][(y+1)/p], b.place(cell.Z, n)}
			for axis := range 3 {
				share := b.scheme.PML.jumpShare(axis, places)
				if axis == cell.Z && n == 0 {
					share = 0 // no element above the surface
				}
				if plain {
					share = math.Sqrt(share)
				}
				// Each side differs from the mean by half the jump.
				b.vector(table + b.jumpShares(kindX, kindY) + 3*cell.Index(p, x, y, n%p) + axis)[lane] = T(share / 2)
			}
		}
	}
}
