package comm

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Long arrays pass through a binary tree of the members in pieces, so that all its levels work at once. That takes three
// times as long as one message, for any number of members, and the order of a sum does not depend on MPI's settings.

// valuesPerPiece makes a message take several times the network's latency.
const valuesPerPiece = 1 << 14

func (g Group) children() (ranks []int) {
	for child := 2*g.rank + 1; child <= 2*g.rank+2 && child < g.Size(); child++ {
		ranks = append(ranks, child)
	}
	return ranks
}

// Broadcast copies the first member's values into everyone's.
func (g Group) Broadcast(values []float64) {
	children := g.children()
	for piece := range slices.Chunk(values, valuesPerPiece) {
		if g.rank > 0 {
			g.Receive((g.rank-1)/2, piece)
		}
		for _, child := range children {
			g.Send(child, piece)
		}
	}
}

// Sum replaces the first member's values with the sum of everyone's.
func (g Group) Sum(values []float64) {
	if g.Size() == 1 {
		return
	}
	// cgo rejects an array that shares its allocation with pointers, as one within a struct may, so only these are sent.
	sums, incoming, children := make([]float64, min(len(values), valuesPerPiece)), make([]float64, min(len(values), valuesPerPiece)), g.children()
	for piece := range slices.Chunk(values, valuesPerPiece) {
		sum := sums[:copy(sums, piece)]
		for _, child := range children {
			g.Receive(child, incoming[:len(sum)])
			floats.Add(sum, incoming[:len(sum)])
		}
		if g.rank > 0 {
			g.Send((g.rank-1)/2, sum)
		} else {
			copy(piece, sum)
		}
	}
}
