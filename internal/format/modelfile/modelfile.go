// Package modelfile reads and writes model.npz.
package modelfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/terrafwi/terrafwi/internal/format/npz"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Field is a named array on a model's grid.
type Field struct {
	Name   string
	Values []float64

	// Surface is set for an array that is shaped [y][x]. A file need not have one.
	Surface bool

	Optional bool // a file need not have it
}

// Fields lists a model's moduli in Pa, its speeds in m/s and its density in kg/m³.
func Fields(g *problem.Grid) []Field {
	vs, vp := make([]float64, len(g.Mu)), make([]float64, len(g.Mu))
	for k := range vs {
		vs[k], vp[k] = g.At(k).Speeds()
	}
	return []Field{{Name: "lambda", Values: g.Lambda}, {Name: "mu", Values: g.Mu}, {Name: "vs", Values: vs}, {Name: "vp", Values: vp}, {Name: "density", Values: g.Density}}
}

// Write stores the grid's axes, its Fields and any more, each shaped [depth][y][x].
func Write(w io.Writer, g *problem.Grid, more ...Field) error {
	var arrays []npz.Array
	for _, axis := range []Field{{Name: "x", Values: g.X}, {Name: "y", Values: g.Y}, {Name: "depth", Values: g.Depth}} {
		arrays = append(arrays, npz.Array{Name: axis.Name, Shape: []int{len(axis.Values)}, Values: axis.Values})
	}
	for _, field := range append(Fields(g), more...) {
		arrays = append(arrays, npz.Array{Name: field.Name, Shape: field.shape(g), Values: field.Values})
	}
	return npz.Write(w, arrays...)
}

func shape(g *problem.Grid) []int { return []int{len(g.Depth), len(g.Y), len(g.X)} }

func (f Field) shape(g *problem.Grid) []int {
	if f.Surface {
		return shape(g)[1:]
	}
	return shape(g)
}

// Read loads a model from x, y, depth and density, with lambda and mu or else vs and vp.
// It fills in the Values of any more fields from the arrays that they name.
func Read(fsys fs.FS, name string, more ...*Field) (*problem.Grid, error) {
	file, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	grid, err := read(file, more)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return grid, nil
}

func read(file fs.File, more []*Field) (*problem.Grid, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	at, ok := file.(io.ReaderAt)
	if !ok || info.IsDir() {
		return nil, errors.New("it is not a regular file")
	}
	archive, err := npz.Open(at, info.Size())
	if err != nil {
		return nil, err
	}
	// After the first error, values does nothing.
	values := func(name string, want []int) []float64 {
		var array npz.Array
		if err == nil {
			array, err = archive.Read(name)
		}
		switch {
		case err == nil && want == nil && len(array.Shape) != 1:
			err = fmt.Errorf("%s must be a vector, not of shape %v", name, array.Shape)
		case err == nil && want != nil && !slices.Equal(array.Shape, want):
			err = fmt.Errorf("%s must be shaped %s, which is %v, not %v", name, map[int]string{2: "[y][x]", 3: "[depth][y][x]"}[len(want)], want, array.Shape)
		}
		return array.Values
	}
	g := &problem.Grid{X: values("x", nil), Y: values("y", nil), Depth: values("depth", nil)}
	g.Density = values("density", shape(g))
	for _, field := range more {
		if !field.Surface && !field.Optional || archive.Has(field.Name) {
			field.Values = values(field.Name, field.shape(g))
		}
	}
	if archive.Has("mu") || !archive.Has("vs") {
		g.Lambda, g.Mu = values("lambda", shape(g)), values("mu", shape(g))
		return g, err
	}
	vs, vp := values("vs", shape(g)), values("vp", shape(g))
	for k := 0; err == nil && k < len(vs); k++ {
		m := problem.FromSpeeds(vs[k], vp[k], g.Density[k])
		g.Lambda, g.Mu = append(g.Lambda, m.Lambda), append(g.Mu, m.Mu)
	}
	return g, err
}
