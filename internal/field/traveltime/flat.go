// Package traveltime computes first arrivals in uniform slabs: level ones, or those of a section under any surface.
package traveltime

import "math"

// Column is the slabs under one place. The last has no bottom.
type Column struct {
	Tops       []float64 // m below the surface, from 0
	Slownesses []float64 // s/m
}

// Intercepts are the times at no offset of the waves that run along each slab's top, in seconds.
func (c Column) Intercepts() []float64 {
	intercepts := make([]float64, len(c.Tops))
	for refractor, along := range c.Slownesses {
		for k, s := range c.Slownesses[:refractor] {
			intercepts[refractor] += 2 * (c.Tops[k+1] - c.Tops[k]) * math.Sqrt(max(s*s-along*along, 0))
		}
	}
	return intercepts
}

// First is the slab along which the first wave reaches an offset, if all the ground is like this column. Only one that is faster
// than all above it carries such a wave.
func (c Column) First(intercepts []float64, offset float64) (refractor int) {
	const faster = 0.999
	least := c.Slownesses[0]
	for k, s := range c.Slownesses {
		if s < faster*least && offset*s+intercepts[k] < offset*c.Slownesses[refractor]+intercepts[refractor] {
			refractor = k
		}
		least = min(least, s)
	}
	return refractor
}
