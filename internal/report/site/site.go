// Package site finds how much of a model the data constrain, and averages it there.
package site

import (
	"slices"

	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const (
	// Illuminated is the least sensitivity, relative to its peak, at which the data count as constraining a node.
	// It errs on the safe side: config/samples/synthetic-survey.yaml is recovered down to 0.02.
	Illuminated = image.Resolved

	// WellLitShare is the least sensitivity at the top of a well-lit column, relative to the surface's greatest.
	WellLitShare = 0.3

	// Rounding is the error in a node's depth that is put down to arithmetic, in metres.
	Rounding = 1e-6
)

// Site is the ground under the well-lit part of the surface.
type Site struct {
	Columns []Column // none if the surface is dark
	WellLit float64  // the least sensitivity at the top of one of the Columns

	// ResolvedDepth is that of the last level down to which every node of every column is illuminated, in metres.
	ResolvedDepth float64
}

// Column is the nodes under one node of the surface.
type Column struct {
	Top  int // the surface node's index
	X, Y float64
	Area float64 // m²: the part of the surface that is nearer to this column than to any other
}

// Find takes a grid whose first level is the surface, and the sensitivity at its nodes.
func Find(g *problem.Grid, sensitivity []float64) Site {
	level := len(g.X) * len(g.Y)
	s := Site{WellLit: max(WellLitShare*slices.Max(sensitivity[:level]), Illuminated)}
	for top, value := range sensitivity[:level] {
		if i, j := top%len(g.X), top/len(g.X); value >= s.WellLit {
			s.Columns = append(s.Columns, Column{top, g.X[i], g.Y[j], cellWidth(g.X, i) * cellWidth(g.Y, j)})
		}
	}
	for k, depth := range g.Depth {
		dark := func(c Column) bool { return sensitivity[k*level+c.Top] < Illuminated }
		if len(s.Columns) == 0 || slices.ContainsFunc(s.Columns, dark) {
			break
		}
		s.ResolvedDepth = depth
	}
	return s
}

func cellWidth(axis []float64, k int) float64 {
	return (axis[min(k+1, len(axis)-1)] - axis[max(k-1, 0)]) / 2
}

// Resolves reports whether the ground from the surface to a positive depth is resolved.
func (s Site) Resolves(depth float64) bool { return depth > 0 && depth <= s.ResolvedDepth+Rounding }

// Area is that of the columns together, in m².
func (s Site) Area() (area float64) {
	for _, c := range s.Columns {
		area += c.Area
	}
	return area
}
