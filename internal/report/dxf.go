package report

import (
	"fmt"
	"io"
	"math"
	"strings"
	"sync"
	"unicode/utf16"

	"github.com/yofu/dxf/color"
	"github.com/yofu/dxf/drawing"
	"github.com/yofu/dxf/insunit"
	"github.com/yofu/dxf/table"

	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// cad is a DXF drawing. The library's methods return errors only for shapes of the wrong size.
type cad struct {
	*drawing.Drawing
	point func(top int, depth float64) []float64 // where the ground under a node of the surface is drawn
}

// cadLock guards the library's default tables, which all drawings share.
var cadLock sync.Mutex

func (r *run) writeDXF(out *outputs) {
	tops := r.sectionTops()
	if len(tops) < 2 {
		return
	}
	write := func(name string, inFeet bool, point func(int, float64) []float64, draw func(cad)) {
		out.write(name, func(w io.Writer) error {
			cadLock.Lock()
			defer cadLock.Unlock()
			c := cad{drawing.New(), point}
			if c.Header().InsUnit = insunit.Meters; inFeet {
				c.Header().InsUnit = insunit.Feet
			}
			draw(c)
			_, err := c.WriteTo(w)
			return err
		})
	}
	onMap := func(top int, depth float64) []float64 {
		x, y := r.place(top)
		at := r.mapped(x, y)
		return []float64{at[0], at[1], r.system.fromMetres(r.level(x, y, depth))}
	}
	onSheet := func(top int, depth float64) []float64 {
		x, y := r.place(top)
		return []float64{[]float64{y, x}[r.section()], r.level(x, y, depth), 0}
	}
	title, feet := fmt.Sprintf("%s, in %s", r.manifest.Name, r.system), r.system.Code.InFeet()
	write("maps/section.dxf", feet, onMap, func(c cad) { r.drawSection(c, tops, title) })
	write("profiles/section.dxf", false, onSheet, func(c cad) { r.drawSection(c, tops, r.manifest.Name) })
	for _, column := range r.site.Columns {
		if r.rockUnder(column.Top) != nil {
			write("maps/rockhead.dxf", feet, onMap, func(c cad) {
				c.title(title, column.Top)
				if r.isLine() {
					r.drawRockhead(c, tops)
				} else {
					r.drawRockSurface(c)
				}
			})
			break
		}
	}
}

func (c cad) layer(name string, colour color.ColorNumber) {
	_, _ = c.AddLayer(name, colour, table.LT_CONTINUOUS, true) // one that exists is taken up again
}

// polylines follows some nodes of the surface at a depth, with a gap wherever that is NaN.
func (c cad) polylines(tops []int, depth func(top int) float64) {
	var points [][]float64
	for k, top := range tops {
		d := depth(top)
		if !math.IsNaN(d) {
			points = append(points, c.point(top, d))
		}
		if math.IsNaN(d) || k == len(tops)-1 {
			if len(points) > 1 {
				_, _ = c.Polyline(false, points...)
			}
			points = nil
		}
	}
}

func (c cad) title(text string, top int) {
	c.layer("TITLE", color.White)
	at := c.point(top, -1)
	_, _ = c.Text(cadText(text), at[0], at[1], at[2], 1)
}

// cadText spells out what is not plain ASCII, and what a reader would take for a code of its own.
func cadText(text string) string {
	var spelled strings.Builder
	for _, unit := range utf16.Encode([]rune(strings.Join(strings.Fields(text), " "))) {
		if unit < ' ' || unit > '~' || strings.ContainsRune(`\%^`, rune(unit)) {
			fmt.Fprintf(&spelled, `\U+%04X`, unit)
		} else {
			spelled.WriteByte(byte(unit))
		}
	}
	return spelled.String()
}

func (r *run) drawSection(c cad, tops []int, title string) {
	c.title(title, tops[0])
	c.layer("SURFACE", color.Green)
	c.polylines(tops, func(int) float64 { return 0 })
	c.layer("RESOLVED_DEPTH", color.Grey128)
	c.polylines(tops, r.resolvedUnder)
	r.drawRockhead(c, tops)
	speed := figure.Vs
	if !r.invertsVs() {
		speed = figure.Vp
	}
	for _, level := range figure.RoundValues(speed.Range(r.models()[len(r.models())-1:])) {
		c.layer(fmt.Sprintf("%s_%.0f", strings.ToUpper(speed.Name), level), color.Cyan)
		r.drawContour(c, tops, speed.In(r.model), level)
	}
}

// rockLayers are the depth to rock and its limits.
var rockLayers = []struct {
	name   string
	colour color.ColorNumber
	of     func(stats.Interval) float64
}{{"ROCKHEAD", color.Red, estimate}, {"ROCKHEAD_SHALLOWEST", color.Yellow, lowLimit}, {"ROCKHEAD_DEEPEST", color.Yellow, highLimit}}

func (r *run) drawRockhead(c cad, tops []int) {
	for _, l := range rockLayers {
		c.layer(l.name, l.colour)
		c.polylines(tops, r.rockhead(l.of))
	}
}

// drawRockSurface has a face for each cell with rock under all its corners.
func (r *run) drawRockSurface(c cad) {
	depths, row := map[int]*stats.Interval{}, len(r.model.X)
	for _, column := range r.site.Columns {
		depths[column.Top] = r.rockUnder(column.Top)
	}
	for _, l := range rockLayers {
		c.layer(l.name, l.colour)
		for _, column := range r.site.Columns {
			var corners [][]float64
			for _, top := range []int{column.Top, column.Top + 1, column.Top + 1 + row, column.Top + row} {
				if depths[top] != nil && column.Top%row < row-1 {
					corners = append(corners, c.point(top, l.of(*depths[top])))
				}
			}
			if len(corners) == 4 {
				_, _ = c.ThreeDFace(corners)
			}
		}
	}
}

// drawContour marches through the resolved cells of the section. It has a line for each, between the edges that the level crosses.
func (r *run) drawContour(c cad, tops []int, value func(node int) float64, level float64) {
	g, plane := r.model, len(r.model.X)*len(r.model.Y)
	for i := range len(tops) - 1 {
		for k := 1; k < len(g.Depth) && min(r.sensitivity[k*plane+tops[i]], r.sensitivity[k*plane+tops[i+1]]) >= site.Illuminated; k++ {
			corners := [5]int{(k-1)*plane + tops[i], (k-1)*plane + tops[i+1], k*plane + tops[i+1], k*plane + tops[i], (k-1)*plane + tops[i]}
			var ends [][]float64
			for n, from := range corners[:4] {
				to := corners[n+1]
				if a, b := value(from)-level, value(to)-level; a < 0 != (b < 0) {
					end, other := c.point(from%plane, g.Depth[from/plane]), c.point(to%plane, g.Depth[to/plane])
					for axis := range end {
						end[axis] += (other[axis] - end[axis]) * a / (a - b)
					}
					ends = append(ends, end)
				}
			}
			for ; len(ends) > 1; ends = ends[2:] {
				_, _ = c.Line(ends[0][0], ends[0][1], ends[0][2], ends[1][0], ends[1][1], ends[1][2])
			}
		}
	}
}
