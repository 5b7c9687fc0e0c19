// Package cell fixes the memory layout that the Go kernels, the assembly generator and their caller share.
//
// All data lie in one array of vectors, and every offset and size here counts vectors. The lanes of a
// vector hold the same node of consecutive elements in depth, so x and y neighbours are whole vectors
// and only depth derivatives move data between lanes.
//
// A cell is one element in x and y, and one vector of elements (a chunk) in depth. With p the order, it
// computes the stress at its points 1..p in x and y, and then advances its nodes 0..p−1. That skew lets
// a sweep update the wavefield in place: what a cell owes its later neighbours goes into a carry.
// In depth both points and nodes are 0..p−1.
//
// Most quantities come as a pair of adjacent vectors, its halves: the value, then its time derivative times
// the time step. A pair starts on a cache line, and AVX-512 holds it in one register.
package cell

import "github.com/terrafwi/terrafwi/internal/gll"

// The axes, which are also the components of a vector. Z is depth.
const (
	X = iota
	Y
	Z
)

// Args locates one cell's data.
type Args struct {
	// State[a] is the tile of node (0, 0) in the field that is differentiated along axis a.
	State            [3]int
	StrideX, StrideY int // between tiles of neighbouring nodes

	Points, NextPoints int // Point records of this chunk and the one below
	Material           int // Material records
	JumpShare          int // per point and axis, the share of the jump stiffness that acts there

	Stretch [3]int // Stretch records of the cell's nodes along each axis
	Memory  [3]int // per point and component, the PML's memory along each axis; 0 where it is not stretched
	Carry   [3]int // per pencil along each axis

	MemoryGap int // from the PML's memory for the slopes to that for the divergence

	Step       int // the Step record
	Relaxation int // per point, component and mechanism, the memory of attenuation; 0 if there is none
	Drag       int // per node, the PML's −γΔt; 0 if there is none
	Slopes     int // per point in x and y, a Slope record; 0 if the surface is level

	Gradient int // per point, the sums for λ and μ

	// The assembly prefetches, for each line of nodes, p tiles along x from Ahead + AheadLines[line].
	Ahead      int
	AheadLines [2*gll.MaxOrder + 1]int
}

// ChunksAhead is how far ahead data are prefetched: about a microsecond, which another socket's cache can take.
func ChunksAhead(order int) int {
	if order == 2 {
		return 3
	}
	return 1
}

// Index numbers the points of a cell, and its nodes, from zero.
func Index(order, x, y, z int) int { return (x*order+y)*order + z }

// Tile is the offset within a tile, which holds one chunk of one column of nodes.
// Half 0 is the displacement and half 1 the velocity times the time step.
func Tile(order, half, component, z int) int { return (component*order+z)*2 + half }

// TileSize is the size of a tile.
func TileSize(order int) int { return 6 * order }

// A Point record is scratch space. Each entry is a pair for each of three components.
const (
	FluxY     = 0 // σxy, σyy, σyz
	JumpY     = 6
	fluxRest  = 12 // σxx, σxz, σzz
	jumpX     = 18
	jumpZ     = 24
	Force     = 30
	PointSize = 36
)

// Stress is the offset of the pair σij in a Point record.
func Stress(i, j int) int {
	switch {
	case i == Y:
		return FluxY + 2*j
	case j == Y:
		return FluxY + 2*i
	}
	return fluxRest + i + j
}

// Jump is the offset in a Point record of the pair by which the flux on each side of an element face
// differs from the mean. Only points on a face across the axis have one.
func Jump(axis, component int) int { return [3]int{jumpX, JumpY, jumpZ}[axis] + 2*component }

// FluxDown is the offset in a Point record of the pair that is differentiated along depth, for a component.
// Under a slope it is no longer a stress, and waits where the force will be.
func FluxDown(component int, sloped bool) int {
	if sloped {
		return Force + 2*component
	}
	return Stress(Z, component)
}

// A Slope record describes the surface above a point. Each entry has a vector for x, and one for y.
const (
	Rise      = 0 // the elevation's derivative: on a face, the mean of the two elements'
	Kink      = 2 // by how much the later element's exceeds that mean
	SlopeSize = 4
)

// A Carry record passes from cell to cell along x or y. Each entry is a pair for each of three components.
const (
	CarryFlux    = 0  // on the far side of the shared face
	CarryPartial = 6  // the earlier element's share of the divergence on the face
	CarryForce   = 12 // the force on the face from other axes, where a stretch keeps it apart
	CarrySize    = 18
)

// The carry along x starts with the face's FluxY and JumpY, as in a Point record, and is as long as one.
// The carry along depth is a pair for each component of the slope, and then of the partial divergence.
const (
	CarryXStart   = fluxRest
	CarryZSlope   = 0
	CarryZPartial = 6
	CarryZSize    = 12
)

// CarryStride is the distance between the carries of consecutive pencils along an axis.
func CarryStride(axis int) int { return [3]int{PointSize, CarrySize, CarryZSize}[axis] }

// A Material record holds λ and μ at a point, and Δt²/(ρh²) at the node of the same index.
const (
	Lambda = iota
	Mu
	Mobility
	MaterialSize
)

// A Filter record multiplies a pair by steady + gain·s/(s + rate), and takes the filter's memory ψ through one sweep.
// With e = in[0] − ψ, it gives out = Direct·in + Through·e, and adds ByExcess·e + ByRate·in[1] to ψ.
const (
	Direct     = 0 // a pair, whose half 0 is the steady gain
	Through    = 2 // a pair
	ByExcess   = 4
	ByRate     = 5
	FilterSize = 6
)

// A Stretch record describes one node along one axis. It starts with the Filter that divides by the stretch.
const (
	Above       = FilterSize     // along depth: the weight of the element above a face
	Below       = FilterSize + 1 // along depth: the weight of the element below it
	Apart       = FilterSize     // along x and y: 1 if the node is stretched, else 0
	StretchSize = FilterSize + 2
)

// Mechanisms is the number of standard linear solids that model attenuation.
const Mechanisms = 2

// The Step record. A sweep applies y ← y + Linear·Δt·ẏ + Quadratic·Δt²·ÿ.
const (
	Linear = iota
	Quadratic
	Relax    // a Filter for each mechanism
	StepSize = Relax + Mechanisms*FilterSize
)

// Blend locates the columns that the blend kernel joins into one column of pairs:
// half 0 from a snapshot, and half 1 a weighted sum of the halves of State and Sums.
type Blend struct {
	Target, Snapshot, State, Sums int
	Weights                       int // per chunk and node, four weights
	WeightStride                  int // between the weights of consecutive chunks
	Chunks                        int
}

// BlendWeights is the number of weights per node.
const BlendWeights = 4

// Run locates consecutive pairs of a field, and where their halves 0 go.
type Run struct {
	State, Target, Pairs int
	Decay                int // for the sum kernel: a vector of the factor on the sums so far
}
