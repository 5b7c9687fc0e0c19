// Package vtr writes VTK's XML formats for rectilinear and structured grids, which ParaView opens.
package vtr

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"html"
	"io"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// Array is a named value at each node, by its index in the grid's arrays.
type Array struct {
	Name string
	At   func(node int) float64
}

// Write stores arrays as float64; ParaView opens on the first. The third axis is z = −depth, rising, so that the
// axes are right-handed and the ground stands upright. With a surface on the grid's columns, it writes
// a structured grid instead, whose z is the elevation.
func Write(w io.Writer, g *problem.Grid, surface *problem.Surface, arrays []Array) error {
	z := make([]float64, len(g.Depth))
	for k, depth := range g.Depth {
		z[len(z)-1-k] = 0 - depth // which is +0 at the surface
	}
	level, axes := len(g.X)*len(g.Y), [][]float64{g.X, g.Y, z}
	out := bufio.NewWriter(w) // it keeps the first error for Flush

	kind, offset := "RectilinearGrid", 0
	if surface != nil {
		kind, axes = "StructuredGrid", nil
	}
	declare := func(name string, length int) {
		fmt.Fprintf(out, `<DataArray type="Float64" Name="%s" format="appended" offset="%d"/>`+"\n", html.EscapeString(name), offset)
		offset += 8 * (1 + length)
	}
	fmt.Fprintf(out, `<?xml version="1.0"?>
<VTKFile type="%[3]s" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<%[3]s WholeExtent="%[1]s">
<Piece Extent="%[1]s">
<PointData Scalars="%[2]s">
`, fmt.Sprintf("0 %d 0 %d 0 %d", len(g.X)-1, len(g.Y)-1, len(z)-1), html.EscapeString(arrays[0].Name), kind)
	for _, array := range arrays {
		declare(array.Name, level*len(z))
	}
	if surface == nil {
		fmt.Fprint(out, "</PointData>\n<Coordinates>\n")
		for k, name := range []string{"x", "y", "z"} {
			declare(name, len(axes[k]))
		}
		fmt.Fprint(out, "</Coordinates>\n")
	} else {
		fmt.Fprintf(out, "</PointData>\n<Points>\n"+`<DataArray type="Float64" NumberOfComponents="3" format="appended" offset="%d"/>`+"\n</Points>\n", offset)
	}
	fmt.Fprintf(out, "</Piece>\n</%s>\n<AppendedData encoding=\"raw\">\n_", kind)

	// Each array is its size in bytes, then its values.
	put := func(bits uint64) { _, _ = out.Write(binary.LittleEndian.AppendUint64(out.AvailableBuffer(), bits)) }
	for _, array := range arrays {
		put(uint64(8 * level * len(z)))
		for k := range slices.Backward(z) {
			for n := range level {
				put(math.Float64bits(array.At(k*level + n)))
			}
		}
	}
	for _, axis := range axes {
		put(uint64(8 * len(axis)))
		for _, value := range axis {
			put(math.Float64bits(value))
		}
	}
	if surface != nil {
		put(uint64(3 * 8 * level * len(z)))
		for _, below := range z {
			for n, elevation := range surface.Elevation {
				for _, value := range [3]float64{g.X[n%len(g.X)], g.Y[n/len(g.X)], elevation + below} {
					put(math.Float64bits(value))
				}
			}
		}
	}
	fmt.Fprint(out, "\n</AppendedData>\n</VTKFile>\n")
	return out.Flush()
}
