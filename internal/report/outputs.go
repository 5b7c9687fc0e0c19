package report

import (
	"io"
	"slices"

	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/solver"
)

// occasional are the files that one result has and the next may lack. Any other file in these folders may be the user's.
var occasional = []string{
	"figures/gather-*.png", "figures/gather-*.svg", "figures/band-*.png", "figures/band-*.svg", "figures/data-*.png", "figures/data-*.svg",
	"figures/profiles.png", "figures/profiles.svg", "figures/along.png", "figures/along.svg",
	"profiles/along.csv", "maps/vs-*m.tif", "maps/rockhead.dxf", "maps/bodies.geojson",
}

// outputs writes a report's files. After the first error it does nothing.
type outputs struct {
	store   solver.Store
	written []string
	err     error
}

func (o *outputs) write(name string, content func(io.Writer) error) {
	if o.err == nil {
		o.written, o.err = append(o.written, name), o.store.Write(name, content)
	}
}

// draw writes a figure in both its formats, and returns the PNG.
func (o *outputs) draw(name string, f *figure.Figure) (png []byte) {
	encoded := func(encode func() ([]byte, error)) func(io.Writer) error {
		return func(w io.Writer) (err error) {
			if png, err = encode(); err == nil {
				_, err = w.Write(png)
			}
			return err
		}
	}
	o.write("figures/"+name+".svg", encoded(f.SVG))
	o.write("figures/"+name+".png", encoded(f.PNG))
	return png
}

// removeStale takes away what an earlier result left.
func (o *outputs) removeStale() {
	for _, pattern := range occasional {
		var found []string
		if o.err == nil {
			found, o.err = strictfs.Glob(o.store, pattern)
		}
		for _, name := range found {
			if o.err == nil && !slices.Contains(o.written, name) {
				o.err = o.store.Remove(name)
			}
		}
	}
}
